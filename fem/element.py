"""The contract that an element meets."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numba import types

from tekkin.fem.compiled import MATRIX, VECTOR, Array, Indices, Kernel
from tekkin.fem.errors import ModelWarning
from tekkin.fem.law import Law
from tekkin.fem.units import Units


class Cell(NamedTuple):
    """One element of a group, as its kernel sees it. DOFs run node by node, in the order of `dofs`."""

    xy: Array  # nodes by 2
    constants: Array  # its row of `Element.constants`
    u: Array  # displacements since the element was added
    load: Array  # the present value of each of `Element.loads`
    old: Array  # committed state, all zero at first; never written
    new: Array  # trial state; arrives holding the last trial, which may serve as a first guess
    force: Array  # resisting forces less the element's own loads; arrives zeroed
    stiffness: Array  # d force / d u; arrives zeroed
    output: Array  # `Element.outputs`, one after another
    secant: bool  # Newton is struggling: a positive stiffness is more use than the exact tangent


_CELL = types.NamedTuple([MATRIX, *[VECTOR] * 6, MATRIX, VECTOR, types.boolean], Cell)


def element_kernel(function: Callable[[Array, Cell], bool]) -> Kernel:
    """Mark `function(parameters, cell)` as an element's kernel. It returns whether it found its state."""
    return Kernel(function, types.boolean(VECTOR, _CELL))


class Output(NamedTuple):
    """A quantity that an element reports at each step."""

    shape: tuple[int, ...] = ()
    unit: str = ""  # a template for `Units.label`


class Element(ABC):
    """A kind of element with its properties, as a frozen dataclass. `Model.add` places any number of them.

    In the methods, `xy` is elements by nodes by 2.
    """

    kernel: ClassVar[Kernel]

    @property
    def shape(self) -> str:
        """The cell that draws it, by meshio's name. Like the next two, a class attribute will do."""
        return "line"

    @property
    @abstractmethod
    def dofs(self) -> tuple[tuple[str, ...], ...]:
        """The names of the DOFs that it uses at each of its nodes."""

    @property
    def loads(self) -> tuple[str, ...]:
        """The loads that it takes itself: "wx" and "wy" a unit length, an imposed "strain", or others."""
        return ()

    @abstractmethod
    def parameters(self, units: Units) -> Sequence[float] | Array:
        """The numbers that the kernel reads, shared by a group. Laws go in through `pack`."""

    def constants(self, xy: Array, units: Units) -> Array:
        """A row of numbers for each element that never change, worked out once."""
        return np.empty((len(xy), 0))

    def state_size(self) -> int:
        return 0

    def outputs(self) -> dict[str, Output]:
        return {}

    def tables(self, xy: Array, units: Units) -> dict[str, Any]:
        """Arrays that a reader of the outputs needs, such as where the fibres are."""
        return {}

    def place(self, nodes: Indices, xy: Array, units: Units) -> Indices:
        """Check the geometry, raising InputError, and return the nodes in the order that the kernel needs."""
        return nodes

    def _check_neighbours(self, nodes: Indices, others: Iterable[tuple[str, Indices]]) -> None:  # noqa: B027
        """Raise InputError if it does not fit the model's groups, each given as its shape and its nodes."""

    def mass(self, xy: Array, units: Units, consistent: bool) -> Array | None:
        """Mass matrices, elements by DOFs by DOFs, or None if massless."""
        return None

    def weight(self, units: Units) -> dict[str, float] | None:
        """Self-weight as values of `loads`. None leaves it to be lumped at the nodes, from `mass`."""
        return None


def warn_if_too_long(owner: object, laws: Iterable[Law], length: float, units: Units) -> None:
    """Flag an element whose softening would snap back, and so dissipate more than the fracture energy."""
    for law in laws:
        if length > (limit := law.longest_length(units)):
            warnings.warn(
                f"{type(owner).__name__}: softening localises over {length:.4g} {units.length}, but "
                f"{type(law).__name__} keeps its fracture energy only up to {limit:.4g} {units.length}. "
                "Use shorter elements.",
                ModelWarning,
                stacklevel=4,
            )
