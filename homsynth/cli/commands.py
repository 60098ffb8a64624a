"""The commands and their options. Each imports its own machinery, so that `--help` and `example` start at once."""

import gc
import json
import os
import sys
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from homsynth._version import __version__
from homsynth.cli.outcome import Status, about_file, errors_as_messages, print_answer
from homsynth.cli.streams import install_forgiving_streams, signs_of_life
from homsynth.solving.options import DEFAULT_MAX_PATHS, DEFAULT_SEED, SolverOptions
from homsynth.solving.result import SolveResult
from homsynth.tasks.shipped import example_names, example_summary, example_text

_OBJECTS_BETWEEN_COLLECTIONS = 600_000
"""Loading the libraries and the kernels makes about half as many, and hardly any garbage."""

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Start(StrEnum):
    AUTO = "auto"
    TOTAL_DEGREE = "total-degree"
    GLP = "glp"
    POLYHEDRAL = "polyhedral"
    REGENERATION = "regeneration"


class Backend(StrEnum):
    NATIVE = "native"
    PHCPY = "phcpy"


SystemFile = Annotated[Path, typer.Argument(metavar="SYSTEM", help="An input file of PHCpack, Bertini or msolve.")]
Tracker = Annotated[Backend, typer.Option(help="Who tracks the paths.")]
Checkpoint = Annotated[Path | None, typer.Option(metavar="DIR", help="Record progress here, and go on from it.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Track the paths on this Dask cluster.")]
Json = Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")]
Seed = Annotated[int, typer.Option(metavar="N", help="Seed of the solver's random choices.")]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Threads to use.  [default: one for each processor]")]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"homsynth {__version__}")
        raise typer.Exit


@app.callback()
def _homsynth(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Find every linkage that meets a task, and say which can be built.

    To begin: homsynth example bistable > task.toml; homsynth run task.toml
    """


@app.command()
def run(
    task: Annotated[Path, typer.Argument(metavar="TASK.toml", help="The task file.")],
    as_json: Json = False,
    report: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write a page with the drawings.")] = None,
    export: Annotated[Path | None, typer.Option(metavar="DIR", help="Write DXF, SVG and CSV files for CAD.")] = None,
    certify: Annotated[bool, typer.Option("--certify", help="Prove what can be proved about the answer.")] = False,
    seed: Seed = DEFAULT_SEED,
    threads: Threads = None,
    backend: Tracker = Backend.NATIVE,
    checkpoint: Checkpoint = None,
    scheduler: Scheduler = None,
) -> None:
    """Find every design for a task, with its defects."""
    with errors_as_messages():
        from homsynth.problems.running import run_task
        from homsynth.reports.answers import answer_json, answer_text
        from homsynth.tasks.outputs import Outputs
        from homsynth.tasks.reading import read_task

        options = SolverOptions(seed=seed, threads=threads, backend=backend.value, certify=certify)
        outputs = Outputs(read_task(task), options, report, export)
        render = answer_json if as_json else answer_text
        print_answer(lambda: run_task(outputs.task, options, checkpoint, scheduler), render, outputs.write)


@app.command()
def solve(
    path: SystemFile,
    as_json: Json = False,
    start: Annotated[Start, typer.Option(help="The kind of start system.")] = Start.AUTO,
    certify: Annotated[bool, typer.Option("--certify", help="Prove each root in ball arithmetic.")] = False,
    max_paths: Annotated[int, typer.Option(metavar="N", help="Refuse a system that needs more.")] = DEFAULT_MAX_PATHS,
    digits: Annotated[int | None, typer.Option(metavar="N", min=1, help="Refine the roots to N digits.")] = None,
    record_paths: Annotated[bool, typer.Option("--record-paths", help="List how each path ended, and why.")] = False,
    seed: Seed = DEFAULT_SEED,
    threads: Threads = None,
    backend: Tracker = Backend.NATIVE,
    checkpoint: Checkpoint = None,
    scheduler: Scheduler = None,
) -> None:
    """Find every isolated root of a polynomial system."""
    with errors_as_messages():
        from homsynth.polynomials.parser import read_system
        from homsynth.reports.json_answers import roots_json
        from homsynth.reports.root_tables import roots_text

        options = SolverOptions(seed, threads, None, backend.value, certify, max_paths, record_paths=record_paths)
        system = read_system(path)

        def find_roots() -> SolveResult:
            from homsynth.solving.solve import solve_with_resources

            with about_file(path):
                return solve_with_resources(system, options, start.value, digits, checkpoint, scheduler)

        print_answer(find_roots, lambda result: (roots_json if as_json else roots_text)(result, digits))


@app.command()
def decompose(
    path: SystemFile,
    as_json: Json = False,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a file for each curve or surface.")] = None,
    max_paths: Annotated[int, typer.Option(metavar="N", help="Refuse a slice that needs more.")] = DEFAULT_MAX_PATHS,
    seed: Seed = DEFAULT_SEED,
    threads: Threads = None,
) -> None:
    """Split the roots of a polynomial system into points, curves and surfaces."""
    with errors_as_messages():
        from homsynth.polynomials.parser import read_system

        options, system = SolverOptions(seed=seed, threads=threads, max_paths=max_paths), read_system(path)
        if save:
            save.mkdir(parents=True, exist_ok=True)

        from homsynth.reports.component_answers import components_json, components_text, save_components
        from homsynth.solving.components.decompose import decompose_system
        from homsynth.solving.components.result import Decomposition

        def find_components() -> Decomposition:
            with about_file(path):
                return decompose_system(system, options)

        render = components_json if as_json else components_text
        print_answer(find_components, render, partial(save_components, save) if save else None)


@app.command()
def count(path: SystemFile, as_json: Json = False) -> None:
    """Bound the roots of a polynomial system: total degree, GLP bound and mixed volume."""
    with errors_as_messages():
        from homsynth.polynomials.parser import read_system

        system = read_system(path)

        from homsynth.reports.json_answers import bounds_json
        from homsynth.solving.start_choice import count as count_roots

        with about_file(path):
            bounds = count_roots(system)
        print(bounds_json(bounds) if as_json else bounds)
        for warning in filter(None, (*system._notes, system._unit_doubt)):
            print(f"Warning: {warning}", file=sys.stderr)


@app.command()
def example(name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The task to print.")] = None) -> None:
    """List the example tasks, or print one."""
    with errors_as_messages():
        if name is not None:
            print(example_text(name), end="")
            return
        width = max(map(len, example_names()))
        for shipped in example_names():
            print(f"{shipped:{width}}  {example_summary(shipped)}")


@app.command()
def schema(kind: Annotated[str | None, typer.Argument(metavar="[KIND]", help="Only this kind.")] = None) -> None:
    """Print the JSON Schema of task files, for an editor."""
    with errors_as_messages():
        import homsynth.problems  # noqa: F401  (It registers the kinds.)
        from homsynth.tasks.schema import task_schema

        print(json.dumps(task_schema(kind), indent=2))


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # It would search every installed package for them.
    output, errors = install_forgiving_streams()
    try:
        with signs_of_life(output, errors):
            app(prog_name="homsynth")
    except SystemExit as ending:
        output.flush()
        if output.failure is None or ending.code not in (None, Status.ANSWERED, Status.INCOMPLETE):
            raise
        print(f"Error: standard output cannot be written: {output.failure}.", file=errors)
        sys.exit(Status.FAILED)
    finally:
        gc.freeze()  # Taking Numba's objects apart on the way out would take a third as long as a small task.
