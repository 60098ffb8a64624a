"""The shape of the package, where the import contract in pyproject.toml cannot hold it."""

import ast
import json
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

import homsynth
from homsynth.solving.result import PathCounts, Result
from homsynth.tasks.shipped import example_text

PACKAGE = Path(homsynth.__file__).parent
KINDS = sorted(path.parent.name for path in PACKAGE.glob("problems/*/task.py"))


@pytest.fixture(scope="module")
def imports():
    """What each module imports, inside functions and for type checkers too."""
    graph = grimp.build_graph("homsynth", cache_dir=None)
    return {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}


def kind_of(module):
    package, kind, *_ = *module.split(".")[1:], None, None
    return kind if package == "problems" and kind in KINDS else None


def loaded_by(program):
    report = "\nimport json, sys; print(json.dumps(list(sys.modules)))"
    output = subprocess.run([sys.executable, "-c", program + report], capture_output=True, text=True, check=True).stdout
    return set(json.loads(output.splitlines()[-1]))


def test_no_modules_import_each_other_in_a_circle(imports):
    assert set(TopologicalSorter(imports).static_order()) == set(imports)


def test_only_the_registry_imports_a_kind_from_outside_its_folder(imports):
    crossings = {
        (module, other)
        for module, others in imports.items()
        for other in others
        if kind_of(other) not in (None, kind_of(module))
    }
    assert crossings == {("homsynth.problems", f"homsynth.problems.{kind}") for kind in KINDS}


def test_no_module_is_imported_by_its_name_as_a_string():
    uses = [
        f"{path.relative_to(PACKAGE)}:{node.lineno}"
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).endswith(("import_module", "__import__", "resolve_name"))
    ]
    assert uses == []


def test_importing_the_package_loads_no_machinery():
    assert not loaded_by("import homsynth") & {"numpy", "sympy", "numba", "matplotlib", "pydantic"}


@pytest.mark.parametrize("kind", ["bistable", "centrode", "motion", "spherical"])
def test_a_plain_run_loads_no_other_kind_no_drawing_library_and_no_sympy(kind):
    task = PACKAGE / "tasks" / "examples" / f"{kind}.toml"
    loaded = loaded_by(f"from homsynth.cli.commands import app; app(['run', {str(task)!r}], standalone_mode=False)")
    assert {kind_of(module) for module in loaded if module.startswith("homsynth.") and module.count(".") > 2} <= {
        kind,
        None,
    }
    assert f"homsynth.problems.{kind}.result" in loaded
    assert not loaded & {"matplotlib", "ezdxf", "jinja2", "shapely", "sympy", "mpmath"}
    assert kind == "centrode" or "scipy.optimize" not in loaded  # Its splines bring that along.


def test_solving_a_file_loads_no_sympy_and_no_mechanics(tmp_path):
    (system := tmp_path / "circle.txt").write_text("x^2 + y^2 - 5; x*y - 2;")
    loaded = loaded_by(f"from homsynth.cli.commands import app; app(['solve', {str(system)!r}], standalone_mode=False)")
    assert "homsynth.solving.solve" in loaded
    assert not loaded & {"sympy", "mpmath", "matplotlib", "homsynth.linkages", "homsynth.problems"}


def test_the_command_line_itself_loads_no_machinery():
    assert not loaded_by("import homsynth.cli") & {"numpy", "flint", "sympy", "numba", "matplotlib"}


def test_every_public_result_has_the_shared_base_and_all_its_views():
    results = [getattr(homsynth, name) for name in homsynth.__all__ if name.endswith(("Result", "Exploration"))]
    assert len(results) > len(KINDS)
    for result in results:
        assert issubclass(result, Result)
        assert not result.__abstractmethods__
        assert all(
            name in result.__dataclass_fields__ or hasattr(result, name) for name in ("paths", "seed", "warnings")
        )


def test_a_kind_that_needs_no_homotopy_has_an_empty_account():
    result = homsynth.run(tomllib.loads(example_text("centrode")))
    assert (result.paths, result.seed) == (PathCounts(), None)


def test_the_kinds_with_closed_forms_are_read_without_scipy_or_sympy():
    kinds = ["bistable", "equilibria", "function", "motion", "path", "rpr", "spherical_bistable", "spherical_motion"]
    loaded = loaded_by("\n".join(f"import homsynth.problems.{kind}.task" for kind in kinds))
    assert not loaded & {"scipy", "sympy"}
