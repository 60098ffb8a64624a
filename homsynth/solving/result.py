"""What a solve returns, and the base of every result."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Protocol, Self

from homsynth.display.matplotlib_backend import import_matplotlib
from homsynth.display.notebook import MOST_ROWS, Data, tables_html
from homsynth.display.picture import new_axes
from homsynth.solving.unknowns import NoSuchUnknown, Unknowns

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

_SHOWN = 20


@dataclass(frozen=True)
class RootBounds:
    """Upper bounds on the isolated roots, with multiplicity.

    Attributes:
        total_degree: The product of the degrees.
        glp: The roots of a general linear product, whose structure is found by a heuristic.
        mixed_volume: Of the monomials as written, so it bounds only the roots that have no zero coordinate.
    """

    total_degree: int
    glp: int
    mixed_volume: int

    def __str__(self) -> str:
        return f"total degree  {self.total_degree}\nGLP bound     {self.glp}\nmixed volume  {self.mixed_volume}"


@dataclass(frozen=True)
class PathCounts:
    """How the tracked paths ended. The last four add up to the first.

    Attributes:
        tracked: All paths.
        nonsingular: Those that end on a nonsingular root.
        singular: Those that end on a multiple root, or on a curve or larger set of roots.
        diverged: Those that go to infinity, or to a point that is no root of the system as it was given.
        failed: Those whose end is not known, so that roots may be missing.
    """

    tracked: int = 0
    nonsingular: int = 0
    singular: int = 0
    diverged: int = 0
    failed: int = 0

    def __add__(self, other: "PathCounts") -> "PathCounts":
        return PathCounts(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    def __str__(self) -> str:
        return (
            f"{self.tracked} path{'' if self.tracked == 1 else 's'}: {self.nonsingular} nonsingular, "
            f"{self.singular} singular, {self.diverged} diverged, {self.failed} failed"
        )


@dataclass(frozen=True)
class PathRecord:
    """How one path ended, and why.

    Attributes:
        index: The path's number, from 0.
        outcome: The count of `PathCounts` that it is in: "nonsingular", "singular", "diverged" or "failed".
        reason: For a root, "simple", "multiple", "not isolated" or "undecided". For a path that diverged, "infinity",
            "not a root", "rounding" or "not needed". For one that failed, "lost", "jumped", "near infinity" or
            "miscount". The manual's page on solving explains each.
        point: Its end, if that is finite and known.
        solution_index: The place of its root in the result's `solutions`, if it has one there.
    """

    index: int
    outcome: str
    reason: str
    point: tuple[complex, ...] | None = None
    solution_index: int | None = None


class Result(ABC):
    """The base of every answer. Its subclasses are frozen dataclasses.

    The views begin with an underscore because they are for homsynth's own reports, and not part of the public API.

    Attributes:
        kind: The name of the problem that was solved.
        paths: How the tracked paths ended. All counts are 0 where no homotopy was needed.
        seed: Of the random choices, or None if the kind makes none.
        warnings: What may be wrong with the input or the answer.
    """

    kind: ClassVar[str]
    paths: PathCounts
    seed: int | None
    warnings: tuple[str, ...]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the result's main picture, and return its axes.

        Args:
            ax: The matplotlib axes to draw on. By default they are those of a new figure.
        """
        import_matplotlib()
        ax = ax or new_axes()
        self._draw(ax)
        return ax

    @abstractmethod
    def _draw(self, ax: "Axes") -> None:
        """The main picture. The module that draws it is imported in here, since it loads matplotlib."""

    @abstractmethod
    def _data(self) -> Data:
        """What was found, with angles in degrees. It fills a notebook's tables, and is a task's JSON answer."""

    @property
    def _may_be_incomplete(self) -> bool:
        """For the command's exit status."""
        return bool(self.paths.failed)

    def _repr_html_(self) -> str:
        return tables_html(self.kind, self._data(), self.warnings)

    def _summary(self, *lines: str) -> str:
        """For `print`: the lines, and then the warnings."""
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    def _warned(self, *first: str) -> Self:
        """A copy with more warnings, ahead of its own."""
        return replace(self, warnings=(*first, *self.warnings))  # type: ignore[type-var]


