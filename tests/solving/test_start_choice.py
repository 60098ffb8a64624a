"""Which start "auto" takes, which searches it leaves out, and what a known bound spares."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import homsynth
from benchmarks.systems import bistable, cyclic, dense_quadrics, katsura, noon
from homsynth.solving import start_choice
from homsynth.solving.settling import inquiry
from homsynth.starts import structure_search
from homsynth.starts.cells.subdivision import mixed_volume
from homsynth.starts.choices import estimated_count
from homsynth.starts.polyhedral import with_constants
from homsynth.starts.subspaces import is_total_degree_sharp, surviving_equations

monomials = st.tuples(*[st.integers(0, 2)] * 3).filter(lambda exponents: 0 < sum(exponents) < 3)


def chosen(equations):
    return start_choice.choose_start(homsynth.System.from_sympy(equations), "auto", np.random.default_rng(1), 10**6)


def forbidden(*arguments):
    pytest.fail("This work was needless.")


@given(st.lists(st.lists(monomials, min_size=1, max_size=5, unique=True), min_size=3, max_size=3))
def test_the_total_degree_is_sharp_just_when_it_is_the_mixed_volume(supports):
    total_degree = math.prod(max(map(sum, support)) for support in supports)
    assert is_total_degree_sharp(supports) == (mixed_volume(with_constants(supports)) == total_degree)


def test_many_equations_are_counted_on_each_subspace():
    supports = np.random.default_rng(0).integers(0, 2, (70, 2, 4)).tolist()
    for subspace, count in enumerate(surviving_equations(supports, 4)):
        zeros = [k for k in range(4) if not subspace >> k & 1]
        assert count == sum(any(not any(e[k] for k in zeros) for e in support) for support in supports)


@pytest.mark.parametrize("equations", [katsura(9), dense_quadrics(7)], ids=["katsura", "quadrics"])
def test_nothing_is_searched_where_no_path_can_be_spared(equations, monkeypatch):
    monkeypatch.setattr(start_choice, "mixed_subdivision", forbidden)
    monkeypatch.setattr(start_choice, "find_structure", forbidden)
    assert chosen(equations).name == "total-degree"


def test_a_linear_product_wins_where_it_has_as_few_paths_as_the_cells():
    start = chosen(bistable())
    assert (start.name, start.count) == ("glp", 196)


def test_a_linear_product_with_far_too_many_roots_is_not_counted(monkeypatch):
    count, counted = structure_search.FactorChoices, []
    monkeypatch.setattr(structure_search, "FactorChoices", lambda *given: counted.append(given) or count(*given))
    start = chosen(cyclic(7))
    assert (start.name, start.count) == ("polyhedral", 924)
    assert len(counted) == 1  # The dense one, which has one state to a level.


def test_the_estimate_of_a_linear_product_is_near_its_count():
    half = (1 << 8) - 1
    assert 0.5 < estimated_count(((half, half << 8),) * 16) / math.comb(16, 8) < 2


def test_roots_that_reach_the_mixed_volume_need_no_census(monkeypatch, tmp_path):
    monkeypatch.setattr(inquiry, "Census", forbidden)
    first, resumed = (homsynth.solve(noon(5), checkpoint=tmp_path) for _ in range(2))
    assert first.paths == homsynth.PathCounts(3**5, nonsingular=3**5 - 10, diverged=10)
    assert (first.other_components, first.warnings) == ("none", ())
    assert resumed == first
