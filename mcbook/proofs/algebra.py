"""Deciding that a formula is zero, or has one sign, for all values of its symbols.

Each decision is sound but not complete: what cannot be shown is refused.
"""

from collections import defaultdict
from collections.abc import Callable

import sympy as sp

from .symbols import FRACTIONS, Indicator, beta, dm


class ProofError(AssertionError):
    """A step's stated result is not what SymPy derives, or its check cannot fail."""


def equal(first: sp.Expr, second: sp.Expr) -> bool:
    """Say whether two formulas are provably the same."""
    if isinstance(first, sp.Sum) and isinstance(second, sp.Sum):
        same_range = first.limits == second.limits
        return same_range and _vanishes(_as_steps(first.function - second.function))
    difference = first - second
    if _vanishes(difference):
        return True
    # Two numbers are equal if their exponentials are, but only if both are real.
    if not (difference.has(sp.log) and _is_real(difference)):
        return False
    return _vanishes(sp.exp(beta * difference).expand() - 1)


def sign(expression: sp.Expr) -> int | None:
    """Return 1 or -1 if a formula always has that sign, 0 if it vanishes, else None.

    Each bounded quantity is rewritten with a new positive symbol, such as 1 / (1 + t)
    for a number between 0 and 1. The factors then show the sign by themselves.
    """
    fresh: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.Dummy(positive=True))

    def base(exponent: sp.Expr) -> sp.Expr:
        return 1 + fresh[exponent] if exponent.is_positive else fresh[exponent]

    rational = _with_powers(sp.S(expression), base)
    for symbol in rational.free_symbols:
        if symbol in FRACTIONS:
            rational = rational.subs(symbol, 1 / (1 + sp.Dummy(positive=True)))
        elif symbol.is_integer and symbol.is_positive:
            rational = rational.subs(symbol, 1 + sp.Dummy(nonnegative=True))
    factored = sp.factor(rational)
    if factored == 0:
        return 0
    if factored.is_positive:
        return 1
    return -1 if factored.is_negative else None


def check_range(symbol: sp.Symbol, low: sp.Expr, high: sp.Expr) -> None:
    """Refuse a range that reaches beyond what the algebra assumes of its symbol."""
    nearest = 1 if symbol.is_integer and symbol.is_nonzero else 0  # to zero
    margins = []
    if symbol.is_nonnegative:
        margins.append(low - nearest)
    if symbol.is_nonpositive:
        margins.append(-high - nearest)
    if symbol in FRACTIONS:
        margins.append(1 - high)
    if not all(sp.S(margin).is_extended_nonnegative for margin in margins):
        raise ProofError(f"{low} to {high} reaches beyond the values of {symbol}.")


def check_work(work: sp.Basic) -> None:
    """Refuse a sum with several limits, and a value that its symbol may not take.

    SymPy simplifies by what it assumes of a symbol before it puts any value in.
    """
    for series in work.atoms(sp.Sum):
        if len(series.limits) > 1:  # _sum would take the other indices for constants
            raise ProofError(f"Cannot check {series}, a sum with several limits.")
        index, first, last = series.limits[0]
        check_range(index, first, last)
        check_range(index, last + 1, first - 1)  # what a reversed sum runs over
    for area in work.atoms(sp.Integral):
        for x, *ends in area.limits:
            for end in ends:
                check_range(x, end, end)
    for limit in work.atoms(sp.Limit):
        _, x, target, _ = limit.args
        check_range(x, target, target)
    for substitution in work.atoms(sp.Subs):
        for x, value in zip(substitution.variables, substitution.point, strict=True):
            fits = x.is_Symbol and sp.check_assumptions(value, against=x)
            if not fits or (x in FRACTIONS and sign(1 - value) != 1):
                raise ProofError(f"{value} may lie beyond the values of {x}.")


def only_root(expression: sp.Expr, unknown: sp.Symbol, nonzero: sp.Expr = 1) -> sp.Expr:
    """Solve ``expression = 0``, and show that it always has just this real solution.

    ``nonzero`` is a coefficient of the unknown that the premises keep from vanishing.
    """
    roots = sp.solve(expression, unknown)
    if len(roots) != 1:
        raise ProofError(f"{expression} = 0 has {len(roots)} solutions, not one.")
    # solve() may list only some solutions. So look at the factors that can vanish:
    # there must be one, and it must be smooth and strictly monotonic.
    top, bottom = sp.fraction(sp.together(expression))
    exists = _is_real(roots[0]) and sign(bottom.subs(unknown, roots[0])) in (1, -1)
    factors = [top] if top.is_polynomial(unknown) else sp.Mul.make_args(sp.factor(top))
    live = [f for f in factors if sign(f) is None]
    if exists and len(live) == 1 and _is_smooth(live[0], unknown):
        slope = sp.expand(live[0].diff(unknown))
        if sign(slope / nonzero) in (1, -1):
            return roots[0]
    raise ProofError(f"Cannot show that {expression} = 0 has only one solution.")


