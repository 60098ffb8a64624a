"""Expand equations that are written for sympy without loading it, which takes longer than most tasks take to solve.

A statement is a function whose first argument is `sp`, and which uses only `sp.symbols`, `sp.Rational`, `sp.I` and
arithmetic. Given sympy, it returns sympy's expressions. `stated_system` gives it a stand-in, and gets the very system
that `System.from_sympy` makes of those.
"""

import operator
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from numbers import Rational
from types import SimpleNamespace
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeAlias

from flint import fmpq_mpoly

from homsynth.polynomials.expansion import Ring
from homsynth.polynomials.gaussian import exact_real
from homsynth.polynomials.system import System

Algebra: TypeAlias = Any
"""The module sympy, or its stand-in."""

_Arguments = ParamSpec("_Arguments")
_RANGE = re.compile(r"(\w+?)\(?(\d+):(\d+)\)?")


class Equations(NamedTuple):
    """What a statement returns: the arguments of `System.from_sympy`."""

    polynomials: Sequence[Any]
    unknowns: Sequence[Any]
    parameters: Sequence[Any] = ()


def stated_system(
    statement: Callable[Concatenate[Algebra, _Arguments], Equations],
    *arguments: _Arguments.args,
    **keywords: _Arguments.kwargs,
) -> System:
    equations = statement(_STAND_IN, *arguments, **keywords)
    symbols = [*equations.unknowns, *equations.parameters]
    ring = Ring(len(symbols))
    known = dict(zip([*symbols, _STAND_IN.I], [*ring.symbols, ring.imaginary_unit], strict=True))

    def expanded(node: "_Expression | Rational") -> fmpq_mpoly:
        if not isinstance(node, _Expression):
            return ring.constant(exact_real(node))
        if node not in known:
            known[node] = node.expand(expanded)
        return known[node]

    return System(
        tuple(symbol.name for symbol in equations.unknowns),
        tuple(ring.terms(expanded(polynomial)) for polynomial in equations.polynomials),
        tuple(symbol.name for symbol in equations.parameters),
    )


def _arithmetic(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Callable[[Any, Any], Any]:
    def method(self: "_Expression", other: object) -> Any:
        if not isinstance(other, _Expression | Rational):  # An array knows what to do, and a float is not exact.
            return NotImplemented
        left, right = (other, self) if reflected else (self, other)
        return _Expression(lambda expanded: operation(expanded(left), expanded(right)))

    return method


class _Expression:
    """Its expansion is put off, because FLINT must know all the symbols first."""

    def __init__(self, expand: Callable[[Callable[[Any], fmpq_mpoly]], fmpq_mpoly]) -> None:
        self.expand = expand

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, reflected=True)
    __truediv__ = _arithmetic(operator.truediv)

    def __neg__(self) -> "_Expression":
        return _Expression(lambda expanded: -expanded(self))

    def __pow__(self, exponent: int) -> "_Expression":
        return _Expression(lambda expanded: expanded(self) ** exponent)


class _Symbol(_Expression):
    """As in sympy, two symbols of one name are the same."""

    def __init__(self, name: str) -> None:
        super().__init__(self._refuse)
        self.name = name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Symbol) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    def _refuse(self, _expanded: object) -> fmpq_mpoly:
        raise ValueError(f"{self.name} is in the equations, but is neither an unknown nor a parameter.")


def _symbols(names: str) -> _Symbol | tuple[_Symbol, ...]:
    """Names are parted by spaces. Both "x1:3" and "x(1:3)" stand for "x1 x2"."""
    symbols = []
    for word in names.split():
        numbered = _RANGE.fullmatch(word)
        each = [f"{numbered[1]}{k}" for k in range(int(numbered[2]), int(numbered[3]))] if numbered else [word]
        symbols += [_Symbol(name) for name in each]
    return symbols[0] if len(symbols) == 1 and ":" not in names else tuple(symbols)


_STAND_IN = SimpleNamespace(symbols=_symbols, Rational=Fraction, I=_Symbol("the imaginary unit"))
