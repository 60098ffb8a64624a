"""The benchmark command."""

import argparse
import json
import os
import sys
from pathlib import Path

# Idle BLAS threads spin, which would count as processor time. This must come before numpy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import homsynth
from benchmarks import (
    components,
    conics,
    corpus,
    finite_elements,
    flops,
    parts,
    paths,
    plot,
    proofs,
    scaling,
    selection,
    snaps,
    speed,
    waits,
)
from benchmarks.baseline import checkout_of
from benchmarks.exact import cases, constructions, report, trials
from benchmarks.processes import NoMeasurementError
from benchmarks.rigid import contest
from benchmarks.rigid.cases import selected
from benchmarks.systems import CASES
from homsynth.solving.start_choice import START_NAMES


def _baseline(arguments: argparse.Namespace) -> Path | None:
    return None if arguments.baseline is None else checkout_of(arguments.baseline)


def _speed(arguments: argparse.Namespace) -> None:
    if arguments.plot:
        plot.check_destination(arguments.plot)
    subjects = [each for name in arguments.systems or selection.DEFAULT_NAMES for each in selection.subjects(name)]
    comparisons = speed.compare(subjects, arguments.peers, arguments.limit, _baseline(arguments))
    solvers = list(comparisons[0].outcomes)
    print("", *speed.deliveries(solvers), "", flops.report(), *speed.summary(comparisons, solvers[1:]), sep="\n")
    if arguments.plot:
        plot.draw(comparisons, arguments.plot)


def _scaling(arguments: argparse.Namespace) -> None:
    if "command" in arguments.only:
        scaling.whole_command(arguments.repeats, arguments.limit)
    if "threads" in arguments.only:
        scaling.two_threads(arguments.katsura, arguments.repeats)
    if "paths" in arguments.only:
        scaling.many_paths(arguments.power)


def _exact(arguments: argparse.Namespace) -> bool:
    settings = trials.Settings(arguments.seed, arguments.start, arguments.limit)
    indices = cases.indices(arguments.count, arguments.kinds) if arguments.only is None else [arguments.only]
    done = report.collect(trials.run(settings, indices, arguments.jobs, arguments.answers), len(indices))
    if arguments.only is None:
        return report.summarize(done, arguments.show)
    print(report.describe(done[0]), done[0].result or "", sep="\n")
    return not report.missed_targets(done)


def _add_exact_options(parser: argparse.ArgumentParser) -> None:
    kinds = list(constructions.KINDS)
    parser.add_argument("--count", type=_positive, default=5000, help="how many systems")
    parser.add_argument("--seed", type=int, default=1, help="a system depends only on this and its index")
    parser.add_argument("--kinds", nargs="+", choices=kinds, default=kinds)
    parser.add_argument("--jobs", type=_positive, default=1, help="how many processes")
    parser.add_argument("--only", type=int, metavar="INDEX", help="show one system and its roots")
    parser.add_argument("--start", choices=START_NAMES, default="auto")
    parser.add_argument("--answers", type=Path, metavar="FILE", help="keep the exact answers here for the next run")
    parser.add_argument("--show", type=int, default=5, metavar="N", help="print the N worst systems")
    parser.add_argument("--limit", type=_seconds, default=240.0, help="CPU seconds after which a system has hung")


def _add_rigid_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cases", nargs="?", type=Path, help="a JSON file of cases to use in place of planted tasks")
    parser.add_argument("--count", type=_positive, default=12, help="how many planted tasks")
    parser.add_argument("--seeds", type=_positive, default=1, help="how many runs of each case")
    parser.add_argument("--peers", nargs="*", choices=contest.PEERS, default=contest.PEERS)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="run only these cases")


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be at least 1, but it is {text}")
    return int(text)


