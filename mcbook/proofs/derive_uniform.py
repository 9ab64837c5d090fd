"""Proofs about uniform noise: the staircase, and what follows from it."""

from functools import cache

import sympy as sp
from sympy import Derivative, Eq, Integral, Limit, Sum, exp, oo

from .checker import Proof
from .derive_bins import exponential_law, truncated_geometric_law
from .step_kinds import Extreme, OneTerm, Root, Sign
from .symbols import (
    Indicator,
    N,
    Range,
    beta,
    dm,
    edge,
    i,
    k,
    m,
    m0,
    mid,
    p,
    q,
    spelled,
    theta,
    y,
)

y_a, y_b = sp.symbols("y_a y_b", real=True)


@cache
def uniform_noise() -> Proof:
    """Derive the law of a bin centre plus noise uniform on any interval (Eqs. 6 to 8)."""
    proof = Proof()
    c, epsilon = sp.symbols("c epsilon", positive=True)
    proof.add(
        "any_noise",
        r"Suppose the noise gives a chance of at most $\epsilon$ to any set as short as "
        r"$A$. From bin $i$, landing in $A$ needs noise in the shifted set $A - m_i$.",
        r"\text{bound on } P(M \in A)",
        Sum(p(i) * epsilon, (i, 1, oo)),
        epsilon,
        wrong=q * epsilon,
    )
    flat = proof.add(
        "noise_pdf",
        "The noise has a constant density $c$ on $(y_a, y_b)$, with total area one.",
        "c",
        Root(Eq(Integral(c, (y, y_a, y_b)), 1), c, nonzero=y_b - y_a),
        1 / (y_b - y_a),
        wrong=1 / (y_a + y_b),
    )
    shifted = Indicator(m - mid(i), y_a, y_b)
    proof.add(
        "mixture",
        r"Put that density, and the geometric law, into the sum over bins. The factor "
        r"$\mathbf{1}_{(a, b)}(x)$ is 1 if $x$ lies between $a$ and $b$, and otherwise 0.",
        "f_M(m)",
        Sum(p(i) * flat * shifted, (i, 1, oo)),
        Sum(q * (1 - q) ** (i - 1) * flat * shifted, (i, 1, oo)),
        wrong=Sum(p(i) * flat * Indicator(m - i, y_a, y_b), (i, 1, oo)),
    )
    proof.add(
        "bumps",
        "Solve each condition for $m$. Term $i$ is then a bump around the centre $m_i$.",
        "f_M(m)",
        Sum(p(i) * flat * shifted, (i, 1, oo)),
        Sum(p(i) * flat * Indicator(m, mid(i) + y_a, mid(i) + y_b), (i, 1, oo)),
        wrong=Sum(p(i) * flat * Indicator(m, mid(i) - y_b, mid(i) - y_a), (i, 1, oo)),
    )
    height = proof.add(
        "height",
        "An event of bin $i$ ends below $m$ if its noise is below $m - m_i$. The "
        "derivative of that chance gives the bump's height again.",
        "h_i",
        Derivative(p(i) * Integral(flat, (y, y_a, m - mid(i))), m),
        p(i) / (y_b - y_a),
        wrong=p(i),
        where=(Range(m, mid(i) + y_a, mid(i) + y_b),),
    )
    proof.add(
        "total",
        "Together the bumps have area one.",
        r"\int f_M",
        Sum(Integral(height, (m, mid(i) + y_a, mid(i) + y_b)), (i, 1, oo)),
        1,
        wrong=dm / (y_b - y_a),
    )
    length = sp.Symbol("L", positive=True)
    proof.add(
        "bound",
        r"For this noise and a set of length $L$, the bound $\epsilon$ is explicit.",
        r"\epsilon",
        Sum(length * height, (i, 1, oo)),
        length / (y_b - y_a),
        wrong=1 / (y_b - y_a),
    )
    upper = proof.add(
        "tiling",
        "Ask that each bump end just where the next begins.",
        "y_b",
        Root(Eq(mid(i) + y_b, mid(i + 1) + y_a), y_b),
        y_a + dm,
        wrong=y_a + 1,
    )
    proof.add(
        "centred",
        "Ask also that the noise have mean zero.",
        "y_a",
        Root(Eq(Integral(y / dm, (y, y_a, upper)), 0), y_a),
        -dm / 2,
        wrong=0,
    )
    return proof


