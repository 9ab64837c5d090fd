"""Proofs about the Gutenberg–Richter law and its binned form."""

from functools import cache

import sympy as sp
from sympy import Derivative, Eq, Integral, Limit, Sum, exp, log, oo

from .checker import Proof
from .step_kinds import Root, Sign
from .symbols import (
    RATIO,
    N,
    Range,
    beta,
    dm,
    edge,
    i,
    k,
    m,
    m0,
    mass,
    mid,
    p,
    q,
    spelled,
)


@cache
def exponential_law() -> Proof:
    """Derive the density of magnitudes from the Gutenberg–Richter law (Eq. 2)."""
    proof = Proof(ranges=(Range(m, m0),))
    b, c, x = sp.symbols("b c x", positive=True)
    survival = proof.add(
        "survival",
        r"The law gives the share of events above $m$. Write $b = \beta / \ln 10$.",
        "P(M > m)",
        sp.Subs(10 ** (-b * (m - m0)), b, beta / log(10)),
        exp(-beta * (m - m0)),
        wrong=10 ** (-beta * (m - m0)),
    )
    pdf = proof.add(
        "pdf",
        "The density is the derivative of the CDF.",
        "p_M(m)",
        Derivative(1 - survival, m),
        beta * exp(-beta * (m - m0)),
        wrong=exp(-beta * (m - m0)),
    )
    proof.add(
        "mean",
        "Its mean fixes the slope. Here $x = m - m_0$.",
        r"\mathrm{E}[M]",
        Integral((m0 + x) * pdf.subs(m, m0 + x), (x, 0, oo)),
        m0 + 1 / beta,
        wrong=m0 + beta,
    )
    proof.add(
        "memoryless",
        "Raise the cutoff by $c$. The excess over the new cutoff has the same law.",
        r"P(M > m_0 + c + x \mid M > m_0 + c)",
        sp.Mul(
            survival.subs(m, m0 + c + x),
            sp.Pow(survival.subs(m, m0 + c), -1, evaluate=False),
            evaluate=False,
        ),
        exp(-beta * x),
        wrong=exp(-beta * (c + x)),
    )
    return proof


def centre(index: sp.Expr) -> sp.Expr:
    """Return the centre of a bin, counted from 1. This is the premise in Eq. 1."""
    return spelled(mid(index))


@cache
def geometric_law() -> Proof:
    """Derive the geometric law of the bins from the exponential (Eqs. 1 and 3 to 5)."""
    proof = Proof()
    middle = proof.add(
        "centre",
        "Bin $i$ has $i - 1$ whole bins below it. Its centre is the mean of its points.",
        "m_i",
        Integral(m / dm, (m, m0 + (i - 1) * dm, m0 + i * dm)),
        centre(i),
        wrong=m0 + i * dm,
    )
    proof.add(
        "left_edge",
        "It begins half a width below its centre.",
        r"\ell_i",
        sp.Add(mid(i), -dm / 2, evaluate=False),
        spelled(edge(i)),
        wrong=middle,
    )
    proof.add(
        "pmf",
        "Its probability is the area under the density across the bin, which begins at "
        r"$\ell_i = m_0 + (i - 1) \Delta m$.",
        "p_i",
        Integral(exponential_law()["pdf"], (m, edge(i), edge(i) + dm)),
        spelled(p(i)),
        wrong=beta * dm * exp(-beta * dm * (i - 1)),
    )
    unknown = sp.Symbol("q", real=True)
    proof.add(
        "q",
        "In a geometric law each bin holds $1 - q$ times the bin before it.",
        "q",
        Root(Eq(p(i + 1), (1 - unknown) * p(i)), unknown),
        spelled(q),
        wrong=1 - exp(-beta),
    )
    proof.add(
        "geometric",
        "The first bin holds $q$, and $i - 1$ such factors lead to bin $i$.",
        "p_i",
        Integral(exponential_law()["pdf"], (m, edge(i), edge(i + 1))),
        q * (1 - q) ** (i - 1),
        wrong=q * (1 - q) ** i,
    )
    proof.add(
        "total",
        "The probabilities add up to one.",
        r"P(\text{any bin})",
        Sum(p(i), (i, 1, oo)),
        1,
        wrong=1 - q,
    )
    proof.add(
        "below",
        "To lie below bin $i$, an event must not pass all the $i - 1$ bins before it.",
        r"P(\text{below bin } i)",
        Sum(p(k), (k, 1, i - 1)),
        1 - (1 - q) ** (i - 1),
        wrong=1 - (1 - q) ** i,
    )
    proof.add(
        "mean_index",
        "On average an event lies this many bins above the first.",
        r"\mathrm{E}[i - 1]",
        Sum((i - 1) * p(i), (i, 1, oo)),
        (1 - q) / q,
        wrong=1 / (beta * dm),
    )
    return proof


