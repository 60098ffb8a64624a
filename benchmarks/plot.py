"""The picture of the speed benchmark: a row for each system, and a mark for each solver."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import homsynth
from benchmarks.speed import Comparison
from benchmarks.timing import Measurement

_COLOURS = {
    "homsynth": "#0072b2",
    "phc": "#d55e00",
    "pypolsys": "#009e73",
    "bertini2": "#cc79a7",
    "msolve": "#e69f00",
    "macaulay2": "#000000",
    "baseline": "#56b4e9",
}


def check_destination(path: Path) -> None:
    """Called first, so that a slip in the name does not cost a long run."""
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise homsynth.InputError(f"--plot needs a name that ends in .png, .svg or .pdf, but it is {path}.")
    if not path.parent.is_dir():
        raise homsynth.InputError(f"--plot names the folder {path.parent}, which does not exist.")


def draw(comparisons: Sequence[Comparison], path: Path) -> None:
    figure = Figure(figsize=(11, 1.6 + 0.36 * len(comparisons)), layout="constrained")
    times, memory, steps = figure.subplots(1, 3, sharey=True, width_ratios=(4, 1.5, 1.2))
    solvers, labels = list(comparisons[0].outcomes), []
    for row, comparison in enumerate(comparisons):
        for place, (solver, run) in enumerate(comparison.outcomes.items()):
            height, colour = row + 0.68 / max(len(solvers), 4) * (place - (len(solvers) - 1) / 2), _COLOURS[solver]
            if comparison.is_capped(solver):
                times.plot(comparison.limit, height, ">", color=colour)
            elif isinstance(run, Measurement):
                fill = colour if comparison.has_all_roots(solver) else "white"
                times.plot(run.seconds, height, "o", color=colour, markerfacecolor=fill)
                times.annotate(
                    str(run.roots), (run.seconds, height), (5, -2), textcoords="offset points", color=colour, size=7
                )
                memory.plot(run.megabytes, height, "o", color=colour)
                if run.steps and run.paths:
                    steps.barh(row, run.steps / run.paths, 0.5, color=colour)
        labels.append(comparison.name)
    times.set(xscale="log", xlabel="CPU seconds on one thread, with the roots found", ylim=(len(labels) - 0.5, -0.5))
    times.set_yticks(range(len(labels)), labels)
    memory.set(xlabel="peak memory, MB", xlim=(0, 1.1 * memory.get_xlim()[1]))
    steps.set(xlabel="steps for each path")
    for axes in (times, memory, steps):
        axes.grid(axis="x", color="0.88")
        axes.set_axisbelow(True)
        for row in range(0, len(labels), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="0.96", zorder=0)
    keys = [Line2D([], [], ls="", marker="o", color=_COLOURS[solver], label=solver) for solver in solvers]
    keys.append(Line2D([], [], ls="", marker="o", color="0.3", markerfacecolor="white", label="root count is off"))
    keys.append(Line2D([], [], ls="", marker=">", color="0.3", label="stopped at the cap"))
    figure.legend(handles=keys, loc="outside upper center", ncols=min(len(keys), 6), frameon=False)
    figure.savefig(path, dpi=130)
