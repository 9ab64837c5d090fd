"""Proofs as checked steps.

A step hands SymPy some work built from the premises: an unevaluated integral, sum,
limit or derivative, or one of the kinds in :mod:`mcbook.proofs.step_kinds`. What SymPy
finds must equal the closed form that the book prints, and must differ from a plausible
wrong one. Later steps build on the checked result.
"""

from dataclasses import dataclass, field, replace

import sympy as sp

from .algebra import ProofError, check_range, equal
from .step_kinds import Extreme, OneTerm, Root, Sign, Work, derive
from .symbols import USUAL_RANGES, Range, i, latex, spelled, y

__all__ = ["Proof", "ProofError", "Step"]


@dataclass(frozen=True)
class Step:
    """One checked step.

    Attributes
    ----------
    reason : str
        What the step does, in words.
    name : str
        The quantity, in LaTeX.
    work : sympy.Expr or a claim
        What SymPy was given.
    derived, result, wrong : sympy.Expr
        What SymPy found, the stated form, and a variant that the check rejects.
    short : sympy.Expr or None
        The result as it is printed, if that uses short names such as q.
    ranges : tuple of Range
        The values of its symbols for which the step holds.
    """

    reason: str
    name: str
    work: Work
    derived: sp.Expr
    result: sp.Expr
    wrong: sp.Expr
    short: sp.Expr | None = None
    ranges: tuple[Range, ...] = ()

    def accepts(self, candidate: sp.Expr) -> bool:
        """Say whether a formula equals the derived one wherever the step holds."""
        return equal(self.derived, spelled(candidate))

    def statement(self) -> str:
        """Typeset what the step shows, without its work."""
        return f"{self.name} {self._conclusion}"

    def latex(self) -> str:
        """Typeset the step with its work."""
        work, end = self.work, self._conclusion
        if isinstance(work, Root):
            given, joint = latex(work.equation), r"\Longrightarrow\;"
            lines = [f"&{given}", f"&{joint} {self.name} {end}"]
            flat = rf"{given} \;{joint} {self.name} {end}"
        else:
            given = latex(work) if isinstance(work, sp.Expr) else work.latex()
            lines = [f"{self.name} &= {given}", f"&{end}"]
            flat = f"{self.name} = {given} {end}"
        if where := r",\; ".join(span.latex() for span in self.ranges):
            flat += rf" \qquad ({where})"
            lines[-1] += rf" \qquad ({where})"
        if len(flat) < 195:
            return flat
        return r"\begin{aligned} " + r" \\[1.5ex] ".join(lines) + r" \end{aligned}"

    @property
    def _conclusion(self) -> str:
        if isinstance(self.work, Sign):
            return {-1: "< 0", 0: "= 0", 1: "> 0"}[int(self.result)]
        return f"= {latex(self.result if self.short is None else self.short)}"


@dataclass
class Proof:
    """Checked steps by key. ``proof[key]`` is a result; a notebook typesets them all."""

    steps: dict[str, Step] = field(default_factory=dict)
    ranges: tuple[Range, ...] = ()  # for all its steps, in place of the usual ones

    def add(
        self,
        key: str,
        reason: str,
        name: str,
        work: Work,
        result: sp.Expr,
        wrong: sp.Expr,
        where: tuple[Range, ...] = (),
    ) -> sp.Expr:
        """Let SymPy do the work, check the result against it, and return the result.

        ``where`` gives ranges for this step alone. It keeps those of its own symbols.
        """
        short = sp.S(result)
        ranges = {span.symbol: span for span in (*USUAL_RANGES, *self.ranges, *where)}
        for symbol, span in ranges.items():
            check_range(symbol, spelled(span.low), spelled(span.high))
        used = spelled(short).free_symbols | {span.symbol for span in where}
        if isinstance(work, OneTerm):
            work = replace(work, bins=ranges[i], distances=ranges[y])
            used |= {i, y}
        elif isinstance(work, Sign):
            used |= work.formula.free_symbols
        elif isinstance(work, Extreme):
            used |= work.formula.free_symbols - dict(work.spans).keys()
        kept = tuple(span for symbol, span in ranges.items() if symbol in used)
        step = Step(
            reason,
            name,
            work,
            derive(work),
            spelled(short),
            spelled(wrong),
            short,
            kept,
        )
        if not step.accepts(step.result):
            raise ProofError(f"{key}: SymPy derives {step.derived}, not {result}.")
        if step.accepts(step.wrong):
            raise ProofError(f"{key}: the check accepts the wrong variant {wrong}.")
        self.steps[key] = step
        return short

    def show(self, *keys: str) -> "Proof":
        """Return some of the steps, to display them apart."""
        return Proof({key: self.steps[key] for key in keys})

    def short(self, key: str) -> sp.Expr:
        """Return a result as it is printed, with its short names."""
        return self.steps[key].short

    def __getitem__(self, key: str) -> sp.Expr:
        return self.steps[key].result

    def __repr__(self) -> str:
        return "\n".join(f"{key}: {step.result}" for key, step in self.steps.items())

    def _repr_markdown_(self) -> str:
        return "\n\n".join(
            f"{step.reason}\n\n$$\n{step.latex()}\n$$" for step in self.steps.values()
        )
