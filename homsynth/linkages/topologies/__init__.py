"""One module for each topology whose motion has a closed form. Any other linkage is traced."""

from collections.abc import Callable

from homsynth.linkages.kinematics import Kinematics
from homsynth.linkages.motion import DegenerateError, LinkageMotion
from homsynth.linkages.topologies import four_bar, slider_crank, watt

_CLOSED_FORMS: tuple[Callable[[Kinematics], LinkageMotion | None], ...] = (
    four_bar.closed_form,
    slider_crank.closed_form,
    watt.closed_form,
)


def motion_of(kinematics: Kinematics) -> LinkageMotion:
    """The motion on which a linkage stands.

    Raises:
        DegenerateError: Its dimensions lock it, or give it a second freedom.
    """
    if kinematics.spinning_links:
        raise DegenerateError(f"the {kinematics.spinning_links[0]} link has no length")
    for closed_form in _CLOSED_FORMS:
        # At a change point a closed form turns back, as at a dead point, where a real linkage would go straight on.
        if (motion := closed_form(kinematics)) and motion.is_regular:
            return motion
    from homsynth.linkages.traced import TracedMotion  # Most tasks never need the tracer.

    return TracedMotion.standing(kinematics)
