"""A joint of no thickness between two lines of nodes."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from tekkin.elements.chord import require_length
from tekkin.elements.lines import AT_NODES, SHAPES, stations
from tekkin.fem.compiled import Array, Indices, grid, part, scratch
from tekkin.fem.element import Cell, Element, Output, element_kernel
from tekkin.fem.errors import InputError, one_of, positive
from tekkin.fem.law import COMPONENTS, SIZE, Law, initial_modulus, onset_tables, pack, require_law, run_law
from tekkin.fem.mesh import SIDES, WIDTHS
from tekkin.fem.units import Units
from tekkin.materials.bond import YieldingBond
from tekkin.materials.elastic import Elastic


@element_kernel
def _interface(p: Array, cell: Cell) -> bool:
    n, law = cell.xy.shape[0] // 2, p
    at, out = grid(cell.constants, 0, n, 3), grid(cell.output, 0, 4, n)
    gap, stress, k = scratch(2), scratch(2), scratch(4)
    used = 0
    for i in range(n):
        area, cos, sin, first, second = at[i, 0], at[i, 1], at[i, 2], 2 * i, 2 * (i + n)
        axes = ((sin, -cos), (cos, sin))  # the normal points to the right of the line
        for a in range(2):
            gap[a] = axes[a][0] * (cell.u[second] - cell.u[first]) + axes[a][1] * (
                cell.u[second + 1] - cell.u[first + 1]
            )
        if law[COMPONENTS] == 2:
            used += run_law(law, gap, cell.old[used:], cell.new[used:], stress, k, 1.0, cell.secant)
        else:
            for a in range(2):
                one = p[a * int(law[SIZE]) :]
                strain, result, slope = part(gap, a, 1), part(stress, a, 1), part(k, 3 * a, 1)
                used += run_law(one, strain, cell.old[used:], cell.new[used:], result, slope, 1.0, cell.secant)
        out[0, i], out[1, i], out[2, i], out[3, i] = gap[0], gap[1], stress[0], stress[1]
        for x in range(2):
            force = area * (axes[0][x] * stress[0] + axes[1][x] * stress[1])
            cell.force[first + x], cell.force[second + x] = -force, force
            for y in range(2):
                value = 0.0
                for a in range(2):
                    value += area * axes[a][x] * (k[2 * a] * axes[0][y] + k[2 * a + 1] * axes[1][y])
                cell.stiffness[first + x, first + y] = cell.stiffness[second + x, second + y] = value
                cell.stiffness[first + x, second + y] = cell.stiffness[second + x, first + y] = -value
    return True


def require_pairs(nodes: Indices, xy: Array) -> None:
    """Check that the second half of each element's nodes lies on the first half."""
    half = nodes.shape[1] // 2
    apart = np.linalg.norm(xy[:, half:] - xy[:, :half], axis=2) > 1e-6 * np.ptp(xy, axis=1).max(axis=1)[:, None]
    if apart.any():
        e, i = np.argwhere(apart)[0]
        raise InputError(
            f"element {e} pairs nodes {nodes[e, i]} and {nodes[e, half + i]}, which are not at the same place. "
            "List one face's nodes, then the other's in the same order."
        )
    if (same := np.flatnonzero((nodes[:, half:] == nodes[:, :half]).all(axis=1))).size:
        raise InputError(f"element {same[0]} has the same nodes on both faces; split the mesh, or add a second layer")


@dataclass(frozen=True)
class Interface(Element):
    """Its nodes are a line's, with that face's body on its left, then the other face's in the same order, as
    `Mesh.split` gives them. `width` is across the plane: a thickness, or a bar's perimeter.

    The law takes an opening and a slip. Or it takes only the slip, like a bond law, and the uniaxial `normal`
    takes the opening: by default elastic, and a hundred times as stiff.
    """

    law: Law
    width: float
    _: KW_ONLY
    normal: Law | None = None
    order: int = 1

    kernel = _interface

    def __post_init__(self) -> None:
        coupled = getattr(self.law, "components", 1) != 1 and self.normal is None
        require_law(self, 2 if coupled else 1, law=self.law)
        if isinstance(self.law, YieldingBond):
            raise InputError("Interface: YieldingBond needs its bar's strain, so it works only in a DiscreteBar")
        if self.normal is not None:
            require_law(self, normal=self.normal)
        positive(self, width=self.width)
        one_of(self, SHAPES, order=self.order)

    @property
    def shape(self) -> str:
        return SHAPES[self.order]

    @property
    def dofs(self) -> tuple[tuple[str, ...], ...]:
        return (("ux", "uy"),) * (2 * self.order + 2)

    def parameters(self, units: Units) -> Array:
        if self.law.components == 2:
            return pack(self.law, units)
        normal = self.normal or Elastic(E=100 * initial_modulus(self.law, units))
        return np.concatenate([pack(normal, units), pack(self.law, units)])

    def constants(self, xy: Array, units: Units) -> Array:
        at = stations(xy[:, : self.order + 1], AT_NODES[self.order])
        return np.concatenate([self.width * at.length[..., None], at.tangent], axis=2).reshape(len(xy), -1)

    def state_size(self) -> int:
        return (self.order + 1) * (len(self.law.states) + (len(self.normal.states) if self.normal else 0))

    def outputs(self) -> dict[str, Output]:
        length, stress = Output((self.order + 1,), "{L}"), Output((self.order + 1,), "{F}/{L}²")
        return {"opening": length, "slip": length, "normal_stress": stress, "shear_stress": stress}

    def tables(self, xy: Array, units: Units) -> dict[str, Any]:
        return onset_tables(units, slip=self.law)

    def place(self, nodes: Indices, xy: Array, units: Units) -> Indices:
        require_length(nodes, xy)
        require_pairs(nodes, xy)
        return nodes

    def _check_neighbours(self, nodes: Indices, others: Iterable[tuple[str, Indices]]) -> None:
        """With its faces exchanged, a joint would bear in tension and give way in compression."""
        if self.law.components != 2:
            return
        # Cells run anticlockwise, so each lies on the left of its own sides.
        sides = {
            (a, b)
            for shape, cells in others
            if cells.shape[1] == WIDTHS.get(shape)
            for first, second, *_ in SIDES.get(shape, ())
            for a, b in cells[:, [first, second]].tolist()
        }
        for e, (a, b, c, d) in enumerate(nodes[:, [0, 1, self.order + 1, self.order + 2]].tolist()):
            if any(side in sides and side[::-1] not in sides for side in ((b, a), (c, d))):
                raise InputError(
                    f"element {e} has its faces the wrong way round. Going from its first node to its second, the "
                    "first face's concrete must be on the left: exchange the two faces, or use Mesh.split."
                )
