"""Refuse a chain of links that does not have exactly one freedom, moved by its driver.

Gruebler's count misses an overconstrained part beside a loose one. The rank of the loop equations at random dimensions
does not, and its null spaces say which joints and links are at fault.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from homsynth._errors import InputError
from homsynth.linkages.joints import GROUND, Joint, link_names, spanning_tree
from homsynth.linkages.loops import LoopEquations
from homsynth.numerics.arrays import Floats
from homsynth.numerics.factors import null_space

_ROUNDING = 1e-9


def require_one_freedom(joints: Sequence[Joint], driver: str, body: str) -> None:
    _check(tuple(Joint(joint.name, joint.type, joint.links, (0.0, 0.0)) for joint in joints), driver, body)


@lru_cache(maxsize=64)  # a search builds thousands of linkages of one topology
def _check(topology: tuple[Joint, ...], driver_name: str, body: str) -> None:
    _require_closed_chain(topology)
    draws = np.random.default_rng(0).uniform(-1, 1, (len(topology), 3)).tolist()
    joints = [replace(joint, at=(x, y), angle=angle) for joint, (x, y, angle) in zip(topology, draws, strict=True)]
    driver = next(joint for joint in joints if joint.name == driver_name)
    if not driver.slides and driver.other(GROUND) in spanning_tree([joint for joint in joints if joint.slides]):
        raise InputError(f"linkage: the driver {driver_name} cannot turn, because slides tie its link to the ground.")
    equations = LoopEquations(joints, driver)
    rates = equations.coefficients * np.where(equations.is_angle, 1j, 1)
    jacobian = np.vstack([rates.real, rates.imag])
    motions, stresses = null_space(jacobian, _ROUNDING), null_space(jacobian.T, _ROUNDING)

    freedoms, moving = motions.shape[1], _moving_links(equations, motions)
    if stresses.size:
        forces = np.hstack([equations.cycles.T @ part for part in np.split(stresses, 2)])
        strained = [joint.name for joint, force in zip(joints, forces, strict=True) if np.abs(force).max() > _ROUNDING]
        rest = f"{_listed('link', moving)} can move in {_freedoms(freedoms)}" if freedoms else "nothing can move"
        raise InputError(
            f"linkage: the mobility is wrong: {_listed('joint', strained)} overconstrain a rigid part, and {rest}. "
            "A linkage needs one freedom and no redundant joint or link."
        )
    if freedoms != 1:
        remedy = "Add a joint or remove a link." if freedoms else "It is a rigid structure."
        raise InputError(
            f"linkage: its mobility must be 1, but {len(link_names(joints))} links and {len(joints)} joints leave it "
            f"{_freedoms(freedoms)}. {remedy}"
        )
    if abs(motions[0, 0]) <= _ROUNDING:
        raise InputError(
            f"linkage: the driver {driver_name} is locked in a rigid part, and the one freedom is that of "
            f"{_listed('link', moving)}."
        )
    if body not in moving:
        raise InputError(f"linkage: the body {body} cannot move. Choose one of {_listed('link', moving)}.")


def _require_closed_chain(joints: Sequence[Joint]) -> None:
    counts = Counter(link for joint in joints for link in joint.links)
    connected = spanning_tree(joints)
    if apart := [link for link in counts if link != GROUND and link not in connected]:
        raise InputError(
            f"linkage: no chain of joints ties {_listed('link', apart)} to the ground: that part is loose."
        )
    for link in sorted(counts, key=GROUND.__eq__):
        if counts[link] == 1:
            name = next(joint.name for joint in joints if link in joint.links)
            whole = "the whole linkage" if link == GROUND else f"the link {link}"
            raise InputError(f"linkage: {whole} hangs loose from the joint {name}. Each link needs two joints or more.")


def _moving_links(equations: LoopEquations, motions: Floats) -> list[str]:
    rates = np.abs(equations.joint_values(motions)).sum(axis=1)
    held = spanning_tree([joint for joint, rate in zip(equations.joints, rates, strict=True) if rate <= _ROUNDING])
    return [link for link in link_names(equations.joints)[1:] if link not in held]


def _listed(noun: str, names: Iterable[str]) -> str:
    *others, last = names
    return f"the {noun}s {', '.join(others)} and {last}" if others else f"the {noun} {last}"


def _freedoms(count: int) -> str:
    return {0: "no freedom", 1: "1 freedom"}.get(count, f"{count} freedoms")
