"""Every derivation, and the machinery that checks it."""

import re
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp

from mcbook.proofs import derive_bins, derive_noise, derive_positive, derive_uniform
from mcbook.proofs.checker import Proof, ProofError
from mcbook.proofs.step_kinds import Extreme, OneTerm, Root, Sign
from mcbook.proofs.symbols import (
    Indicator,
    N,
    Range,
    beta,
    dm,
    edge,
    i,
    k,
    latex,
    m,
    mass,
    mid,
    p,
    q,
    spelled,
    theta,
    u,
    y,
)

PROOFS = {
    name: function
    for module in (derive_bins, derive_uniform, derive_noise, derive_positive)
    for name, function in vars(module).items()
    if hasattr(function, "cache_info")
}


@pytest.mark.parametrize("name", PROOFS)
def test_each_step_holds(name):
    steps = PROOFS[name]().steps
    assert steps
    for step in steps.values():
        assert step.accepts(step.result)
        assert not step.accepts(step.wrong)
        assert not step.accepts(step.result + sp.Rational(1, 10**9))


def at_random(formulas, rng):
    """Evaluate formulas at one point, with none of the algebra that the check uses."""
    formulas = sp.Tuple(*formulas).replace(derive_noise.f_Y, sp.cos)
    point = {s: rng.uniform(0.2, 0.8) for s in sorted(formulas.free_symbols, key=str)}
    point |= {s: int(rng.integers(1, 4)) for s in point if s.is_integer} | {N: 7}
    point |= {m: rng.uniform(0, 4), derive_uniform.y_a: -0.3}
    if y in point:
        point[y] *= point.get(dm, 1)
    finite = formulas.replace(
        sp.Sum,
        lambda term, limits: sum(
            term.subs(limits[0], j)
            for j in range(int(limits[1]), 8 if limits[2] == N else 25)
        ),
    )
    return np.array([complex(e.subs(point)) for e in finite])


@pytest.mark.parametrize("name", PROOFS)
@pytest.mark.slow
def test_numbers_confirm_each_verdict(name):
    rng = np.random.default_rng(0)
    for key, step in PROOFS[name]().steps.items():
        formulas = step.derived, step.result, step.wrong
        derived, result, wrong = np.array(
            [at_random(formulas, rng) for _ in range(4)]
        ).T
        assert result == pytest.approx(derived, abs=1e-12), key
        assert wrong != pytest.approx(derived, abs=1e-6), key
        if isinstance(step.work, Sign):
            values = [
                at_random([spelled(step.work.formula)], rng)[0] for _ in range(20)
            ]
            assert set(np.sign(np.real(values))) == {int(step.result)}, key
        if isinstance(step.work, OneTerm):
            whole, single = at_random([spelled(step.work.series), step.result], rng)
            assert whole == pytest.approx(single), key


def test_the_extremes_of_the_gap_hold_on_a_grid():
    gap = derive_uniform.staircase_gap()
    shape = sp.lambdify(sorted(gap["shape"].free_symbols, key=str), gap["shape"])
    values = shape(np.linspace(0, 1, 201)[:, None], np.linspace(0, 20, 2001))
    assert (values.max(), values.min()) == pytest.approx(
        (float(gap["highest"]), float(gap["lowest"]))
    )


def does_no_work(step):
    if isinstance(step.work, Root):
        sides = {spelled(side) for side in step.work.equation.args}
        return sides == {step.work.unknown, step.result}
    return step.work in (step.result, step.short)


def test_no_step_compares_a_formula_with_itself():
    idle = Proof()
    idle.add("root", "", "", Root(sp.Eq(y, q), y), q, wrong=0)
    idle.add("plain", "", "", beta * dm, beta * dm, wrong=0)
    assert all(map(does_no_work, idle.steps.values()))
    assert not any(does_no_work(s) for f in PROOFS.values() for s in f().steps.values())


def says_only_what_is_checked(step):
    """Words of sign or extreme must stand in a step that decides just that."""
    meanings = {
        "positive|above zero": (Sign, 1),
        "negative|below zero": (Sign, -1),
        "maximum|highest|largest|greatest": (Extreme, 1),
        "minimum|lowest|smallest": (Extreme, -1),
        "less than|more than|exceeds|never zero": (None, None),
    }
    checked = type(step.work), getattr(step.work, "way", step.result)
    said = {claim for words, claim in meanings.items() if re.search(words, step.reason)}
    return said == ({checked} if isinstance(step.work, Sign | Extreme) else set())