def _seconds(text: str) -> float:
    if not 0.001 <= float(text) <= 1e6:
        raise argparse.ArgumentTypeError(f"must be from 0.001 to a million seconds, but it is {text}")
    return float(text)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Measure homsynth.")
    parser.set_defaults(command="speed", systems=[], peers=list(speed.PEERS), limit=60.0, plot=None, baseline=None)
    commands = parser.add_subparsers()
    timing = commands.add_parser("speed", help="paths, roots, CPU time and memory beside the peers (the default)")
    names = ", ".join([*(f"{family}-N" for family in selection.FAMILIES), *CASES, *selection.PROBLEMS])
    timing.add_argument("systems", nargs="*", help=f"files, folders, or any of {names}")
    timing.add_argument("--peers", nargs="*", choices=speed.PEERS, default=list(speed.PEERS))
    timing.add_argument("--limit", type=_seconds, default=60.0, help="CPU seconds allowed to a solver for one system")
    timing.add_argument("--plot", type=Path, metavar="FILE", help="draw the results in a .png, .svg or .pdf file")
    growing = commands.add_parser("scaling", help="a whole command, two threads, and a million paths")
    growing.set_defaults(command="scaling")
    growing.add_argument("--only", nargs="+", choices=scaling.PARTS, default=scaling.PARTS)
    growing.add_argument("--limit", type=_seconds, default=120.0, help="CPU seconds allowed to phc and to the command")
    for flag, choices, default, meaning in (
        ("--repeats", range(1, 100), 3, "runs of the command, and with each number of threads"),
        ("--katsura", range(3, 21), 13, "the size of the system for two threads"),
        ("--power", range(3, 9), 6, "the long run has 10^N paths"),
    ):
        growing.add_argument(flag, type=int, choices=choices, default=default, metavar="N", help=meaning)
    checking = commands.add_parser("corpus", help="check the counts of a folder against its expected.json")
    checking.set_defaults(command="corpus")
    checking.add_argument("folder", type=Path)
    checking.add_argument("--seeds", type=int, default=10)
    checking.add_argument("--start", choices=START_NAMES, default="auto")
    waiting = commands.add_parser("waits", help="the first command, a warm one, large solves, proofs and families")
    waiting.set_defaults(command="waits")
    waiting.add_argument("names", nargs="*", help=f"any of {', '.join(waits.NAMES)}")
    waiting.add_argument("--repeats", type=_positive, default=3, help="the least time of so many turns counts")
    waiting.add_argument("--limit", type=_seconds, default=600.0, help="CPU seconds allowed to one turn")
    for command in (timing, checking, waiting):
        command.add_argument("--baseline", metavar="COMMIT_OR_FOLDER", help="time another homsynth beside this one")
    proving = commands.add_parser("proofs", help="the compiled proofs beside python-flint's and exact roots; a minute")
    proving.set_defaults(command="proofs")
    proving.add_argument("folder", nargs="?", type=Path, help="a corpus with an expected.json")
    proving.add_argument("--count", type=_positive, default=5000, help="how many systems with planted roots")
    proving.add_argument("--seed", type=int, default=1)
    comparing = commands.add_parser("exact", help="compare the roots of small generated systems with Singular's")
    comparing.set_defaults(command="exact")
    _add_exact_options(comparing)
    tangent = commands.add_parser("conics", help="the 3264 real conics beside a surface of double lines; minutes")
    tangent.set_defaults(command="conics")
    tangent.add_argument("--seeds", type=int, default=1)
    splitting = commands.add_parser("components", help="decompose published systems and planted unions; minutes")
    splitting.set_defaults(command="components")
    splitting.add_argument("--count", type=_positive, default=200, help="how many unions")
    splitting.add_argument("--seed", type=int, default=1, help="a union depends only on this and its index")
    cutting = commands.add_parser("parts", help="whether twenty feasible two-rest tasks get a part; ten minutes")
    cutting.set_defaults(command="parts")
    cutting.add_argument("--seed", type=int, default=1)
    cutting.add_argument("--regenerate", action="store_true", help="draw the tasks afresh, with their witnesses")
    snapping = commands.add_parser("snaps", help="the cutting files of two parts, analysed by CalculiX; minutes")
    snapping.set_defaults(command="snaps")
    snapping.add_argument("tasks", nargs="*", type=Path, help="task files to use in place of the latch")
    racing = commands.add_parser("rigid", help="rigid tasks beside pylinkage and differential evolution; minutes")
    racing.set_defaults(command="rigid")
    _add_rigid_options(racing)
    counting = commands.add_parser("paths", help="bounds, paths, roots and time of each synthesis problem")
    counting.set_defaults(command="paths")
    elements = commands.add_parser("fem", help="the Scott-Russell task beside CalculiX")
    elements.set_defaults(command="fem")
    arguments = parser.parse_args()
    try:
        if arguments.command == "conics":
            return 0 if conics.check(arguments.seeds) else 1
        if arguments.command == "components":
            return 0 if components.check(arguments.count, arguments.seed) else 1
        if arguments.command == "snaps":
            return 0 if snaps.check(arguments.tasks) else 1
        if arguments.command == "parts":
            if arguments.regenerate:
                parts.regenerate(20, arguments.seed)
            return 0 if parts.check(json.loads(parts.STORED.read_text()), arguments.seed) else 1
        if arguments.command == "rigid":
            chosen = selected(arguments.cases, arguments.count, arguments.only)
            return 0 if contest.check(chosen, arguments.seeds, arguments.peers) else 1
        if arguments.command == "corpus":
            return 0 if corpus.check(arguments.folder, arguments.seeds, _baseline(arguments), arguments.start) else 1
        if arguments.command == "waits":
            return 0 if waits.check(arguments.names, _baseline(arguments), arguments.repeats, arguments.limit) else 1
        if arguments.command == "proofs":
            agree = not arguments.folder or proofs.check_corpus(arguments.folder, arguments.seed)
            return 0 if proofs.check_planted(arguments.count, arguments.seed) and agree else 1
        if arguments.command == "exact":
            return 0 if _exact(arguments) else 1
        if arguments.command == "paths":
            paths.report(arguments.limit)
        elif arguments.command == "fem":
            finite_elements.report(arguments.limit)
        elif arguments.command == "scaling":
            _scaling(arguments)
        else:
            _speed(arguments)
    except (homsynth.InputError, NoMeasurementError) as error:
        parser.exit(2, f"Error: {error}\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
