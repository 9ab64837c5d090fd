"""The text of a result: the answer and the verdict, the warnings, then the evidence."""

import math

from ..method.exponentiality import FINE, describe_method
from .fields import Alternative, Findings
from .verdict import next_step, verdict

LEGEND = [
    "misfit: counted minus fitted share of events from magnitude 'at' up",
    "chance: about the largest misfit that sampling alone explains",
]
_WIDE = 0.25  # a range for b that says too little to be worth a row
_CROSS_CHECKS = {"maxc": "Maximum curvature", "stability": "b-value stability"}


def summarise(found: Findings, *, for_command: bool = False) -> str:
    """Describe an estimate in paragraphs. The next step is for Python or the command."""
    top = answer(found) | {"Verdict": verdict(found)}
    lines = _labelled(top)
    if found.quoted:
        lines.insert(list(top).index("Range") + 1, f"{'':9}{found.quoted.basis}")
    if step := next_step(found.concerns):
        how = step.for_command() if for_command else step.for_python()
        lines += _labelled({"Next": step.action, "": how})
    parts = [
        lines,
        remarks(found),
        _labelled(facts(found)),
        _aligned(scan_table(found)) + LEGEND,
        _aligned(tolerance_table(found)),
        list(found.account),
    ]
    return "\n\n".join("\n".join(part) for part in parts if part)


def answer(found: Findings) -> dict[str, str]:
    """Return Mc, b and the range for b, each under its label."""
    if found.mc is None:
        lines = {"Mc": "none"}
    else:
        mc = f"{found.mc}"
        if found.mc_fixed:
            mc += f"  (fixed; p-value {_p(found.pvalue)})"
        else:
            mc += _interval(found.mc_interval, "")
        if found.has_runs:
            mc += ", for the quiet periods only"
        b_value = f"{found.b_value:.3f} ± {found.b_std:.3f}"
        lines = {"Mc": mc, "b-value": b_value + _interval(found.b_interval, ".3f")}
    if found.b_range:
        lines["Range"] = f"{format_range(found.b_range)} is the range to quote for b"
    return lines


def format_range(ends: tuple[float, float]) -> str:
    """Round a range outwards, to two decimals unless it is narrow."""
    low, high = ends
    digits = 2 if high - low >= 0.05 else 3
    low, high = math.floor(low * 10**digits), math.ceil(high * 10**digits)
    return f"{low / 10**digits:.{digits}f} to {high / 10**digits:.{digits}f}"


def remarks(found: Findings, has_buttons: bool = False) -> list[str]:
    """Return the warnings and notes, less what the next step and the account will say."""
    short = {str(c): c.text for c in found.concerns if c.remedies or has_buttons}
    shown = (text for text in found.warnings if text not in found.account)
    lines = [f"Warning: {short.get(text, text)}" for text in shown]
    return lines + [f"Note: {text}" for text in found.notes]


def facts(found: Findings) -> dict[str, str]:
    """Return the method and the numbers behind the answer, each under its label."""
    grid = f"in bins of {found.delta_m:g}" if found.delta_m else "on no grid"
    lines = {"Method": method_settings(found), "Events": f"{found.n_events:,} {grid}"}
    if found.mc is not None:
        share = 100 * found.n_complete / found.n_events
        lines["Kept"] = f"{found.n_complete:,} events ({share:.3g}%)"
        lines["a-value"] = f"{found.a_value:.2f} (for the catalog's whole period)"
    if found.order:
        lines["Order"] = str(found.order)
    if found.b_positive:
        lines["Compare"] = str(found.b_positive)
    return lines


def scan_table(found: Findings) -> list[list[str]]:
    """Return a header and a row for each of a few cutoffs up to Mc."""
    rows = [["cutoff", "kept", "b", "p-value", "misfit", "at", "chance"]]
    for at in found.landmarks():
        misfit = found.misfit(found.cutoffs[at])
        rows.append(
            [
                f"{round(found.cutoffs[at], 4)}",
                f"{found.n_above[at] / found.n_events:.1%}",
                f"{found.b_values[at]:.3f}",
                _p(found.pvalues[at]),
                f"{misfit.gap:+.2%}",
                f"{round(misfit.magnitude, 3)}",
                f"{misfit.tolerated:.2%}",
            ]
        )
    return rows


def tolerance_table(found: Findings) -> list[list[str]]:
    """Return a header and a row for each tolerance that adds something, or nothing."""
    others: dict[float, Alternative] = {}
    for other in found.alternatives:
        is_vague = other.b_range and other.b_range[1] - other.b_range[0] > _WIDE
        if other.mc is not None and other.mc != found.mc and not is_vague:
            others.setdefault(other.mc, other)
    rows = [
        [
            f"{other.tolerance:.0%}",
            f"{mc}",
            f"{other.n_complete / found.n_events:.1%}",
            f"{other.b_value:.3f}",
            format_range(other.b_range) if other.b_range else "",
        ]
        for mc, other in others.items()
    ]
    return [["tolerance", "Mc", "kept", "b", "range"], *rows] if rows else []


def method_name(found: Findings) -> str:
    """Name the method as it applies to this catalog."""
    test = describe_method(found.method, found.delta_m)
    return _CROSS_CHECKS.get(found.method, test)


def method_settings(found: Findings) -> str:
    """Name the method with the settings that decide its answer."""
    text = method_name(found)
    if found.method in _CROSS_CHECKS:
        return text
    if found.method == "exact" and 0 < found.delta_m < FINE:
        text += " by its limit for fine bins"
    text += f", alpha = {found.alpha:g}"
    return text + (f", tolerance = {found.tolerance:g}" if found.tolerance else "")


def _labelled(lines: dict[str, str]) -> list[str]:
    return [f"{label:9}{text}" for label, text in lines.items()]


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["   ".join(map(str.rjust, row, widths)) for row in rows]


def _p(pvalue: float) -> str:
    return "<0.001" if pvalue < 0.001 else f"{pvalue:.3f}"


def _interval(ends: tuple[float, float] | None, spec: str) -> str:
    return f"  (95% interval {ends[0]:{spec}} to {ends[1]:{spec}})" if ends else ""