def test_words_of_sign_and_extreme_are_checked():
    for proof in PROOFS.values():
        for key, step in proof().steps.items():
            assert says_only_what_is_checked(step), key
    concave = derive_bins.binned_b_value().steps["concave"]
    flipped = replace(concave, reason=concave.reason.replace("negative", "positive"))
    assert not says_only_what_is_checked(flipped)


def test_the_short_names_are_the_proved_results():
    law, finite = derive_bins.geometric_law(), derive_bins.truncated_geometric_law()
    for key, name in {
        "centre": mid(i),
        "left_edge": edge(i),
        "pmf": p(i),
        "q": q,
    }.items():
        assert law.steps[key].accepts(name)
    assert finite.steps["mass"].accepts(mass(N))


x = sp.Symbol("x", nonnegative=True)
WIDE = Indicator(edge(i) + y, edge(k), edge(k + 2))
OWN = p(k) * Indicator(edge(i) + y, edge(k), edge(k + 1))


@pytest.mark.parametrize(
    ("work", "result", "message"),
    [
        (Root(sp.Eq(sp.tan(y), 0), y), 0, "only one solution"),
        (Root(sp.Eq(sp.exp(y) * sp.tan(y), 0), y), 0, "only one solution"),
        (Root(sp.Eq(sp.exp(y) - 3 * y, 0), y), 1, "solution"),
        (Sign(y), 1, "one sign"),
        (Sign(1 - beta * dm), 1, "one sign"),
        (Sign(sp.exp(beta * y) - 1), 1, "one sign"),
        (Sign(q - 1), 1, "SymPy derives -1"),
        (Extreme(x * sp.exp(-x), ((x, sp.Interval(0, sp.oo)),), 1), 0, "derives exp"),
        (Extreme(1 / (y - 1), ((y, sp.Interval(0, 2)),), 1), 1, "smooth"),
        (Extreme(sp.exp(y) / y, ((y, sp.Interval(-1, 2)),), 1), 1, "smooth"),
        (OneTerm(sp.Sum(p(k) * WIDE, (k, 1, sp.oo))), p(i), "just one term"),
        (OneTerm(sp.Sum(OWN, (k, 2, sp.oo))), p(i), "includes bump i"),
        (OneTerm(sp.Sum(OWN, (k, i + 1, sp.oo))), p(i), "includes bump i"),
        (OneTerm(sp.Sum(OWN, (k, 1, N))), p(i), "includes bump i"),  # false for i > N
    ],
)
def test_false_claims_are_refused(work, result, message):
    with pytest.raises(ProofError, match=message):
        Proof().add("claim", "", "", work, result, wrong=17)


BUMP = Indicator(edge(i) + y, edge(k), edge(k + 1))
SLID = Indicator(mid(i) + y - theta * dm, edge(k), edge(k + 1))


@pytest.mark.parametrize(
    ("term", "first", "result", "message"),
    [
        (p(k) * (1 - BUMP), 1, 0, "one bump as a factor"),  # it is 1 - p_i
        (p(k) * (1 + BUMP), 1, 2 * p(i), "one bump as a factor"),  # it is 1 + p_i
        (p(k) * sp.exp(BUMP), 1, sp.E * p(i), "one bump as a factor"),
        (p(k) + BUMP, 1, p(i) + 1, "one bump as a factor"),
        (p(k) * BUMP * WIDE, 1, p(i), "one bump as a factor"),
        (p(k), 1, p(i), "one bump as a factor"),
        (p(k) * SLID, 1, p(i), "just one term"),  # y and theta need not move together
        (p(k) * BUMP, sp.S.Half, p(i), "includes bump i"),  # k is never whole
    ],
)
def test_the_other_terms_of_a_sum_must_vanish(term, first, result, message):
    work = OneTerm(sp.Sum(term, (k, first, sp.oo)))
    with pytest.raises(ProofError, match=message):
        Proof().add("claim", "", "", work, result, wrong=17)


def greatest(formula, symbol, low, high):
    return Extreme(formula, ((symbol, sp.Interval(low, high)),), 1)


below_zero = sp.Symbol("n", negative=True, integer=True)


