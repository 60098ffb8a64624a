"""Read the parameters' values of many members, and round them to double-double all at once."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from homsynth._errors import InputError
from homsynth.polynomials.containers import ordered_values
from homsynth.polynomials.system import System, parameter_values
from homsynth.solving.families.segments import exact_value

Values = Mapping[Any, Any] | Sequence[Any]
"""Parameter values: by symbol or name, or in the order of the parameters."""

_DOUBLES = frozenset({float, complex, np.float64, np.complex128})
_INTEGERS = frozenset({int, np.int64})
_POWERS_OF_TEN = np.array([float(10**k) for k in range(23)])
"""All that doubles hold exactly."""
_CLOSE_CALL = 1e-9


def ordered_members(system: System, targets: Iterable[Values]) -> list[list[Any]]:
    """Each member's values in the order of the parameters. Dicts with the keys of the one before are not read again."""
    members, count = [], len(system.parameters)
    keys: list[Any] = []
    order: list[Any] = []
    for values in targets:
        is_row = type(values) in (list, tuple) or (type(values) is np.ndarray and values.ndim == 1)
        if is_row and len(values) == count:
            members.append(list(values))
        elif type(values) is dict and keys and list(values) == keys:
            members.append([values[key] for key in order])
        else:
            members.append(_ordered(system, values))
            if type(values) is dict and not any(getattr(key, "is_Matrix", False) for key in values):
                keys, order = list(values), parameter_values(system, {key: key for key in values})
    return members


def _ordered(system: System, values: Values) -> list[Any]:
    if isinstance(values, Mapping):
        return parameter_values(system, values)
    listed = ordered_values(values, system.parameters, "The parameters' values")
    if len(listed) != len(system.parameters):
        raise InputError(f"Expected values for {', '.join(system.parameters)}, but got {len(listed)} values.")
    return listed


def double_doubles(members: list[list[Any]]) -> NDArray[np.complex128]:
    """By member and parameter, the nearest double and what that leaves over of the exact value."""
    values = [value for member in members for value in member]
    doubles = np.array(
        [v if type(v) in _DOUBLES or (type(v) in _INTEGERS and abs(v) < 2**53) else np.nan for v in values], complex
    )
    parts = np.column_stack([doubles + 0.0, decimal_remainders(doubles.view(float)).view(complex)])
    for k in np.flatnonzero(np.isnan(parts[:, 1])).tolist():
        exact = exact_value(values[k])
        if exact and abs(exact.log2_size()) > 900:
            raise InputError("A parameter's value is beyond the range of floating point.")
        parts[k] = exact.to_doubles()
    return parts.reshape(len(members), -1, 2)


def decimal_remainders(doubles: NDArray[np.float64]) -> NDArray[np.float64]:
    """The shortest decimal that prints each double, less the double. NaN where only exact arithmetic can tell.

    It is the first of the nearest decimals with 15, 16 and 17 digits that lies within half a unit in the last place.
    Decimals of 15 digits are further apart than doubles, so any shorter one is found among them.
    """
    remainders, sizes = np.where(doubles == 0, 0.0, np.nan), np.abs(doubles)
    rows = np.flatnonzero((sizes >= 1e-6) & (sizes < 1e15))
    places = 14 - np.floor(np.log10(sizes[rows])).astype(np.int64)
    for digits in (15, 16, 17):
        scales = _POWERS_OF_TEN[places.clip(0, len(_POWERS_OF_TEN) - 1)]
        high, low = _exact_product(doubles[rows], scales)
        gaps = np.rint(high) - high
        gaps = (gaps - np.rint(gaps - low)) - low
        excess = np.abs(gaps) / (0.5 * np.spacing(sizes[rows]) * scales) - 1
        # The logarithm may have miscounted the digits, two decimals may tie, and doubles are denser below a power of 2.
        is_clear = (np.abs(high) >= 10.0 ** (digits - 1)) & (np.abs(high) < 10.0**digits)
        is_clear &= (np.abs(excess) > _CLOSE_CALL) & (np.abs(gaps) < 0.5 - _CLOSE_CALL)
        is_clear &= (gaps == 0) | (np.abs(np.frexp(doubles[rows])[0]) != 0.5)
        found, longer = is_clear & (excess < 0), is_clear & (excess > 0)
        remainders[rows[found]] = gaps[found] / scales[found]
        rows, places = rows[longer], places[longer] + 1
    return remainders


def _exact_product(a: NDArray, b: NDArray) -> tuple[NDArray, NDArray]:
    """The rounded product and its error, after Dekker, "A floating-point technique for extending the available
    precision" (1971)."""
    a_head, b_head = (x * (2**27 + 1) - (x * (2**27 + 1) - x) for x in (a, b))
    a_tail, b_tail, product = a - a_head, b - b_head, a * b
    return product, ((a_head * b_head - product) + a_head * b_tail + a_tail * b_head) + a_tail * b_tail