@dataclass(frozen=True)
class Solution:
    """One distinct root.

    `solution[x]` is the coordinate of an unknown, given as in the equations or by its name. It is a float if the root
    is real, and complex otherwise. A matrix of unknowns gives an array. Any other key raises an `InputError` that is a
    `KeyError` too.

    Attributes:
        point: Complex coordinates, in the order of the result's `variables`. A part that is zero within the root's own
            error is exactly 0.
        real: Whether it is real, judged from the accuracy that this root attained.
        singular: Whether the Jacobian is singular there, judged likewise.
        multiplicity: 1 for a nonsingular root. Unless it is `isolated`, only a count of paths.
        isolated: True only when established. Otherwise, unless `undecided` is set, the point is a sample of a curve or
            a larger set of roots.
        accuracy: The estimated error of `point`, relative to the size of each coordinate.
        condition: How many times a relative change of the coefficients is magnified in the root.
        certified: Whether it was proved. None unless a proof was asked for.
        precise_point: The root as mpmath numbers, when `digits` were asked for or doubles were too few to find it.
        undecided: What could not be established. Then `isolated` is false, and `multiplicity` is the count of paths.
        admissible: Whether it meets the assumptions of its symbols, or None if too few of its digits are known to say.
    """

    point: tuple[complex, ...]
    real: bool
    singular: bool
    multiplicity: int
    isolated: bool = True
    accuracy: float = 0.0
    condition: float = 1.0
    certified: bool | None = None
    precise_point: tuple[Any, ...] | None = None
    undecided: str | None = None
    admissible: bool | None = field(default=True, compare=False, kw_only=True)
    _paths: tuple[int, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    """Those that end here, if paths are recorded."""

    _unknowns: ClassVar[Unknowns | None] = None
    """The result that takes it in sets this. It is no field, so that `asdict` and `astuple` hold plain data."""
    __iter__ = None  # Python would otherwise iterate through `__getitem__`.

    def __getitem__(self, unknown: Any) -> Any:
        if getattr(unknown, "is_Matrix", False):
            import numpy as np

            return np.array([[self[unknown[i, j]] for j in range(unknown.cols)] for i in range(unknown.rows)])
        value = self.point[self._named().place(unknown)]
        return value.real if self.real else value

    def as_dict(self, unknowns: Iterable[Any] | None = None) -> dict[Any, Any]:
        """The coordinates by unknown, as floats if the root is real. `expression.subs` takes it.

        Args:
            unknowns: The keys that you want, such as `result.variables` for names. By default they are the equations'
                own sympy symbols, or names if the system or family came from text or a file.
        """
        if unknowns is None:
            return {key: x.real if self.real else x for key, x in zip(self._named().keys, self.point, strict=True)}
        is_one = isinstance(unknowns, str) or (not hasattr(unknowns, "__iter__") and not hasattr(unknowns, "__len__"))
        return {key: self[key] for key in ([unknowns] if is_one else unknowns)}

    def _named(self) -> Unknowns:
        if self._unknowns is None:
            raise NoSuchUnknown("This solution belongs to no result, so its coordinates have no names. Use `point`.")
        return self._unknowns

    def _in(self, unknowns: Unknowns) -> "Solution":
        """One that already belongs to another result is copied, so that it does not change there."""
        if self._unknowns is unknowns:
            return self
        named = self if self._unknowns is None else object.__new__(type(self))  # `copy` takes five times as long.
        vars(named).update(vars(self), _unknowns=unknowns)
        return named

    def __str__(self) -> str:
        text = ", ".join(f"{x.real if self.real else x:.10g}" for x in self.point)
        if self.undecided:
            return f"({text}), undecided {self.undecided}"
        if not self.isolated:
            return f"({text}), not isolated"
        return f"({text}), multiplicity {self.multiplicity}" if self.singular else f"({text})"


def _nature(root: Solution) -> str:
    if not root.isolated:
        return "undecided" if root.undecided else "not isolated"
    return "multiple" if root.singular else "simple"


class _Table(Protocol):
    """The same roots, as an array and as objects."""

    @property
    def points(self) -> "NDArray[np.complex128]": ...

    @property
    def solutions(self) -> tuple[Solution, ...]: ...


@dataclass(frozen=True, repr=False)
class SolveResult(Result):
    """The distinct roots of a system, real ones first, with all that is needed to judge and repeat the run.

    Attributes:
        variables: The unknowns' names.
        solutions: Each distinct root once: real ones first, then nonsingular ones.
        start: The kind of start system that was used, or "newton" if Newton's method alone found all the roots.
        complete: Whether the certified roots reach a proven bound, so that no isolated root is missing. None without
            `certify`.
        steps: The predictor-corrector steps of all paths together.
        rounding_roots: Far roots that exist only because coefficients were rounded. They are not among the `solutions`.
        other_components: Whether there are curves or larger sets of roots: "found", which a warning repeats; "none"; or
            "not searched", when this run settles neither. `decompose` finds and describes them.
    """

    kind: ClassVar[str] = "roots"

    variables: tuple[str, ...]
    solutions: tuple[Solution, ...]
    paths: PathCounts
    start: str
    seed: int
    warnings: tuple[str, ...] = ()
    complete: bool | None = None
    steps: int = field(default=0, compare=False)
    rounding_roots: tuple[Solution, ...] = ()
    other_components: Literal["none", "found", "not searched"] = "not searched"
    _unknowns: Unknowns | None = field(default=None, compare=False, kw_only=True)
    _records: tuple[PathRecord, ...] | None = field(default=None, compare=False, kw_only=True)
    """As the paths ended, before they are tied to the solutions."""

    _rows: ClassVar[tuple[_Table, slice] | None] = None
    """Where a member of a sweep has its roots. Its `solutions` are made from them when they are first read."""

    def __post_init__(self) -> None:
        unknowns = self._unknowns or Unknowns(self.variables)
        if unknowns.names != self.variables:
            unknowns = Unknowns(self.variables, unknowns.symbols)
        object.__setattr__(self, "_unknowns", unknowns)
        for name in ("solutions", "rounding_roots"):
            if any(root._unknowns is not unknowns for root in getattr(self, name)):
                object.__setattr__(self, name, tuple(root._in(unknowns) for root in getattr(self, name)))

    def _with_rows(self, table: _Table, rows: slice, warnings: tuple[str, ...]) -> "SolveResult":
        """A copy whose solutions are those of a table, which has the same unknowns."""
        result, fields = object.__new__(SolveResult), vars(self).copy()
        del fields["solutions"]
        fields["_rows"], fields["warnings"] = (table, rows), warnings
        object.__setattr__(result, "__dict__", fields)
        return result

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_rows"} | {"solutions": self.solutions}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()  # An older pickle's solutions do not know their unknowns.

    @property
    def points(self) -> "NDArray[np.complex128]":
        """A complex array with a row for each of the `solutions`, and a column for each of the `variables`."""
        if self._rows:
            return self._rows[0].points[self._rows[1]].copy()

        import numpy as np

        shape = len(self.solutions), len(self.variables)
        return np.array([solution.point for solution in self.solutions], complex).reshape(shape)

    @property
    def admissible_solutions(self) -> tuple[Solution, ...]:
        """The solutions that meet their symbols' assumptions, such as `positive` or `integer`."""
        return tuple(solution for solution in self.solutions if solution.admissible)

    @cached_property
    def path_records(self) -> tuple[PathRecord, ...] | None:
        """One for each tracked path, in their order. None unless `record_paths` was set."""
        if self._records is None:
            return None
        roots = {path: (k, root) for k, root in enumerate(self.solutions) for path in root._paths}
        far = {path: root for root in self.rounding_roots for path in root._paths}

        def tied(record: PathRecord) -> PathRecord:
            if record.index in far:
                return PathRecord(record.index, "diverged", "rounding", far[record.index].point)
            if record.index not in roots:
                is_dropped = record.outcome in ("nonsingular", "singular")
                return replace(record, outcome="diverged", reason="not a root") if is_dropped else record
            k, root = roots[record.index]
            reason = record.reason if record.outcome == "failed" else _nature(root)
            return PathRecord(record.index, record.outcome, reason, root.point, k)

        return tuple(map(tied, self._records))

    @property
    def real_solutions(self) -> tuple[Solution, ...]:
        """The solutions that are real."""
        return tuple([solution for solution in self.solutions if solution.real])

    @property
    def nonsingular_solutions(self) -> tuple[Solution, ...]:
        """The solutions that are not singular."""
        return tuple(solution for solution in self.solutions if not solution.singular)

    def __repr__(self) -> str:
        head = f"{len(self.solutions)} solutions in ({', '.join(self.variables)}), {len(self.real_solutions)} real"
        lines = [f"{head}; {self.paths}", *(f"  {solution}" for solution in self.solutions[:_SHOWN])]
        if len(self.solutions) > _SHOWN:
            lines.append(f"  and {len(self.solutions) - _SHOWN} more")
        if self.rounding_roots:
            lines.append(f"  Not counted: {len(self.rounding_roots)} far out that only rounding creates.")
        if self.complete:
            lines.append("The list is proved complete.")
        return self._summary(*lines)

    def _draw(self, ax: "Axes") -> None:
        from homsynth.solving.root_figure import draw_roots

        roots = self.solutions
        draw_roots(ax, self.variables, [x.point for x in roots], [x.real for x in roots], [x.singular for x in roots])

    def _data(self) -> Data:
        solutions = [
            {f"{name} =": x.real if root.real else x for name, x in zip(self.variables, root.point, strict=True)}
            | {key: getattr(root, key) for key in ("real", "multiplicity", "isolated", "certified")}
            for root in self.solutions[:MOST_ROWS]
        ]
        return {"solutions": solutions, "found": len(self.solutions), "paths": str(self.paths), "seed": self.seed}


class _UnreadSolutions:
    """Python asks this only while a result has no `solutions` of its own."""

    def __get__(self, result: SolveResult | None, owner: type) -> tuple[Solution, ...]:
        if result is None or result._rows is None:
            raise AttributeError("solutions")
        table, rows = result._rows
        solutions = vars(result)["solutions"] = table.solutions[rows]
        return solutions


SolveResult.solutions = _UnreadSolutions()  # type: ignore[assignment]  # In the class, it would be a default.