@pytest.mark.parametrize(
    ("work", "result", "true_on", "false_on"),
    [
        (Sign(1 - u), 1, Range(u, 0, 1), Range(u, 0, 2)),
        (Sign(1 - theta), 1, Range(theta, 0, sp.S.Half), Range(theta, 0)),
        (Sign(1 - u), 1, Range(u, 0, 1), Range(u, 0, dm)),
        (Sign(beta), 1, Range(beta, 0, 1), Range(beta, -1, 1)),
        (Sign(i), 1, Range(i, 1, N), Range(i, 0, N)),
        (Sign(below_zero), -1, Range(below_zero, -3, -1), Range(below_zero, -3, 0)),
        (greatest((1 - u) * x, x, 0, 1), 1 - u, Range(u, 0, 1), Range(u, 0, 2)),
        (greatest((u - 1) * x, x, 0, 1), 0, Range(u, 0, 1), Range(u, 0, 2)),
        (sp.sqrt(x**2), x, Range(x, 0, 1), Range(x, -1, 1)),
    ],
)
def test_a_printed_range_must_lie_where_the_step_was_shown(
    work, result, true_on, false_on
):
    proof = Proof(ranges=(true_on,))
    proof.add("claim", "", "", work, result, wrong=17)
    assert true_on in proof.steps["claim"].ranges
    with pytest.raises(ProofError, match="reaches beyond"):
        Proof(ranges=(false_on,)).add("claim", "", "", work, result, wrong=17)
    with pytest.raises(ProofError, match="reaches beyond"):
        Proof().add("claim", "", "", work, result, wrong=17, where=(false_on,))


@pytest.mark.parametrize(
    ("work", "result"),
    [
        (greatest(u * (2 - u), u, 0, 2), 0),  # it is 1, at u = 1
        (greatest(-x * (x + 2), x, -2, 0), 0),  # it is 1, at x = -1
    ],
)
def test_an_extreme_is_sought_only_where_its_symbol_may_lie(work, result):
    with pytest.raises(ProofError, match="reaches beyond"):
        Proof().add("claim", "", "", work, result, wrong=17)


TWICE = sp.Sum(k, (i, 1, N), (k, 1, N))  # it is N^2 (N + 1) / 2


@pytest.mark.parametrize(
    ("work", "result"),
    [
        (TWICE, k * N**2),
        (sp.Sum(sp.Sum(k, (i, 1, N)), (k, 1, N)), k * N**2),  # SymPy merges the two
        (Sign(TWICE - k * N**2 + 1), 1),  # at N = 1 and k = 3 it is -1
        (Root(sp.Eq(y, TWICE), y), k * N**2),
        (OneTerm(sp.Sum(OWN, (k, 1, sp.oo), (N, 1, 2))), p(i)),
    ],
)
def test_a_sum_with_several_limits_is_refused(work, result):
    with pytest.raises(ProofError, match="several limits"):
        Proof().add("claim", "", "", work, result, wrong=17)


DECAY = sp.Integral(sp.exp(-beta * y), (y, 0, sp.oo))  # 1 / beta, if beta is positive


@pytest.mark.parametrize(
    ("work", "result"),
    [
        (sp.Subs(DECAY, beta, -1), -1),  # the integral diverges
        (sp.Subs(DECAY, beta, m), 1 / m),  # m may be negative
        (sp.Subs(sp.sign(beta), beta, 0), 1),  # a positive symbol excludes 0
        (sp.Subs(sp.Sum(1, (k, 1, i)), i, sp.S.Half), sp.S.Half),
        (sp.Subs(sp.sqrt(x**2), x, -1), -1),
        (sp.Subs(u * y, (y, u), (1, 2)), 2),
        (Sign(sp.Subs(DECAY, beta, -1)), -1),
        (Root(sp.Eq(m, sp.Subs(DECAY, beta, -1)), m), -1),
        (greatest(x * sp.Subs(sp.Abs(beta), beta, -1), x, 1, 2), -1),
        (sp.Limit(DECAY, beta, -1), -1),
        (sp.Integral(sp.sqrt(x**2), (x, -1, 1)), 0),  # it is 1
        (sp.Integral(sp.sqrt(x**2), (x, 1, -1)), 0),
        (sp.Sum(sp.Abs(i), (i, -2, 2)), 0),  # it is 6
        (sp.Sum(sp.Abs(i), (i, 1, -3)), 3),  # counted backwards, it is -3
    ],
)
def test_a_symbol_takes_no_value_beyond_its_range(work, result):
    with pytest.raises(ProofError, match="beyond the values"):
        Proof().add("claim", "", "", work, result, wrong=17)


def test_a_value_within_the_range_may_be_put_in():
    for work, result in [
        (sp.Subs(DECAY, beta, 2 * dm), 1 / (2 * dm)),
        (sp.Subs(sp.Sum(1, (k, 1, i)), i, N + 1), N + 1),
        (sp.Subs(u * y, (y, u), (-1, sp.S.Half)), -sp.S.Half),
    ]:
        assert Proof().add("claim", "", "", work, result, wrong=17) == result


z = derive_noise.z


