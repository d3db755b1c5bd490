"""Ways to strengthen a beam, for `strengthened_beam`."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from tekkin.elements.adhesive import Adhesive
from tekkin.elements.discrete_bar import DiscreteBar
from tekkin.elements.frame_tie import tie_to_frame
from tekkin.elements.plane import Plane
from tekkin.elements.truss import Truss
from tekkin.fem.compiled import Indices
from tekkin.fem.errors import InputError, finite, not_negative, one_of, positive
from tekkin.fem.law import Law, initial_modulus, require_law
from tekkin.fem.loads import InitialStrain
from tekkin.fem.mesh import Mesh
from tekkin.fem.model import Model, Node
from tekkin.fem.units import Units
from tekkin.materials.adhesives import Debonding
from tekkin.materials.elastic import Elastic
from tekkin.materials.frp import FRP
from tekkin.materials.sheet import OrthotropicSheet
from tekkin.models.beam import BarLayer, Beam
from tekkin.models.strengthened_beam import Feature, Lines, Site

_MOST_CELLS = 5000


def join_slips(model: Model, lines: Indices, dof: str) -> None:
    """Keep a level bar whole where it passes two nodes at one place, as it does at a joint."""
    ends = np.unique(lines[:, :2])
    ends = ends[np.argsort(model.xy[ends, 0], kind="stable")]
    for i in np.flatnonzero(np.diff(model.xy[ends, 0]) == 0):
        first, second = ends[i : i + 2].tolist()
        model.constrain(second, dof, {(first, dof): 1.0, (first, "ux"): 1.0, (second, "ux"): -1.0})


@dataclass(frozen=True, kw_only=True)
class BondedSheet(Feature):
    """An FRP sheet or plate glued along the soffit, unanchored. With no `strength` it never ruptures. Any width
    beyond the beam's is turned up the sides, and taken to act at the soffit.

    By default its `length` reaches the support plates, and its `bond` is `Debonding` for the beam's concrete.
    """

    E: float
    thickness: float
    width: float
    strength: float | None = None
    length: float | None = None
    bond: Law | None = None
    crack_spacing: float | None = None

    def __post_init__(self) -> None:
        positive(self, E=self.E, thickness=self.thickness, width=self.width)
        positive(self, strength=self.strength, length=self.length, crack_spacing=self.crack_spacing)
        if self.bond is not None:
            require_law(self, bond=self.bond)

    def element(self, fc: float, concrete_width: float, dof: str = "slip") -> DiscreteBar:
        law = FRP(E=self.E, strength=self.strength) if self.strength else Elastic(E=self.E)
        bond = self.bond or Debonding(fc=fc, width=self.width, concrete_width=concrete_width)
        return DiscreteBar(law, self.width * self.thickness, bond=bond, perimeter=self.width, dof=dof)

    def transfer_length(self, bond: Law, units: Units) -> float:
        """An elastic bond passes the force on within about this length."""
        return math.sqrt(self.E * self.thickness / initial_modulus(bond, units))

    def lines(self, beam: Beam) -> Lines:
        return [(beam.span - (self.length or beam.span - beam.support_plate)) / 2], ()

    def add(self, site: Site) -> None:
        """Smeared cracks would hide the slip at each real crack, which is what debonds a sheet. So it is glued to
        rigid teeth between cracks, each of which moves as its stretch of the soffit does on average."""
        member, beam, model, name = site.member, site.beam, site.member.model, site.name("sheet")
        dof, start, middle = f"{name} slip", self.lines(beam)[0][0], beam.span / 2
        strip = self.element(beam.fc, max(beam.width, self.width), dof)
        assert strip.bond is not None
        spacing, size = self.crack_spacing or crack_spacing(beam), self.transfer_length(strip.bond, beam.units)
        if middle - start > _MOST_CELLS * min(spacing, size):
            raise InputError(f"BondedSheet: its cracks and its bond would take over {_MOST_CELLS} elements")
        first = math.ceil((start - beam.shear_span) / spacing + 0.3)
        cracks = beam.shear_span + spacing * np.arange(first, (middle - beam.shear_span) / spacing - 0.3)
        soffit = member.nodes[member.mesh.edges(y=0.0)][:, :2]
        rows: list[tuple[int, int]] = []
        for left, right in pairwise([start, *cracks, middle]):
            x = np.linspace(left, right, max(math.ceil((right - left) / size), 4) + 1)
            nodes = model.nodes(np.column_stack([x, 0 * x]))
            model.constrain(nodes[0], "ux", _mean_movement(model, soffit, left, right))
            model.tie(nodes[0], nodes[1:], "ux")
            for node in nodes:
                model.tie(soffit.flat[np.argmin(np.abs(model.xy[soffit, 0] - model.xy[node, 0]))], node, "uy")
            rows += pairwise(nodes)
        lines = model.add(strip, np.array(rows), name).nodes
        model.constrain(lines[-1, 1], dof, {(lines[-1, 1], "ux"): -1.0})
        join_slips(model, lines, dof)


def crack_spacing(beam: Beam) -> float:
    """One and a half times the length in which the bars' bond builds up the cracking moment (fib Bulletin 90)."""
    units, main = beam.units, max(beam.bars, key=lambda layer: layer.depth_from_top)
    strength = (beam.fc / units.MPa) ** (2 / 3) * units.MPa
    flexural = max(1.6 - beam.depth / units.m, 1.0) * 0.3 * strength
    bond = 0.43 * strength * 4 * main.area / bar_diameter(main)
    return 1.5 * flexural * beam.width * beam.depth**2 / 6 / (0.85 * beam.depth * bond)


