"""The compiled program against sympy, and the kernel on other processors and in other folders."""

import math
import os
import subprocess
import sys

import numpy as np
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import homsynth
from benchmarks.systems import katsura
from homsynth import _compiling
from homsynth.polynomials.program import FIRST_UNKNOWN, ONE_SLOT, ProgramBuilder
from homsynth.polynomials.taylor import FIXED, ORDER, SERIES
from homsynth.solving.native import straight_paths
from homsynth.tracking.evaluation import evaluate
from homsynth.tracking.functions import exp
from homsynth.tracking.lanes import WIDTH
from homsynth.tracking.workspace import allocate

UNKNOWNS = x, y, z = sp.symbols("x y z")
p = sp.Symbol("p")


@_compiling.kernel
def run_program(program, work, inputs, outputs):
    for lane in range(WIDTH):
        work.slots[ONE_SLOT, lane] = 1.0
        for k in range(inputs.shape[1]):
            work.slots[FIRST_UNKNOWN + k, lane] = inputs[lane, k]
    evaluate(program, work.slots, FIXED, SERIES)
    for lane in range(WIDTH):
        for slot in range(work.stride):
            outputs[lane, slot] = work.slots[slot, lane]


@_compiling.kernel
def run_sections(program, work, first, stop):
    evaluate(program, work.slots, first, stop)


@_compiling.kernel
def run_exp(work):
    work.gauges[0] = exp(work.gauges[0])


terms = st.builds(
    lambda a, b, e: (a + sp.I * b) / 7 * x ** e[0] * y ** e[1] * z ** e[2] * p ** (e[3] // 3),
    st.integers(1, 9),
    st.integers(-9, 9),
    st.tuples(*[st.integers(0, 6)] * 4),
)


@given(st.lists(st.lists(terms, min_size=1, max_size=6).map(sum), min_size=3, max_size=3), st.booleans())
def test_compiled_values_and_jacobians_equal_sympy(equations, wide):
    system = homsynth.System.from_sympy(equations, UNKNOWNS, [p])
    builder = ProgramBuilder(3, input_count=1)
    for row, polynomial in zip(builder.rows, system.polynomials, strict=True):
        builder.add_parametric_polynomial(row, {e: c.to_doubles() for e, c in polynomial.items()}, builder.inputs)
    program = builder.build()
    work = allocate(program, wide)
    points = np.random.default_rng(0).normal(size=(WIDTH, 8)).view(complex)
    slots = np.zeros((WIDTH, work.stride), complex)
    run_program(program, work, points, slots)
    expected = sp.lambdify([*UNKNOWNS, p], [*equations, *sp.Matrix(equations).jacobian(UNKNOWNS)])
    jacobians = np.zeros((WIDTH, 3, 3), complex)
    jacobians[:, program.ordering.rows[:, None], program.ordering.columns] = slots[:, program.first_jacobian :].reshape(
        -1, 3, 3
    )
    found = np.hstack([slots[:, program.first_value :][:, :3], jacobians.reshape(WIDTH, -1)])
    np.testing.assert_allclose(found, [expected(*point) for point in points], rtol=1e-11)


def test_the_exponential_is_accurate():
    work = allocate(ProgramBuilder(1).build())
    for arguments in np.linspace(-700, 700, 64 * WIDTH).reshape(-1, WIDTH):
        work.gauges[:WIDTH] = arguments
        run_exp(work)
        np.testing.assert_allclose(work.gauges[:WIDTH], np.exp(arguments), rtol=5e-16)


def test_a_path_does_not_depend_on_its_lane_or_its_neighbours(monkeypatch):
    sources = []
    monkeypatch.setattr(
        "homsynth.solving.solve.straight_paths", lambda *a: sources.append(straight_paths(*a)) or sources[0]
    )
    homsynth.solve([*katsura(3)[:-1], (sp.Symbol("x0") - 1) ** 3], start="total-degree")
    homotopy, care = sources[0].homotopy, homsynth.tracking.state.CARE_LEVELS[0]
    starts = sources[0].roots(np.arange(sources[0].count), care, None)
    together = homotopy.track(starts, care)
    for k in range(len(starts)):
        alone = homotopy.track(starts[k : k + 1], care)
        assert (alone.points == together.points[k]).all()
        assert alone.records["steps"] == together.records["steps"][k]


def test_a_generic_processor_compiles_once_and_finds_the_same_roots(tmp_path):
    script = (
        "import homsynth;"
        "result = homsynth.solve(homsynth.parse_system('x^2 + y^2 - 5; (x*y - 2)*(x - 1.0000001);'));"
        "print(len(result.real_solutions), result.paths.failed)"
    )
    environment = os.environ | {"NUMBA_CPU_NAME": "generic", "HOMSYNTH_CACHE_DIR": str(tmp_path)}
    first, second = (
        subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True)
        for _ in range(2)
    )
    assert first.stdout == second.stdout == "6 0\n"
    assert "compiling" in first.stderr
    assert second.stderr == ""


def test_the_cache_moves_on_from_a_folder_that_cannot_be_written(monkeypatch, tmp_path):
    (blocked := tmp_path / "a file").touch()
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("HOMSYNTH_CACHE_DIR", str(blocked))
    monkeypatch.setenv("XDG_CACHE_HOME", str(blocked))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert _compiling.cache_folder.__wrapped__().parent.parent == tmp_path


@given(st.lists(st.lists(terms, min_size=1, max_size=4).map(sum), min_size=3, max_size=3))
def test_the_series_sections_give_the_taylor_coefficients(equations):
    """Along a made-up path, with each top order of the unknowns still zero, as the predictor has it."""
    builder = ProgramBuilder(3, input_count=1, inputs_move=True)
    system = homsynth.System.from_sympy(equations, UNKNOWNS, [p])
    for row, polynomial in zip(builder.rows, system.polynomials, strict=True):
        builder.add_parametric_polynomial(row, {e: c.to_doubles() for e, c in polynomial.items()}, builder.inputs)
    program = builder.build()
    work, path = allocate(program), np.random.default_rng(0).normal(size=(4, 2 * ORDER + 2)).view(complex)
    slots = work.slots.view(float).reshape(-1, 2, WIDTH)

    def put(order, rows):
        for k in rows:
            slots[order * work.stride + FIRST_UNKNOWN + k] = [[path[k, order].real], [path[k, order].imag]]

    slots[ONE_SLOT, 0] = 1
    put(0, range(4))
    run_sections(program, work, FIXED, SERIES)
    for order in range(1, ORDER + 1):
        section = SERIES + 2 * (order - 1)
        put(order, [3])
        run_sections(program, work, section, section + 1)
        known = [np.polynomial.Polynomial(row[: order + (k == 3)]) for k, row in enumerate(path)]
        for k, polynomial in enumerate(system.polynomials):
            parts = [c.to_doubles()[0] * math.prod(map(pow, known, e)) for e, c in polynomial.items()]
            series = [np.append(part.coef, np.zeros(order))[order] for part in parts]
            found = complex(*slots[program.first_value + k, :, 0])
            assert abs(found - sum(series)) <= 1e-10 * (1 + np.abs(series).sum())
        put(order, range(3))
        run_sections(program, work, section + 1, section + 2)
