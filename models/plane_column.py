"""A cantilever column in plane stress, with x from its axis and y from its base."""

import math
from dataclasses import replace

import numpy as np

from tekkin.elements.embedded import embed_bar
from tekkin.elements.plane import Plane
from tekkin.elements.truss import Truss
from tekkin.fem.compiled import Array, Indices
from tekkin.fem.errors import InputError, positive
from tekkin.fem.loads import Load, NodalLoad
from tekkin.fem.mesh import grid_mesh
from tekkin.fem.model import Group, Model
from tekkin.materials.elastic import Elastic
from tekkin.materials.hoops import CircularHoops, RectangularHoops
from tekkin.materials.menegotto_pinto import MenegottoPinto
from tekkin.materials.one_sided import Gap
from tekkin.materials.smeared_bars import SmearedBars
from tekkin.models.column import Column
from tekkin.models.plane_member import PlaneMember, web_concrete

_ACROSS, _FINE = 8, 3.0  # cells across the depth, and the depths above the base in which they are square


def plane_column(column: Column, size: float | None = None, *, crack: str | None = None) -> PlaneMember:
    """A column on a footing, whose top section stays plane and follows the node "load".

    Each vertical strip of cells is as thick as the section is there, with the cover laid over the confined core.
    """
    if not isinstance(column, Column):
        raise InputError(f"plane_column takes a models.Column, not {column!r}")
    positive("plane_column", size=size)
    c, size = column, size or column.depth / _ACROSS
    places, areas = c.bar_layers
    half, d = c.depth / 2, c.depth / 2 + places.max()
    inner = half - min(2.5 * (c.depth - d), 0.4 * c.depth)  # the outer bars stiffen the concrete beyond this
    mesh = grid_mesh([-half, -inner, inner, half], _rows(c, size), (1.15 * size, c.height))
    model = Model(c.units)
    nodes, edges = model.nodes(mesh.points), np.unique(mesh.points[:, 0])
    steel, hoops = (
        MenegottoPinto(fy=c.fy, fu=c.fu, E=c.Es, hardening_strain=0.015),
        MenegottoPinto(fy=c.hoop_fy, E=c.Es),
    )
    law = web_concrete(crack, c.height, d, c.hoop_spacing > 0, c.units, fc=c.fc)
    whole, core = (outline.layers(edges)[0] for outline in (c.outline, c.core_outline))
    outer = np.abs(edges[1:] + edges[:-1]) > 2 * inner
    shares = [areas[(np.abs(places) > inner) == side].sum() / whole[outer == side].sum() for side in (False, True)]
    # A circular hoop crosses a crack at every angle, and so gives π/4 of its legs.
    ties, pressure = c.hoop_area_per_length * (math.pi / 4 if c.ring else 1.0), _pressure(c)
    concrete = []
    for strip, width in enumerate(np.diff(edges)):
        cells, thickness = nodes[mesh.select(x=(edges[strip], edges[strip + 1]))], whole[strip] / width
        across = [SmearedBars(hoops, min(ties / thickness, 1.0))] if ties else []
        plain = replace(law, bonded=[*across, SmearedBars(steel, shares[int(outer[strip])], 90.0)])
        confined = core[strip] / width if pressure > 0.005 * c.fc else 0.0
        cover = thickness - confined
        bars = [SmearedBars(hoops, min(ties / cover, 1.0))] if ties else []
        concrete.append(model.add(Plane(plain, cover, bars=bars), cells, f"concrete {strip + 1}"))
        if confined > 1e-6 * thickness:
            model.add(Plane(replace(plain, fc=c.fc, confinement=pressure), confined), cells, f"core {strip + 1}")
    layers = [
        embed_bar(model, Truss(steel, area), [(x, 0.0), (x, c.height)], concrete, f"bars {number}")
        for number, (x, area) in enumerate(zip(places, areas, strict=True), 1)
    ]
    _footing(model, c, nodes[mesh.nodes("bottom")], whole, layers)
    top = model.node(0.0, c.height, "load")
    model.rigid_link(top, nodes[mesh.nodes("top")])
    held: list[Load] = [NodalLoad(top, uy=-c.axial_load)] if c.axial_load else []
    reach = math.hypot(c.height, c.depth) + c.height**2 / (3 * c.depth)
    main = [(layers[end], c.fy / c.Es) for end in (0, -1)]
    return PlaneMember(
        model, mesh, nodes, concrete=concrete, bars=main, dof="ux", reach=reach, held=held, depth=c.depth
    )


def _footing(model: Model, c: Column, base: Indices, strips: Array, layers: list[Group]) -> None:
    """The bars stretch inside the footing over 0.022 fy φ (Paulay and Priestley 1992), and the concrete bears on
    as deep a bed. The base rocks on these, and cannot slide."""
    length = 0.022 * c.fy / c.units.MPa * c.bar_diameter
    base = base[np.argsort(model.xy[base, 0])]
    bed = Gap(Elastic(E=c.Ec))
    props = [(Truss(bed, area), node) for area, node in zip(np.convolve(strips, [0.5, 0.5]), base, strict=True)]
    anchors = [(layer.element, layer.nodes[0, 0]) for layer in layers]
    model.fix(base, "ux")
    for name, members in (("bed", props), ("anchorage", anchors)):
        for number, (element, node) in enumerate(members, 1):
            ground = model.node(model.xy[node, 0], -length)
            model.add(element, [ground, node], f"{name} {number}")
            model.fix(ground)


def _rows(c: Column, size: float) -> Array:
    fine = _FINE * c.depth if c.height > (_FINE + 1) * c.depth else c.height
    lower = np.linspace(0.0, fine, max(round(fine / size), 1) + 1)
    return np.concatenate([lower, np.linspace(fine, c.height, math.ceil((c.height - fine) / (3 * size)) + 1)[1:]])


def _pressure(c: Column) -> float:
    """The effective pressure of yielding hoops (Mander, Priestley and Park 1988)."""
    if not c.hoop_spacing:
        return 0.0
    layout = {"cover": c.cover, "diameter": c.hoop_diameter, "spacing": c.hoop_spacing, "fy": c.hoop_fy}
    legs = max(c.hoop_legs, 2.0)
    hoops = (
        CircularHoops(section_diameter=min(c.depth, c.width), spiral=False, **layout)
        if c.ring
        else RectangularHoops(width=c.width, depth=c.depth, depth_legs=legs, width_legs=legs, **layout)
    )
    return hoops.effectiveness * c.hoop_fy * min(hoops.ratios)
