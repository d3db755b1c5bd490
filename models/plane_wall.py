"""A wall in plane stress, with x from its left edge and y from its base."""

import math
from dataclasses import dataclass, replace

from tekkin.elements.plane import Plane
from tekkin.fem.errors import InputError, finite, positive
from tekkin.fem.loads import Load, NodalLoad
from tekkin.fem.mesh import grid_mesh
from tekkin.fem.model import Model
from tekkin.fem.units import N_MM, Units
from tekkin.materials.smeared_bars import SmearedBars
from tekkin.models.beam import bar_steel, check_numbers
from tekkin.models.defaults import DERIVED, fill
from tekkin.models.plane_member import PlaneMember, add_zones, web_concrete

_CELLS = 150


@dataclass(frozen=True, kw_only=True)
class Wall:
    """A wall, with a column or a flange at each end if it has a `boundary_length`. Comments give the defaults."""

    height: float  # from the base to the lateral load
    length: float  # overall
    thickness: float
    fc: float  # cylinder strength
    vertical_ratio: float = 0.0
    vertical_fy: float = DERIVED  # needed with a vertical_ratio
    horizontal_ratio: float = 0.0
    horizontal_fy: float = DERIVED  # that of the vertical bars
    boundary_length: float = 0.0  # along the wall
    boundary_width: float = DERIVED  # across it; the thickness
    boundary_ratio: float = 0.0  # of vertical bars, on the boundary's own area
    boundary_fy: float = DERIVED  # that of the vertical bars
    axial_load: float = 0.0  # compression is positive
    units: Units = N_MM

    def __post_init__(self) -> None:
        if not isinstance(self.units, Units):
            raise InputError(f'Wall: units must be like Units("kN", "m"), not {self.units!r}')
        check_numbers(self, but=("axial_load", "units"), may_be_zero=("boundary_length",))
        finite(self, axial_load=self.axial_load)
        fill(self, horizontal_fy=self.vertical_fy, boundary_fy=self.vertical_fy, boundary_width=self.thickness)
        for bars in ("vertical", "horizontal", "boundary"):
            if getattr(self, f"{bars}_ratio") and not getattr(self, f"{bars}_fy"):
                raise InputError(f"Wall: {bars}_ratio needs {bars}_fy")
        if 2 * self.boundary_length >= self.length:
            raise InputError(f"Wall: two boundaries {self.boundary_length:g} long leave no web in {self.length:g}")


def plane_wall(
    wall: Wall, size: float | None = None, *, crack: str | None = None, double_curvature: bool = False
) -> PlaneMember:
    """A wall on a rigid base, under a rigid beam: the node "load". That is free to turn, unless the wall is a pier
    in `double_curvature`. About 150 cells by default."""
    if not isinstance(wall, Wall):
        raise InputError(f"plane_wall takes a models.Wall, not {wall!r}")
    positive("plane_wall", size=size)
    size = size or math.sqrt(wall.height * wall.length / _CELLS)
    edge = wall.boundary_length
    mesh = grid_mesh([0.0, edge, wall.length - edge, wall.length], [0.0, wall.height], 1.15 * size)
    model = Model(wall.units)
    nodes, cells = model.nodes(mesh.points), mesh.select()
    in_web = abs(mesh.points[cells, 0].mean(axis=1) - wall.length / 2) < wall.length / 2 - edge

    def bars(*sets: tuple[float, float, float]) -> list[SmearedBars]:
        return [SmearedBars(bar_steel(fy, wall.units), ratio, angle) for ratio, fy, angle in sets if ratio]

    horizontal = (wall.horizontal_ratio, wall.horizontal_fy, 0.0)
    span = wall.height / 2 if double_curvature else wall.height
    law = web_concrete(crack, span, 0.8 * wall.length, wall.horizontal_ratio > 0, wall.units, fc=wall.fc)
    web = Plane(law, wall.thickness, bars=bars((wall.vertical_ratio, wall.vertical_fy, 90.0), horizontal))
    # Shear lag: a flange acts as far as a quarter of the span from the web (ACI 318-19, 18.10.5.2).
    width = min(wall.boundary_width, wall.thickness + span / 2)
    boundary = replace(web, thickness=width, bars=bars((wall.boundary_ratio, wall.boundary_fy, 90.0), horizontal))
    concrete = add_zones(model, nodes[cells], [("web", web, in_web), ("boundaries", boundary, ~in_web)])
    model.fix(nodes[mesh.nodes("bottom")])
    top = model.node(wall.length / 2, wall.height, "load")
    model.rigid_link(top, nodes[mesh.nodes("top")])
    if double_curvature:
        model.fix(top, "rz")
    held: list[Load] = [NodalLoad(top, uy=-wall.axial_load)] if wall.axial_load else []
    reach = math.sqrt(2) * wall.height + wall.height * span / (3 * wall.length)
    fy = wall.boundary_fy if edge else wall.vertical_fy
    ends = [(concrete[-1], fy / (200e3 * wall.units.MPa))] if fy else []
    return PlaneMember(
        model, mesh, nodes, concrete=concrete, bars=ends, dof="ux", reach=reach, held=held, depth=wall.length
    )
