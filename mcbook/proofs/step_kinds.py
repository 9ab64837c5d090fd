"""The kinds of work that a step can hand to SymPy, besides a formula to evaluate."""

from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from .algebra import ProofError, check_work, evaluate, extreme, only_root, sign
from .symbols import ANY_BIN, IN_BIN, Indicator, Range, i, latex, spelled, y


@dataclass(frozen=True)
class Root:
    """The only real solution of an equation, if ``nonzero`` does not vanish."""

    equation: sp.Eq
    unknown: sp.Expr
    nonzero: sp.Expr = sp.S.One

    def derive(self) -> sp.Expr:
        """Solve the equation."""
        difference = spelled(self.equation.lhs) - spelled(self.equation.rhs)
        return only_root(evaluate(difference), self.unknown, self.nonzero)


@dataclass(frozen=True)
class Sign:
    """The sign, 1 or -1, that a formula has for all values of its symbols."""

    formula: sp.Expr

    def derive(self) -> sp.Expr:
        """Decide the sign."""
        if (found := sign(evaluate(spelled(self.formula)))) is None:
            raise ProofError(f"Cannot show that {self.formula} has one sign.")
        return sp.S(found)

    def latex(self) -> str:
        """Typeset the work."""
        return latex(self.formula)


@dataclass(frozen=True)
class Extreme:
    """The greatest (``way`` 1) or least (-1) value of a formula, over some intervals."""

    formula: sp.Expr
    spans: tuple[tuple[sp.Symbol, sp.Interval], ...]
    way: int

    def derive(self) -> sp.Expr:
        """Take the extreme over one variable after another."""
        value = spelled(self.formula)
        check_work(value)
        for x, span in self.spans:
            value = extreme(value, x, span, self.way)
        return value

    def latex(self) -> str:
        """Typeset the work."""
        spans = r",\; ".join(rf"{latex(x)} \in {latex(span)}" for x, span in self.spans)
        operator = r"\max" if self.way == 1 else r"\min"
        return rf"{operator}_{{{spans}}} {latex(self.formula)}"


@dataclass(frozen=True)
class OneTerm:
    """A sum of bumps at a distance y into bin i, where only bump i may be non-zero."""

    series: sp.Sum
    bins: Range = ANY_BIN
    distances: Range = IN_BIN

    def derive(self) -> sp.Expr:
        """Check that the sum reaches bump i, and that the point lies under no other."""
        self._check_limits()
        check_work(spelled(self.series))
        term, index = spelled(self.series.function), self.series.variables[0]
        height, bump = term.as_independent(Indicator, as_Add=False)
        if not isinstance(bump, Indicator):  # else a term need not vanish with its bump
            raise ProofError(f"{term} does not have one bump as a factor.")
        start, end = self.distances.low, self.distances.high
        inside = start + (end - start) / (1 + sp.Dummy(positive=True))
        x, low, high = (part.subs(y, inside) for part in bump.args)
        away = sp.Dummy(positive=True, integer=True)
        positive = (
            (x - low).subs(index, i),
            (high - x).subs(index, i),
            (low - x).subs(index, i + away),
            (x - high).subs(index, i - away),
        )
        if any(sign(sp.expand(gap)) != 1 for gap in positive):
            raise ProofError(f"Cannot show that {self.series} has just one term.")
        return height.subs(index, i)

    def _check_limits(self) -> None:
        """Require first <= i <= last at both ends of the range, and so in between."""
        _, first, last = self.series.limits[0]
        far = self.bins.low + sp.Dummy(nonnegative=True, integer=True)
        ends = self.bins.low, far if self.bins.high is sp.oo else self.bins.high
        for room in (i - first, last - i):
            if room is sp.oo:
                continue
            is_linear = not room.diff(i).has(i)
            fits = all(room.subs(i, at).is_nonnegative for at in ends)
            if not (room.is_integer and is_linear and fits):
                raise ProofError(f"Cannot show that {self.series} includes bump i.")

    def latex(self) -> str:
        """Typeset the work."""
        return latex(self.series)


Work: TypeAlias = sp.Expr | Root | Sign | Extreme | OneTerm


def derive(work: Work) -> sp.Expr:
    """Do the work of a step."""
    return evaluate(spelled(work)) if isinstance(work, sp.Expr) else work.derive()
