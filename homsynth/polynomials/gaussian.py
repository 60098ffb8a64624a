"""Exact complex numbers with rational parts, the coefficients of every system."""

import math
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Integral, Rational
from typing import Any

from flint import fmpq

from homsynth._errors import InputError


class Gaussian:
    """real + i imag, exactly."""

    __slots__ = ("imag", "real")

    def __init__(self, real: fmpq, imag: fmpq = fmpq(0)) -> None:  # noqa: B008 - fmpq is immutable
        self.real = real
        self.imag = imag

    def __add__(self, other: "Gaussian") -> "Gaussian":
        return Gaussian(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: "Gaussian") -> "Gaussian":
        if not other.imag:
            return Gaussian(self.real * other.real, self.imag * other.real)
        return Gaussian(
            self.real * other.real - self.imag * other.imag, self.real * other.imag + self.imag * other.real
        )

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Gaussian) and self.real == other.real and self.imag == other.imag

    def __repr__(self) -> str:
        return f"Gaussian({self.real}, {self.imag})"

    def reciprocal(self) -> "Gaussian":
        square = self.real**2 + self.imag**2
        return Gaussian(self.real / square, -self.imag / square)

    def log2_size(self) -> float:
        """log2 of the larger part, for numbers of any size except zero."""
        larger = max(abs(self.real), abs(self.imag)) if self.imag else self.real
        return math.log2(abs(int(larger.p))) - math.log2(int(larger.q))

    def to_doubles(self, power_of_two: int = 0) -> tuple[complex, complex]:
        """This number times 2^power_of_two, as the nearest double and what that leaves over."""
        real, real_rest = _split(self.real, power_of_two)
        imag, imag_rest = _split(self.imag, power_of_two) if self.imag else (0.0, 0.0)
        return complex(real, imag), complex(real_rest, imag_rest)


ZERO = Gaussian(fmpq(0))
ONE = Gaussian(fmpq(1))


def _split(value: fmpq, power_of_two: int) -> tuple[float, float]:
    p, q = int(value.p) << max(power_of_two, 0), int(value.q) << max(-power_of_two, 0)
    nearest = p / q
    numerator, denominator = nearest.as_integer_ratio()
    return nearest, (p * denominator - numerator * q) / (q * denominator)


def exact_real(value: Any) -> fmpq:
    """A float counts as the shortest decimal that prints it, which is the number that its author typed."""
    if isinstance(value, Integral):
        return fmpq(int(value))
    if isinstance(value, Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    decimal = value if isinstance(value, Decimal) else Decimal(repr(float(value)))
    if not decimal.is_finite():
        raise InputError(f"A coefficient or parameter is {value}; it must be a finite number.")
    return fmpq(*decimal.as_integer_ratio())


def is_plain_number(value: Any) -> bool:
    """Whether it is one of Python's or numpy's own numbers, and not sympy's or mpmath's."""
    is_builtin = isinstance(value, int | float | complex | Fraction | Decimal)
    return is_builtin or (isinstance(value, Complex) and hasattr(value, "dtype"))


def exact_number(value: Any) -> Gaussian:
    """The exact value of a plain number."""
    return Gaussian(exact_real(value.real), exact_real(value.imag) if value.imag else ZERO.imag)