def bar_diameter(layer: BarLayer) -> float:
    return layer.diameter or math.sqrt(2 * layer.area / math.pi)


def _mean_movement(model: Model, edges: Indices, left: float, right: float) -> dict[tuple[Node, str], float]:
    """The weights that give the mean of ux along level edges, between two places."""
    terms: dict[tuple[Node, str], float] = defaultdict(float)
    for (first, second), (a, b) in zip(edges.tolist(), model.xy[edges, 0].tolist(), strict=True):
        low, high = max(a, left), min(b, right)
        if (weight := (high - low) / (right - left)) > 1e-9:
            share = ((low + high) / 2 - a) / (b - a)
            terms[first, "ux"] += weight * (1 - share)
            terms[second, "ux"] += weight * share
    return terms


@dataclass(frozen=True, kw_only=True)
class SidePlates(Feature):
    """A steel plate or a sheet on each side, of a plane `law`, from `start` to `end` and `height` up from the soffit.

    `wrap` is "none", "U" (continued under the soffit, which anchors it there) or "closed". `bolts` anchor it at
    points (x, height). By default it covers the shear span's whole depth, and `bond` is `Debonding`.
    """

    law: Law
    thickness: float
    start: float = 0.0
    end: float | None = None
    height: float | None = None
    wrap: str = "none"
    bolts: Sequence[tuple[float, float]] = ()
    bond: Law | None = None

    def __post_init__(self) -> None:
        require_law(self, 3, law=self.law)
        if self.bond is not None:
            require_law(self, bond=self.bond)
        positive(self, thickness=self.thickness, height=self.height)
        finite(self, start=self.start, end=self.end)
        one_of(self, ("none", "U", "closed"), wrap=self.wrap)

    def lines(self, beam: Beam) -> Lines:
        return (self.start, beam.shear_span if self.end is None else self.end), (self.height or beam.depth,)

    def add(self, site: Site) -> None:
        (start, end), (height,) = self.lines(site.beam)
        if end <= start:
            raise InputError(f"SidePlates: the end, {end:g}, must lie beyond the start, {start:g}")
        cells = site.member.nodes[site.member.mesh.select(x=(start, end), y=(0.0, height))]
        plate = self.glue(site.member.model, cells, site.shape, site.beam.fc, site.name("plates"))
        site.member.model.fix(plate[np.isclose(site.member.model.xy[plate, 0], site.beam.span / 2)], "ux")

    def glue(self, model: Model, cells: Indices, shape: str, fc: float, name: str) -> Indices:
        """Lay it over these cells of any model. Returns its nodes, which run on unbroken over any joint."""
        places, first, table = np.unique(model.xy[cells.ravel()], axis=0, return_index=True, return_inverse=True)
        plate, under = model.nodes(places), cells.ravel()[first]
        table = plate[table.reshape(cells.shape)]
        law = self.law
        if isinstance(law, OrthotropicSheet) and self.wrap != "closed" and self.bond is None:
            # Smeared cracks spread a sheet's strain and hide its slip. A shear crack debonds a continuous sheet
            # at this stress (Chen and Teng 2003).
            MPa, mm = model.units.MPa, model.units.mm
            debonding = 0.427 * math.sqrt(0.5 * law.E * math.sqrt(fc * MPa) * mm / self.thickness)
            law = replace(law, strength=min(law.strength, debonding))
        model.add(Plane(law, 2 * self.thickness, shape), table, name)  # type: ignore[arg-type]
        glue = Adhesive(self.bond or Debonding(fc=fc), shape, faces=2)  # type: ignore[arg-type]
        model.add(glue, np.hstack([cells, table]), f"{name} adhesive")
        y, overlay = places[:, 1], Mesh(places, {})
        wrapped = ((y == y.min()) & (self.wrap != "none")) | ((y == y.max()) & (self.wrap == "closed"))
        held = {(i, "uy") for i in np.flatnonzero(wrapped).tolist()}
        for bolt in self.bolts:
            if (bolt < places.min(axis=0)).any() or (bolt > places.max(axis=0)).any():
                raise InputError(f"SidePlates: the bolt at {bolt} lies outside the plate")
            held |= {(overlay.nearest(*bolt), dof) for dof in ("ux", "uy")}
        for i, dof in sorted(held):
            model.tie(under[i], plate[i], dof)
        return plate