def _steps(proof: Proof, last: sp.Expr, share: sp.Expr) -> sp.Expr:
    """Add what both staircases have, and return the height of step i.

    ``last`` bins hold ``share`` of the unbounded law.
    """
    noise, scale = uniform_noise(), 1 / (dm * share)
    ends = noise["centred"], noise["tiling"].subs(y_a, noise["centred"])
    proof.add(
        "bumps",
        r"With noise on $\pm \Delta m / 2$, bump $i$ covers exactly bin $i$.",
        "f_M(m)",
        Sum(p(i) * scale * Indicator(m - mid(i), *ends), (i, 1, last)),
        Sum(p(i) * scale * Indicator(m, edge(i), edge(i + 1)), (i, 1, last)),
        wrong=Sum(p(i) * scale * Indicator(m - i, *ends), (i, 1, last)),
    )
    proof.add(
        "start",
        "The density starts where the first bump does.",
        "m",
        Root(Eq(m - mid(1), ends[0]), m),
        m0,
        wrong=1 - dm / 2,
    )
    bump = Indicator(edge(i) + y, edge(k), edge(k + 1))
    pdf = proof.add(
        "pdf",
        "A point at a distance $y$ into bin $i$ lies under no other bump.",
        r"f_M(\ell_i + y)",
        OneTerm(Sum(p(k) * scale * bump, (k, 1, last))),
        p(i) * scale,
        wrong=beta * (1 - q) ** (i - 1) / share,
    )
    r = sp.Symbol("r", positive=True)
    proof.add(
        "ratio",
        "Each step is a fixed fraction $r$ of the one before.",
        "r",
        Root(Eq(pdf.subs(i, i + 1), r * pdf), r),
        1 - q,
        wrong=exp(-beta),
        where=(Range(i, 1, last - 1),),
    )
    proof.add(
        "total",
        "Width times height, added over the steps, is one.",
        r"\int f_M",
        Sum(Integral(pdf, (y, 0, dm)), (i, 1, last)),
        1,
        wrong=dm,
    )
    proof.add(
        "cdf",
        "Add the full steps below bin $i$ to a strip of width $y$.",
        r"F_M(\ell_i + y)",
        Sum(dm * pdf.subs(i, k), (k, 1, i - 1)) + y * pdf,
        (1 - (1 - q) ** (i - 1) + p(i) * y / dm) / share,
        wrong=(1 - exp(-beta * ((i - 1) * dm + y))) / share,
    )
    cut = 0 if last is oo else last * dm * (1 - share) / share
    proof.add(
        "mean",
        "The mean weighs every point of every step by its density.",
        r"\mathrm{E}[M]",
        Sum(Integral((edge(i) + y) * pdf, (y, 0, dm)), (i, 1, last)),
        m0 + dm / 2 + dm * (1 - q) / q - cut,
        wrong=m0 + 1 / beta - cut,
    )
    span, x = sp.symbols("W x", positive=True)
    fixed_range = "" if last is oo else r" Keep the range $W = N \Delta m$ fixed."
    kept = 1 if last is oo else 1 - exp(-beta * span)
    proof.add(
        "narrow_limit",
        r"A point $x$ above $m_0$ lies a fraction $\theta$ of the way into its bin, so "
        rf"$(i - 1) \Delta m = x - \theta \Delta m$.{fixed_range} Now shrink the bins.",
        "f_M(m_0 + x)",
        Limit(
            spelled(pdf).subs({i: 1 + x / dm - theta, N: span / dm}).powsimp(), dm, 0
        ),
        beta * exp(-beta * x) / kept,
        wrong=exp(-beta * x) / kept,
        where=(Range(x, 0, oo if last is oo else span),),
    )
    return pdf


@cache
def staircase() -> Proof:
    """Derive the staircase that the usual noise of half a bin gives (Eqs. 9 and 10)."""
    proof = Proof()
    pdf = _steps(proof, oo, sp.S.One)
    jump = proof.add(
        "jump",
        "At the right edge of bin $i$ the density falls by this much.",
        "J_i",
        sp.Add(pdf, -pdf.subs(i, i + 1), evaluate=False),
        q * p(i) / dm,
        wrong=0,
    )
    proof.add(
        "drops",
        "That is positive for every bin and every width, so the density always drops.",
        "J_i",
        Sign(jump),
        1,
        wrong=0,
    )
    return proof


@cache
def finite_staircase() -> Proof:
    """Derive the staircase of N bins, and its limit (Eqs. 11 and 12)."""
    proof = Proof(ranges=(Range(i, 1, N),))
    pdf = _steps(proof, N, p(i) / truncated_geometric_law().short("pmf"))
    proof.add(
        "end",
        "It ends where bump $N$ does.",
        "m",
        Root(Eq(m - mid(N), dm / 2), m),
        m0 + N * dm,
        wrong=N + dm / 2,
    )
    proof.add(
        "long_limit",
        "With ever more bins of the same width, the unbounded staircase returns.",
        r"f_M(\ell_i + y)",
        Limit(pdf, N, oo),
        staircase().short("pdf"),
        wrong=beta * (1 - q) ** (i - 1),
        where=(Range(i, 1), Range(y, 0, dm)),
    )
    return proof