def extreme(expression: sp.Expr, x: sp.Symbol, span: sp.Interval, way: int) -> sp.Expr:
    """Return the supremum (``way`` 1) or the infimum (-1) of a formula on an interval."""
    check_range(x, span.start, span.end)
    if not _is_smooth(expression, x):
        raise ProofError(f"Cannot show that {expression} is smooth in {x}.")
    places = [span.start, span.end]
    if (slope := sp.factor(expression.diff(x))).has(x) and sign(slope) is None:
        turn = only_root(slope, x)
        inside = span.contains(turn)
        if inside not in (sp.true, sp.false):
            raise ProofError(f"Cannot tell whether {turn} lies in {span}.")
        if inside:
            places.append(turn)
    values = [sp.limit(expression, x, place) for place in places]
    for value in values:
        if all(sign(value - other) in (0, way) for other in values):
            return value
    raise ProofError(f"Cannot tell which of {values} is the extreme.")


def evaluate(work: sp.Expr) -> sp.Expr:
    """Do the integrals, sums, limits and derivatives. A sum of bumps stays a sum."""
    check_work(work)
    if isinstance(work, sp.Sum) and work.has(Indicator):
        return work
    work = work.replace(lambda part: isinstance(part, sp.Integral), _integral)
    return work.replace(lambda part: isinstance(part, sp.Sum), _sum).doit()


def _with_powers(expression: sp.Expr, base: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """Write each exponential as a product of powers. ``base(x)`` stands for exp(x / 2)."""

    def as_powers(exponential: sp.exp) -> sp.Expr:
        if exponential.is_number:
            return exponential
        terms = sp.expand(exponential.exp).as_coefficients_dict()
        return sp.Mul(*(base(term) ** (2 * c) for term, c in terms.items()))

    return expression.rewrite(sp.sinh, sp.exp).replace(
        lambda part: isinstance(part, sp.exp), as_powers
    )


def _vanishes(expression: sp.Expr) -> bool:
    """Prove an expression zero, by making it a fraction of two polynomials.

    Each exponential becomes a power of a new symbol. If the numerator is then the zero
    polynomial, the expression is zero whatever the symbols stand for.
    """
    roots: dict[sp.Expr, sp.Dummy] = defaultdict(lambda: sp.Dummy(positive=True))
    fraction = _with_powers(expression, roots.__getitem__)
    return bool(sp.expand(sp.numer(sp.together(fraction, deep=True))) == 0)


def _is_smooth(expression: sp.Expr, x: sp.Symbol) -> bool:
    """Say whether only sums, products and exponentials act on x, so there is no pole."""
    if expression == x or not expression.has(x):
        return True
    is_product = expression.is_Pow and expression.exp.is_Integer and expression.exp > 0
    is_allowed = is_product or isinstance(expression, sp.Add | sp.Mul | sp.exp)
    return bool(is_allowed) and all(_is_smooth(part, x) for part in expression.args)


def _is_real(expression: sp.Expr) -> bool:
    """Rule out imaginary numbers, also those that a logarithm or a root could hide."""
    roots = {power for power in expression.atoms(sp.Pow) if not power.exp.is_integer}
    risky = roots | expression.atoms(sp.log)
    return not expression.has(sp.I) and all(sign(x.args[0]) == 1 for x in risky)


def _as_steps(expression: sp.Expr) -> sp.Expr:
    """Write each indicator as a step up and a step down, so that equal ends cancel."""
    step = sp.Function("step")
    return expression.replace(
        Indicator, lambda x, a, b: step(sp.expand(x - a)) - step(sp.expand(x - b))
    )


def _integral(area: sp.Integral) -> sp.Expr:
    """Integrate with constant factors outside, which spares SymPy needless cases."""
    constant, varying = area.function.as_independent(*area.variables, as_Add=False)
    return constant * sp.integrate(varying, *area.limits)


def _sum(series: sp.Sum) -> sp.Expr:
    """Sum over bins. SymPy needs exp(-beta dm) as one symbol to see a geometric series."""
    r, index = sp.Dummy(positive=True), series.variables[0]
    powers = series.function.doit().replace(
        lambda part: isinstance(part, sp.exp) and part.has(index),
        lambda part: r ** sp.expand(part.exp / (-beta * dm)),
    )
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(powers)):
        constant, varying = term.as_independent(index, as_Add=False)
        total += constant * sp.summation(varying, *series.limits)
    total = total.replace(
        lambda part: isinstance(part, sp.Piecewise), lambda cases: _case(cases, r)
    )
    return total.subs(r, sp.exp(-beta * dm))


def _case(cases: sp.Piecewise, r: sp.Symbol) -> sp.Expr:
    """Return the case that holds for every r between 0 and 1."""
    x, unit = sp.Dummy(real=True), sp.Interval.open(0, 1)
    for value, condition in cases.args:
        where = condition.subs(r, x).as_set().intersect(unit)
        if where == unit:
            return value
        if where != sp.EmptySet:
            break
    raise ProofError(f"No single case of {cases} holds for all 0 < r < 1.")
