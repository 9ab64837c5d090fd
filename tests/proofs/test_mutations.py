"""Spoil the work of every step. The check must refuse it, unless its value is the same.

The value is found by plain numerics, at the ends of the step's ranges and inside them.
"""

from dataclasses import replace

import mpmath
import numpy as np
import pytest
import sympy as sp
from test_checker import PROOFS

from mcbook.proofs import derive_noise
from mcbook.proofs.algebra import ProofError, equal
from mcbook.proofs.checker import Step
from mcbook.proofs.step_kinds import Extreme, OneTerm, Root, Sign, derive
from mcbook.proofs.symbols import Indicator, N, dm, i, spelled, y

FIELDS = {Root: "equation", Sign: "formula", Extreme: "formula", OneTerm: "series"}


def changes(formula):
    """Yield (part, spoiled part): every limit and support, one sign and one constant."""
    parts = list(sp.preorder_traversal(formula))
    for part in parts:
        if isinstance(part, sp.Sum | sp.Integral):
            *inner, (x, low, high) = part.limits
            step = 1 if isinstance(part, sp.Sum) else dm / 3
            shorter = low + 2 * step if high is sp.oo else high - step
            for ends in ((low + step, high), (low - step, high), (low, shorter)):
                yield part, part.func(part.function, *inner, (x, *ends))
        elif isinstance(part, Indicator):
            x, low, high = part.args
            yield part, Indicator(x, low + dm / 3, high)
            yield part, Indicator(x, low, high + dm / 3)
        elif isinstance(part, sp.Limit):
            yield part, sp.Limit(*part.args[:2], 1)
    sums = [part for part in parts if part.is_Add]
    if sums:
        yield sums[-1], sums[-1] - 2 * sums[-1].args[-1]
    if products := [part for part in parts if part.is_Mul]:
        yield products[0], 2 * products[0]
    elif sums:
        yield sums[0], sums[0] + 1


def mutants(work):
    field = FIELDS.get(type(work))
    formula = getattr(work, field) if field else work
    for part, spoiled in changes(formula):
        changed = formula.xreplace({part: spoiled})
        yield replace(work, **{field: changed}) if field else changed
    if isinstance(work, Extreme):
        yield replace(work, way=-work.way)
        for k, (x, _) in enumerate(work.spans):
            narrow = (x, sp.Interval(sp.Rational(3, 5), sp.Rational(4, 5)))
            yield replace(work, spans=(*work.spans[:k], narrow, *work.spans[k + 1 :]))


def value(e, point):
    """Evaluate with sums written out, and integrals, limits and derivatives by numbers."""

    def at(x):
        return lambda v: value(e.args[0], point | {x: v})

    if isinstance(e, sp.Sum | sp.Integral):
        *inner, (x, low, high) = e.limits
        body = e.func(e.function, *inner) if inner else e.function
        low, high = value(low, point), value(high, point)
        if isinstance(e, sp.Integral):
            return mpmath.quad(lambda v: value(body, point | {x: v}), [low, high])
        last = int(min(high, low + 150))
        return sum(value(body, point | {x: j}) for j in range(int(low), last + 1))
    if isinstance(e, sp.Derivative):
        [(x, order)] = e.variable_count
        return mpmath.diff(at(x), point[x], int(order))
    if isinstance(e, sp.Limit):
        target = value(e.args[2], point)
        return at(e.args[1])(
            1000 if target == mpmath.inf else target + mpmath.mpf(1e-12)
        )
    if isinstance(e, sp.Subs):
        return at(e.variables[0])(value(e.point[0], point))
    if not e.args:
        return point[e] if e.is_Symbol else mpmath.mpf(e.evalf(50)._to_mpmath(170))
    parts = [value(part, point) for part in e.args]
    if isinstance(e, Indicator):
        return int(parts[1] < parts[0] < parts[2])
    operations = {
        sp.Add: lambda *terms: sum(terms),
        sp.Mul: lambda *factors: mpmath.fprod(factors),
        sp.Pow: mpmath.power,
        sp.UnevaluatedExpr: lambda x: x,
        derive_noise.f_Y: mpmath.cos,
    }
    return (operations.get(e.func) or getattr(mpmath, e.func.__name__))(*parts)


def points(step, symbols):
    rng, symbols = np.random.default_rng(0), sorted(symbols | {N, dm}, key=str)
    for share in (0.01, 0.5, 0.99):
        point = {
            s: 2 if s.is_integer else mpmath.mpf(rng.uniform(0.6, 0.9)) for s in symbols
        }
        point[N] = 5
        for span in step.ranges:
            low, high = (value(spelled(end), point) for end in (span.low, span.high))
            inside = low + share * (min(high, low + 8) - low)
            point[span.symbol] = (
                int(mpmath.nint(inside)) if span.symbol.is_integer else inside
            )
        yield point


def gives_the_result(work, step):
    if isinstance(work, Extreme):
        symbols = [x for x, _ in work.spans]
        axes = [
            np.linspace(float(s.start), float(min(s.end, 20)), 401)
            for _, s in work.spans
        ]
        grid = work.way * sp.lambdify(symbols, work.formula)(*np.meshgrid(*axes))
        return work.way * grid.max() == pytest.approx(float(step.result))
    if isinstance(work, Root):
        formula = spelled(work.equation.lhs) - spelled(work.equation.rhs)
    else:
        formula = spelled(getattr(work, FIELDS.get(type(work), ""), work))
    with mpmath.workdps(50):
        for point in points(
            step, formula.atoms(sp.Symbol) | step.result.atoms(sp.Symbol)
        ):
            expected = value(step.result, point)
            if isinstance(work, Root):
                point, expected = point | {work.unknown: expected}, 0
            found = value(formula, point)
            if (
                abs(
                    (mpmath.sign(found) if isinstance(work, Sign) else found) - expected
                )
                > 1e-8
            ):
                return False
    return True


def is_accepted(work, step):
    try:
        return equal(derive(work), step.result)
    except (ProofError, NotImplementedError):
        return False


@pytest.mark.parametrize("name", PROOFS)
@pytest.mark.slow
def test_spoiled_work_is_refused_or_has_the_same_value(name):
    refused = 0
    for key, step in PROOFS[name]().steps.items():
        assert (spoiled := list(mutants(step.work))), key
        for work in spoiled:
            if is_accepted(work, step):
                assert gives_the_result(work, step), (key, work)
            else:
                refused += 1
    assert refused >= len(PROOFS[name]().steps)


@pytest.mark.parametrize("name", PROOFS)
@pytest.mark.slow
@pytest.mark.long
def test_plain_numerics_do_the_work_of_every_step(name):
    for key, step in PROOFS[name]().steps.items():
        assert gives_the_result(step.work, step), key


@pytest.mark.parametrize(
    ("work", "result"),
    [
        (sp.Sum(i, (i, 5, 2)), -7),  # SymPy counts a reversed sum backwards
        (sp.Integral(1 / (y - dm / 3) ** 2, (y, 0, dm)), -9 / (2 * dm)),
    ],
)
def test_the_numbers_expose_what_the_checker_leaves_to_sympy(work, result):
    step = Step("", "", work, result, sp.S(result), wrong=17)
    assert is_accepted(work, step) and not gives_the_result(work, step)


def test_the_numbers_would_expose_a_check_that_ignored_the_limits(monkeypatch):
    monkeypatch.setattr(OneTerm, "_check_limits", lambda self: None)
    step = PROOFS["finite_staircase"]().steps["pdf"]
    slipped = [w for w in mutants(step.work) if is_accepted(w, step)]
    assert [gives_the_result(work, step) for work in slipped].count(False) == 2