@cache
def printed_staircase() -> Proof:
    """Follow the paper's printed argument m - i, to show where it puts the steps."""
    proof, height = Proof(), staircase().short("pdf")
    start = proof.add(
        "start",
        r"With the argument $m - i$, step $i$ begins where $m - i = -\Delta m / 2$.",
        "m",
        Root(Eq(m - i, -dm / 2), m),
        i - dm / 2,
        wrong=edge(i),
    )
    g = sp.Symbol("g", real=True)
    proof.add(
        "gap",
        r"It is $\Delta m$ wide, which leaves a gap $g$ before the next.",
        "g",
        Root(Eq(start + dm + g, start.subs(i, i + 1)), g),
        1 - dm,
        wrong=0,
    )
    proof.add(
        "mean",
        "The mean of that density is the mean bin index, not a magnitude.",
        r"\mathrm{E}[M]",
        Sum(Integral(m * height, (m, start, start + dm)), (i, 1, oo)),
        1 / q,
        wrong=staircase()["mean"],
    )
    return proof


@cache
def unbinned_noise() -> Proof:
    """Derive what uniform noise does to magnitudes that were never binned."""
    proof = Proof(ranges=(Range(m, m0 + dm / 2),))
    moved = exponential_law()["pdf"].subs(m, m - y) / dm
    body = proof.add(
        "body",
        r"Average the density over the noise. From $m_0 + \Delta m / 2$ up, every value "
        "of the noise can contribute.",
        "f(m)",
        Integral(moved, (y, -dm / 2, dm / 2)),
        2 * sp.sinh(beta * dm / 2) * exp(-beta * (m - m0)) / dm,
        wrong=exponential_law()["pdf"],
    )
    proof.add(
        "slope",
        "There the density is exponential, with the original slope.",
        r"(\ln f)'",
        Derivative(sp.log(body), m),
        -beta,
        wrong=-2 * sp.sinh(beta * dm / 2) / dm,
        where=proof.ranges,
    )
    ramp = proof.add(
        "ramp",
        r"Within $\Delta m / 2$ of $m_0$, only noise up to $m - m_0$ can contribute.",
        "f(m)",
        Integral(moved, (y, -dm / 2, m - m0)),
        (1 - exp(-beta * (m - m0 + dm / 2))) / dm,
        wrong=body,
        where=(Range(m, m0 - dm / 2, m0 + dm / 2),),
    )
    proof.add(
        "total",
        "The two parts have area one together.",
        r"\int f",
        Integral(ramp.subs(m, m0 + y), (y, -dm / 2, dm / 2))
        + Integral(body.subs(m, m0 + y), (y, dm / 2, oo)),
        1,
        wrong=exp(beta * dm / 2),
    )
    return proof


@cache
def staircase_gap() -> Proof:
    """Derive the staircase's distance from its fitted exponential, to leading order."""
    proof, stairs = Proof(), staircase()
    lam, x = sp.Symbol("lambda", positive=True), sp.Symbol("x", nonnegative=True)
    # Measure in units of 1 / beta, so that a bin is lambda wide.
    units = {beta: 1, dm: lam, m0: 0, i: 1 + x / lam, y: theta * lam}
    mean = stairs["mean"].subs(units)
    excess = proof.add(
        "excess",
        r"The staircase's mean $\mu$ differs from the exponential's, 1, at second order.",
        r"\lim \frac{\mu - 1}{\lambda^2}",
        Limit((mean - 1) / lam**2, lam, 0),
        sp.Rational(1, 12),
        wrong=0,
    )
    fitted = 1 - exp(-(x + theta * lam) / (1 + excess * lam**2))
    shape = proof.add(
        "shape",
        r"Take the fitted CDF minus the staircase's, a fraction $\theta$ into the bin "
        r"that starts at $x$. Divided by $\lambda^2$, it has a limit.",
        r"G(x, \theta)",
        Limit((fitted - stairs["cdf"].subs(units)) / lam**2, lam, 0),
        (theta * (1 - theta) / 2 - x / 12) * exp(-x),
        wrong=theta * (1 - theta) * exp(-x) / 2,
    )
    spans = (theta, sp.Interval(0, 1)), (x, sp.Interval(0, oo))
    proof.add(
        "middle",
        r"In every bin the tooth turns halfway.",
        r"\theta",
        Root(Eq(Derivative(shape, theta), 0), theta),
        sp.S.Half,
        wrong=1,
    )
    proof.add(
        "highest",
        "Comparing every turning point and every end gives the maximum.",
        r"G_\text{top}",
        Extreme(shape, spans, 1),
        sp.Rational(1, 8),
        wrong=sp.Rational(1, 12),
    )
    proof.add(
        "trough",
        r"Along the bin edges, where $\theta = 0$, $G$ turns at one place.",
        "x",
        Root(Eq(Derivative(shape.subs(theta, 0), x), 0), x),
        1,
        wrong=0,
    )
    proof.add(
        "lowest",
        "The same comparison gives the minimum.",
        r"G_\text{bottom}",
        Extreme(shape, spans, -1),
        -exp(-1) / 12,
        wrong=-sp.Rational(1, 8),
    )
    return proof