@cache
def truncated_geometric_law() -> Proof:
    """Derive the law of the bins when only N of them can be filled."""
    proof = Proof(ranges=(Range(i, 1, N),))
    proof.add(
        "mass",
        "The first $N$ bins hold this share of the unbounded law.",
        "Z_N",
        Sum(p(i), (i, 1, N)),
        spelled(mass(N)),
        wrong=mass(N - 1),
    )
    proof.add(
        "pmf",
        "Dividing each probability by that share makes the $N$ bins add up to one.",
        "p_i^{(N)}",
        p(i) / Sum(p(k), (k, 1, N)),
        p(i) / mass(N),
        wrong=p(i),
    )
    return proof


@cache
def binned_b_value() -> Proof:
    """Derive the maximum-likelihood slope of binned magnitudes, and its variance."""
    proof, law = Proof(), geometric_law()
    n, excess = sp.Symbol("n", positive=True), sp.Symbol("d", positive=True)
    mean_index = sp.Symbol(r"\bar{i}", positive=True)  # unlike i, it need not be whole
    per_event = sp.expand_log(log(law["pmf"]), force=True).subs(i, mean_index)
    likelihood = proof.add(
        "likelihood",
        r"$\ln p_i$ is linear in $i$, so the log-likelihood of $n$ events needs only "
        r"their mean bin number, $\bar i = 1 + d / \Delta m$.",
        r"\ln L",
        sp.Subs(n * per_event, mean_index, 1 + excess / dm),
        n * (log(1 - RATIO) - beta * excess),
        wrong=n * (log(beta) - beta * excess),
    )
    estimate = proof.add(
        "estimate",
        "Set its derivative to zero and solve.",
        r"\hat\beta",
        Root(Eq(Derivative(likelihood, beta), 0), beta),
        log(1 + dm / excess) / dm,
        wrong=1 / (excess + dm / 2),
    )
    curvature = proof.add(
        "curvature",
        "The second derivative says how sharply the curve bends.",
        r"\frac{\partial^2 \ln L}{\partial \beta^2}",
        Derivative(likelihood, (beta, 2)),
        -n * dm**2 * exp(beta * dm) / (exp(beta * dm) - 1) ** 2,
        wrong=-n / beta**2,
    )
    proof.add(
        "concave",
        r"This curvature is negative for every $\beta$. So $\hat\beta$ is the one peak.",
        r"\frac{\partial^2 \ln L}{\partial \beta^2}",
        Sign(curvature),
        -1,
        wrong=1,
    )
    proof.add(
        "limit",
        "As the bins shrink, the estimate becomes that for continuous magnitudes.",
        r"\hat\beta_0",
        Limit(estimate, dm, 0),
        1 / excess,
        wrong=excess,
    )
    proof.add(
        "variance",
        "For large $n$ the variance is minus the inverse curvature. In narrow bins:",
        r"\mathrm{Var}\,\hat\beta",
        Limit(-1 / curvature, dm, 0),
        beta**2 / n,
        wrong=beta / n,
    )
    return proof
