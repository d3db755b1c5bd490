"""A beam in plane stress. By symmetry only its left half is meshed, with x from the support and y from the soffit."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tekkin.elements.embedded import embed_bar
from tekkin.elements.plane import Plane
from tekkin.elements.truss import Truss
from tekkin.fem.compiled import Indices
from tekkin.fem.errors import InputError, positive
from tekkin.fem.law import initial_modulus
from tekkin.fem.mesh import SIDES, Mesh, grid_mesh
from tekkin.fem.model import Model
from tekkin.materials.smeared_bars import SmearedBars
from tekkin.models.beam import Beam, bar_steel
from tekkin.models.plane_member import PlaneMember, add_zones, spaced, web_concrete

_ROWS = 10
_BEARING = 0.1  # of fc: how the friction of a plate confines the concrete next to it


def beam_mesh(
    beam: Beam, size: float | None = None, *, shape: str = "quad", x: Sequence[float] = (), y: Sequence[float] = ()
) -> Mesh:
    """The mesh of half a beam, by default a tenth of its depth in size, with further grid lines at `x` and `y`."""
    if not isinstance(beam, Beam):
        raise InputError(f"A plane beam is built from a models.Beam, not {beam!r}")
    positive("beam_mesh", size=size)
    size = size or beam.depth / _ROWS
    gap = min(0.3 * size, beam.load_plate / 2, beam.support_plate / 2)
    across = spaced([-beam.overhang, beam.span / 2, *x, *_support(beam), *_load(beam)], gap)
    up = spaced([0.0, beam.depth, *y, _tension_zone(beam)], gap)
    # Cells may be a little over the size, so that a short stretch is not halved into slivers.
    return grid_mesh([*across, *x], [*up, *y], 1.15 * size, shape=shape)


def plane_beam(
    beam: Beam, size: float | None = None, *, mesh: Mesh | None = None, crack: str | None = None, embed: bool = True
) -> PlaneMember:
    """Half a beam, whose force is the shear in its shear span. The nodes "support" and "load" are its plates.

    `mesh` may be a `beam_mesh` that has been altered. Without `embed`, the layers of bars are left to be added.
    `crack` is "rotating" or "fixed"; by default fixed only if the beam is slender and has no stirrups.
    """
    if mesh is not None and size is not None:
        raise InputError("plane_beam: give a size or a mesh, not both")
    mesh = beam_mesh(beam, size) if mesh is None else mesh
    model = Model(beam.units)
    nodes, cells = model.nodes(mesh.points), mesh.select()
    x, y = mesh.points[cells].mean(axis=1).T
    shape = next(kind for kind in mesh.cells if kind in SIDES)
    d = _effective_depth(beam)
    law = web_concrete(
        crack, beam.shear_span, d, beam.stirrup_ratio > 0, beam.units, beam.fc, beam.ft, aggregate=beam.aggregate
    )
    web = [
        SmearedBars(bar_steel(fy, beam.units), ratio, angle)
        for ratio, fy, angle in (
            (beam.stirrup_ratio, beam.stirrup_fy, 90.0),
            (beam.horizontal_ratio, beam.horizontal_fy, 0.0),
        )
        if ratio
    ]
    zone = _tension_zone(beam)
    main = [layer for layer in beam.bars if beam.depth - layer.depth_from_top < zone]
    tie = [SmearedBars(layer.steel(beam.units), min(layer.area / (beam.width * zone), 1.0)) for layer in main]
    element = Plane(law, beam.width, shape, bars=web)  # type: ignore[arg-type]
    confined = replace(law, confinement=_BEARING * law.fc)
    under = (abs(x - beam.shear_span) < beam.load_plate / 2) & (y > 0.9 * beam.depth)
    over = (abs(x) < beam.support_plate / 2) & (y < 0.1 * beam.depth)
    zones = [
        ("load bearing", replace(element, law=confined), under),
        ("support bearing", replace(element, law=replace(confined, bonded=[*tie, *web])), over),
        ("tension zone", replace(element, law=replace(law, bonded=[*tie, *web])), y < zone),
        ("web", element, y >= zone),
    ]
    concrete, bars = add_zones(model, nodes[cells], zones), []
    for number, layer in enumerate(beam.bars if embed else (), 1):
        ends = [(end, beam.depth - layer.depth_from_top) for end in (-beam.overhang, beam.span / 2)]
        steel = layer.steel(beam.units)
        group = embed_bar(model, Truss(steel, layer.area), ends, concrete, f"bars {number}")
        if layer in main:
            bars.append((group, layer.fy / initial_modulus(steel, beam.units)))
    model.fix(nodes[mesh.nodes(x=beam.span / 2)], "ux")
    model.fix(_plate(model, nodes[mesh.nodes(y=0.0)], _support(beam), 0.0, "support"), "uy")
    load = _plate(model, nodes[mesh.nodes(y=beam.depth)], _load(beam), beam.shear_span, "load")
    if math.isclose(2 * beam.shear_span, beam.span):
        model.fix(load, "rz")
    reach = math.hypot(beam.shear_span, beam.depth) + beam.shear_span * beam.span / (8 * beam.depth)
    push: dict[str, Any] = {"dof": "uy", "sign": -1.0, "reach": reach, "limit": 0.04 * reach}
    return PlaneMember(model, mesh, nodes, concrete=concrete, bars=bars, depth=beam.depth, **push)


def _support(beam: Beam) -> tuple[float, float]:
    return -beam.support_plate / 2, beam.support_plate / 2


def _load(beam: Beam) -> tuple[float, float]:
    return beam.shear_span - beam.load_plate / 2, min(beam.shear_span + beam.load_plate / 2, beam.span / 2)


def _effective_depth(beam: Beam) -> float:
    deepest = max(layer.depth_from_top for layer in beam.bars)
    main = [layer for layer in beam.bars if layer.depth_from_top > 0.75 * deepest]
    return sum(layer.area * layer.depth_from_top for layer in main) / sum(layer.area for layer in main)


def _tension_zone(beam: Beam) -> float:
    """The height that the main bars stiffen: 2.5 times that of their centroid (Eurocode 2), up to half the depth."""
    return min(2.5 * (beam.depth - _effective_depth(beam)), beam.depth / 2)


def _plate(model: Model, face: Indices, ends: tuple[float, float], centre: float, name: str) -> int:
    """A rigid plate that is free to turn about its centre, and to slide on the concrete."""
    x = model.xy[face, 0]
    first, last = (x[np.argmin(abs(x - end))] for end in ends)
    plate = model.node(centre, model.xy[face[0], 1], name)
    for node in face[(x >= first) & (x <= last)].tolist():
        model.constrain(node, "uy", {(plate, "uy"): 1.0, (plate, "rz"): model.xy[node, 0] - centre})
    return plate
