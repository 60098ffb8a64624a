"""What bistable synthesis returns. Angles are radians."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, ClassVar

from homsynth.display.notebook import Data
from homsynth.linkages.planar import Pose
from homsynth.parts.designs import BistableDesign
from homsynth.problems.bistable.exact_search.result import ExactSearch
from homsynth.problems.bistable.sizing import FlexureSizing
from homsynth.problems.shared.results import PlanarResult
from homsynth.problems.shared.torque_fit import TorqueFit, fit_data
from homsynth.reports.export.sheets import LoadedAnswer, Sheet, Tables
from homsynth.reports.fourbars import in_degrees, verdict_lines
from homsynth.reports.layout import Section, counted, number, paragraph
from homsynth.reports.parts import PART_CAVEATS, part_lines
from homsynth.reports.scene.model import Scene
from homsynth.reports.springs import bistable_data, bistable_lines
from homsynth.solving.result import PathCounts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from homsynth.parts.making import Advice

_CONVENTIONS = (
    "Angles are degrees, and poses count from 1. Ground pivots are in the fixed frame, and moving pivots "
    "in the coupler's. Dyad 1 is the crank, with spring 1 at its tip."
)


class BistableSynthesis(PlanarResult[BistableDesign]):
    """What the answer for one choice shares with an exploration of many."""

    poses: tuple[Pose, ...]
    torque_fit: TorqueFit | None
    sizing: FlexureSizing | None
    advice: "Advice | None"

    def _headline(self) -> str:
        return " ".join([self._count(), *self._about_parts()])

    def _count(self) -> str:
        return super()._headline()

    def _about_parts(self) -> list[str]:
        if made := sum(bool(design.part) for design in self.designs):
            return [f"{counted(made, 'part')} {'works' if made == 1 else 'work'}."]
        return ["No part works."] if self.advice else []

    def _listing(self) -> list[str]:
        return [*super()._listing(), *([self.advice.message] if self.advice else [])]

    def _opening(self) -> list[Section]:
        """What a designer looks for first: the best part, or why there is none."""
        if self.designs and (part := self.designs[0].part):
            return [["Design 1 as a part", *part_lines(part)], paragraph(PART_CAVEATS)]
        return [paragraph(self.advice.message)] if self.advice else []

    def _take_tables(self, answer: LoadedAnswer) -> Tables:
        """A part's polygons would fill thousands of columns, and its drawings hold them."""
        for part in filter(None, (design["part"] for design in answer["designs"])):
            del part["outline"], part["holes"], part["anchors"]
        return {}

    @property
    def _length_unit(self) -> str | None:
        return self.sizing.length_unit if self.sizing else None

    def _scene(self, design: BistableDesign) -> Scene:
        from homsynth.reports.scene.fourbars import fourbar_scene

        return fourbar_scene(design, self.poses)

    def _sheet(self, design: BistableDesign) -> Sheet:
        from homsynth.reports.export.fourbars import fourbar_sheet

        return fourbar_sheet(design, self.poses)

    def _draw_task(self, ax: "Axes") -> None:
        from homsynth.reports.scene.plot import draw_poses

        draw_poses(ax, self.poses)

    def _design_sections(self) -> list[Section]:
        return [bistable_lines(index, design) for index, design in enumerate(self.designs, start=1)]

    def _conventions(self) -> list[str]:
        if (sizing := self.sizing) is None:
            return paragraph(_CONVENTIONS)
        unit = sizing.length_unit
        return paragraph(
            f"{_CONVENTIONS} The plate is of {sizing.material}, "
            f"{number(sizing.thickness)} {unit} thick. A safety factor of {number(sizing.safety_factor)} allows "
            f"{number(sizing.allowed_stress)} MPa. Lengths are in {unit}, and the torques and energies of designs with "
            f"flexures in N {unit}. A design's own figures are those of rigid links and springs, and its table of "
            "flexures is an estimate for short strips. Only a part has been verified."
        )

    def _run_data(self) -> Data:
        sizing = self.sizing
        return {
            "paths": asdict(self.paths),
            "seed": self.seed,
            "torque_fit": self.torque_fit and fit_data(self.torque_fit),
            "advice": self.advice and asdict(self.advice),
            "sizing": None
            if sizing is None
            else {
                **asdict(sizing),
                "min_width": sizing.least_width,
                "allowed_stress": sizing.allowed_stress,
                "clearance": sizing.least_gap,
                "pin_diameter": sizing.hole_diameter,
            },
        }


@dataclass(frozen=True)
class BistableResult(BistableSynthesis):
    """Every design for a bistable task, usable ones first, with all that is needed to judge and repeat the run.

    Attributes:
        poses: The task's.
        total_degree: Of the polynomials that were solved.
        nonsingular_roots: How many the polynomials have.
        real_roots: How many of those are real.
        torque_fit: The polynomial stand-in for a spring's torque. None where the designs come from a search, as for
            two poses or for a part in one piece.
        exact_search: With `certify`, whether a design can be missing: `complete`, `solutions` (spring 2's two
            deflections), `undecided` (a range of each) and `verdict`.
        sizing: What the flexures were sized for, if they were.
        advice: If no part works: the `limit` that binds, the `changes` that give a part, and a `message`.
    """

    kind: ClassVar[str] = "bistable"

    poses: tuple[Pose, ...]
    designs: tuple[BistableDesign, ...]
    total_degree: int
    nonsingular_roots: int
    real_roots: int
    paths: PathCounts
    seed: int
    torque_fit: TorqueFit | None
    warnings: tuple[str, ...] = ()
    exact_search: ExactSearch | None = None
    sizing: FlexureSizing | None = None
    advice: "Advice | None" = None

    def _listing(self) -> list[str]:
        return [*super()._listing(), *([str(self.exact_search)] if self.exact_search else [])]

    def _sections(self) -> list[Section]:
        designs = [verdict_lines(self.designs), *self._design_sections(), self._conventions()] if self.designs else []
        return [*self._opening(), *designs, _account(self)]

    def _data(self) -> Data:
        return {
            "designs": [bistable_data(design) for design in self.designs],
            "total_degree": self.total_degree,
            "roots": {"nonsingular": self.nonsingular_roots, "real": self.real_roots},
            "exact_search": _search_data(self),
            **self._run_data(),
        }


def _account(result: BistableResult) -> list[str]:
    if result.torque_fit is None:
        return [f"These are the best designs that a search found, among infinitely many; seed {result.seed}."]
    return [
        f"Total degree {result.total_degree}; seed {result.seed}.",
        f"{result.paths}.",
        f"{counted(result.nonsingular_roots, 'nonsingular root')}; {counted(result.real_roots, 'real root')}.",
        f"Torque fit: {result.torque_fit}.",
        *(paragraph(str(result.exact_search)) if result.exact_search else []),
    ]


def _search_data(result: BistableResult) -> Data | None:
    if (search := result.exact_search) is None:
        return None
    return {
        "complete": search.complete,
        "solutions": [in_degrees(column) for column in search.solutions.T],
        "undecided": [[in_degrees(side) for side in box] for box in search.undecided],
        "verdict": str(search),
    }