@pytest.mark.parametrize(
    ("left", "right", "result"),
    [
        ((i - 1) * z, (i - 1) * dm, dm),  # at i = 1 every z solves it
        ((m - y) * z, 0, 0),  # and so at m = y
        ((i - 1) * (sp.exp(z) - 1), 0, 0),
        ((i - 1) * z, 1, 1 / (i - 1)),  # at i = 1 no z solves it
        ((z - 1) / (z - i), 0, 1),
        (sp.exp(z), 1 - dm, sp.log(1 - dm)),  # none does in wide bins
    ],
)
def test_a_root_must_exist_and_be_alone_for_all_values(left, right, result):
    with pytest.raises(ProofError, match="one solution"):
        Proof().add("claim", "", "", Root(sp.Eq(left, right), z), result, wrong=17)


def test_a_range_counts_even_if_the_result_lacks_its_symbol():
    work = Root(sp.Eq((1 - u) * z, 0), z)  # at u = 1 every z solves it
    with pytest.raises(ProofError, match="reaches beyond"):
        Proof(ranges=(Range(u, 0, 2),)).add("claim", "", "", work, 0, wrong=17)


def test_a_coefficient_that_cannot_vanish_leaves_one_root():
    for factor in (i, -p(i), 2 - u):
        for left, root in ((z, dm), (sp.exp(z), sp.log(dm))):
            work = Root(sp.Eq(factor * left, factor * dm), z)
            assert Proof().add("claim", "", "", work, root, wrong=17) == root


def test_one_step_alone_is_told_that_something_is_not_zero():
    told = [
        (key, step.work.nonzero)
        for proof in PROOFS.values()
        for key, step in proof().steps.items()
        if isinstance(step.work, Root) and step.work.nonzero != 1
    ]
    assert told == [("noise_pdf", derive_uniform.y_b - derive_uniform.y_a)]


def test_logarithms_must_be_real_to_be_equal():
    step = derive_noise.exact_noise().steps["ppf"]
    inner = 1 - derive_noise.u * q
    assert step.accepts(sp.log(1 / inner) / beta)
    assert not step.accepts(step.result + 2 * sp.pi * sp.I / beta)
    assert not step.accepts(-(sp.log(-1 / beta) + sp.log(-beta * inner)) / beta)


def test_a_sum_of_bumps_needs_the_right_support():
    step = derive_uniform.finite_staircase().steps["bumps"]
    term = step.short.function
    assert not step.accepts(sp.Sum(term, (i, 1, N + 1)))
    assert not step.accepts(sp.Sum(term.subs(edge(i + 1), edge(i + 2)), (i, 1, N)))


def test_a_false_result_or_a_toothless_check_is_refused():
    area = sp.Integral(sp.exp(-beta * y), (y, 0, dm))
    true = (1 - sp.exp(-beta * dm)) / beta
    with pytest.raises(ProofError, match="SymPy derives"):
        Proof().add("area", "", "", area, dm, wrong=0)
    with pytest.raises(ProofError, match="accepts the wrong variant"):
        Proof().add("area", "", "", area, true, wrong=true.expand())
    with pytest.raises(ProofError, match="2 solutions"):
        Proof().add("root", "", "", Root(sp.Eq(y**2, 1), y), 1, wrong=0)


def test_the_three_slips():
    assert derive_uniform.printed_staircase()["gap"].subs(dm, sp.Rational(1, 10)) > 0
    assert derive_uniform.staircase()["jump"].subs({beta: 2, dm: 0.1, i: 1}) > 0
    ratio = derive_noise.printed_noise()["pdf"] / derive_noise.exact_noise()["pdf"]
    assert ratio == sp.exp(-beta * dm)


def test_a_step_states_its_range_and_the_check_uses_it():
    step = derive_uniform.finite_staircase().steps["pdf"]
    assert r"(1 \le i \le N,\; 0 < y < {\Delta m})" in step.latex()
    for where in (Range(i, 1, N + 1), Range(i, 0, N), Range(y, 0, 2 * dm)):
        with pytest.raises(ProofError):
            Proof(ranges=step.ranges).add(
                "", "", "", step.work, step.result, 0, (where,)
            )


def test_formulas_are_printed_in_their_natural_order():
    assert latex(derive_noise.f_Y(y) * p(i)).startswith("p_{i} f_{Y}")
    assert latex(dm * (i - 1)) == r"\left(i - 1\right) {\Delta m}"
    assert latex(sp.exp(-N * beta * dm)) == r"e^{- \beta N {\Delta m}}"
    assert latex(-beta * (q - u)) == r"- \beta \left(q - u\right)"


def test_a_reciprocal_is_printed_as_a_fraction():
    assert latex(1 / beta) == r"\frac{1}{\beta}"
    assert latex(-1 / beta) == r"- \frac{1}{\beta}"
    assert latex(1 / (1 - q)) == r"\frac{1}{1 - q}"