@dataclass(frozen=True, kw_only=True)
class ExternalStirrups(Feature):
    """Rods outside the beam, held only at its top and its soffit. At each of `x`, their legs have `area` in all,
    and are tightened by `prestress`, as if against rigid concrete."""

    law: Law
    area: float
    x: Sequence[float]
    prestress: float = 0.0

    def __post_init__(self) -> None:
        require_law(self, law=self.law)
        positive(self, area=self.area)
        not_negative(self, prestress=self.prestress)
        if np.ndim(self.x) != 1 or not len(self.x):
            raise InputError(f"ExternalStirrups: x must be a list of places, not {self.x!r}")

    def lines(self, beam: Beam) -> Lines:
        return self.x, ()

    def add(self, site: Site) -> None:
        member = site.member
        ends = [[member.mesh.nearest(x, y) for y in (0.0, site.beam.depth)] for x in self.x]
        rods = member.model.add(Truss(self.law, self.area), member.nodes[ends], site.name("external stirrups"))
        if self.prestress:
            member.held.append(InitialStrain(rods, -self.prestress / initial_modulus(self.law, site.beam.units)))


@dataclass(frozen=True, kw_only=True)
class Tendon(Feature):
    """A straight tendon, external or unbonded, stressed to `force` against stiff plates over the ends."""

    law: Law
    area: float
    depth_from_top: float
    force: float

    def __post_init__(self) -> None:
        require_law(self, law=self.law)
        positive(self, area=self.area, depth_from_top=self.depth_from_top)
        not_negative(self, force=self.force)

    def lines(self, beam: Beam) -> Lines:
        if self.depth_from_top >= beam.depth:
            raise InputError(f"Tendon lies outside the beam's depth of {beam.depth:g}")
        return (), ()

    def add(self, site: Site) -> None:
        member, beam, model = site.member, site.beam, site.member.model
        if "anchorage" not in model.node_names:
            plate = model.node(-beam.overhang, beam.depth / 2, "anchorage")
            tie_to_frame(model, plate, member.nodes[member.mesh.edges("left")])
        ends = model.nodes([(x, beam.depth - self.depth_from_top) for x in (-beam.overhang, beam.span / 2)])
        model.rigid_link("anchorage", ends[0])
        model.fix(ends[1])
        tendon = model.add(Truss(self.law, self.area), ends, site.name("tendon"))
        if self.force:
            # The jack also takes up the shortening of the uncracked concrete.
            concrete = initial_modulus(member.concrete[0].element.law, beam.units)  # type: ignore[attr-defined]
            shortening = (1 + 12 * (self.depth_from_top / beam.depth - 0.5) ** 2) / (concrete * beam.width * beam.depth)
            stretch = 1 / (self.area * initial_modulus(self.law, beam.units))
            member.held.append(InitialStrain(tendon, -self.force * (stretch + shortening)))
