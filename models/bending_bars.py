"""A beam's bars as slender beams of their own, so that they act as dowels across a joint."""

import math
from dataclasses import dataclass

import numpy as np

from tekkin.elements.displacement_beam import DisplacementBeam
from tekkin.elements.interface import Interface
from tekkin.elements.outline import circle
from tekkin.elements.section import Fibres, Section
from tekkin.fem.compiled import Indices
from tekkin.fem.law import Law, initial_modulus
from tekkin.fem.model import Model
from tekkin.materials.bilinear import Bilinear
from tekkin.materials.bond import ModelCodeBond
from tekkin.materials.corrosion import Corroded
from tekkin.models.beam import BarLayer, Beam
from tekkin.models.strengthened_beam import Feature, Lines, Site
from tekkin.models.strengthening import bar_diameter

_FIBRES = 6


@dataclass(frozen=True)
class BendingBars(Feature):
    """They slip and bear on the concrete, and are anchored at the beam's ends. The deepest have lost `mass_loss`
    from x = `corroded_from` to the middle."""

    mass_loss: float = 0.0
    corroded_from: float = 0.0

    lays_bars = True

    def lines(self, beam: Beam) -> Lines:
        return (), [beam.depth - layer.depth_from_top for layer in beam.bars]

    def add(self, site: Site) -> None:
        main = max(site.beam.bars, key=lambda layer: layer.depth_from_top)
        for number, layer in enumerate(site.beam.bars, 1):
            self._lay(site, layer, f"bars {number}", layer is main)

    def _lay(self, site: Site, layer: BarLayer, name: str, main: bool) -> None:
        member, beam, model = site.member, site.beam, site.member.model
        diameter, height, steel = bar_diameter(layer), beam.depth - layer.depth_from_top, layer.steel(beam.units)
        sides = member.nodes[member.mesh.edges(y=height)]
        x, at = np.unique(model.xy[sides, 0], return_inverse=True)  # a bar has one node where a joint has two
        nodes = model.nodes(np.column_stack([x, np.full(x.size, height)]))
        pieces = np.column_stack([nodes[:-1], nodes[1:]])
        faces = np.hstack([sides, _bearing_nodes(model, sides, nodes[at.reshape(sides.shape)])])
        areas, moments = circle(diameter).layers(diameter * np.linspace(-0.5, 0.5, _FIBRES + 1))
        start = min(self.corroded_from, x[-2]) if main and self.mass_loss else math.inf
        for corroded in (False, True):
            label, loss = (f"corroded {name}", self.mass_loss) if corroded else (name, 0.0)
            own_pieces, own_faces = (
                table[(model.xy[table, 0].mean(axis=1) > start) == corroded] for table in (pieces, faces)
            )
            if own_pieces.size:
                law = Corroded(steel, mass_loss=loss) if loss else steel
                section = Section([Fibres(law, moments / areas, layer.area * areas / areas.sum())])
                group = model.add(DisplacementBeam(section, points=2), own_pieces, label)
                if main:
                    member.bars.append((group, layer.fy / initial_modulus(steel, beam.units)))
            if own_faces.size:
                bond = ModelCodeBond(fc=beam.fc, diameter=diameter, mass_loss=loss)
                skin = Interface(bond, 4 * layer.area / diameter, normal=_bearing(beam, diameter), order=site.order)
                model.add(skin, own_faces, f"bond of {label}")
        model.tie(sides.flat[np.argmin(model.xy[sides, 0])], nodes[0], "ux")
        model.fix(nodes[-1], "ux", "rz")


def _bearing_nodes(model: Model, sides: Indices, on_bar: Indices) -> Indices:
    """At a joint, each face bears a little way into its own side. On one point of the bar, they would pass their
    shear without bending it."""
    on_bar = on_bar.copy()
    for node in np.unique(on_bar[:, :2]).tolist():
        rows, ends = np.nonzero(on_bar == node)
        if np.unique(sides[rows, ends]).size > 1:
            for row, end in zip(rows, ends, strict=True):
                x = model.xy[sides[row], 0]
                arm = (x.mean() - x[end]) / (2 if x.size == 2 else 6)  # to the middle of that node's share
                on_bar[row, end] = face = model.node(*model.xy[node])
                model.tie(node, face, "ux")
                model.constrain(face, "uy", {(node, "uy"): 1.0, (node, "rz"): arm})
    return on_bar


def _bearing(beam: Beam, diameter: float) -> Law:
    """Concrete under a dowel (Soroushian, Obaseki and Rojas 1987), as a stress on the bar's whole perimeter."""
    mm = beam.units.mm
    root, size = math.sqrt(beam.fc * beam.units.MPa) / math.pi, (diameter / mm) ** (1 / 3)
    return Bilinear(fy=37.6 * root / size, E=127 * root / (size**2 * mm))
