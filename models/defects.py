"""What weakens a beam, for `strengthened_beam`: construction joints and corrosion."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tekkin.elements.discrete_bar import DiscreteBar
from tekkin.elements.embedded import embed_bar
from tekkin.elements.interface import Interface
from tekkin.elements.truss import Truss
from tekkin.fem.compiled import Indices
from tekkin.fem.errors import InputError, positive
from tekkin.fem.law import initial_modulus
from tekkin.fem.mesh import Mesh
from tekkin.materials.bond import ModelCodeBond
from tekkin.materials.corrosion import Corroded, after_corrosion
from tekkin.materials.joints import ConstructionJoint, CorrosionCrack
from tekkin.models.beam import Beam
from tekkin.models.bending_bars import BendingBars
from tekkin.models.strengthened_beam import Feature, Lines, Site
from tekkin.models.strengthening import bar_diameter, join_slips


@dataclass(frozen=True, kw_only=True)
class VerticalJoint(Feature):
    """A construction joint through the beam at `x`, with `roughness` as in `ConstructionJoint`.

    The bars slip, and bend across it as dowels.
    """

    x: float
    roughness: float | Literal["rough", "untreated"]

    def __post_init__(self) -> None:
        positive(self, x=self.x)

    def bars(self, beam: Beam, laid: Feature | None) -> Feature:
        if not isinstance(laid, Corrosion):
            return laid or BendingBars()
        if laid.crack:
            raise InputError("strengthened_beam: a VerticalJoint cannot be combined with a corrosion crack")
        return BendingBars(laid.mass_loss, laid._start(beam))

    def lines(self, beam: Beam) -> Lines:
        return [self.x], ()

    def cut(self, beam: Beam, mesh: Mesh) -> tuple[Mesh, Indices]:
        if abs(self.x - beam.shear_span) <= beam.load_plate / 2 or self.x <= beam.support_plate / 2:
            raise InputError(f"VerticalJoint: at x = {self.x:g} it lies under a bearing plate")
        if len(mesh.nodes(x=self.x, y=0.0)) > 1:
            raise InputError(f"VerticalJoint: there are two at x = {self.x:g}")
        return mesh.split(x=self.x)

    def add(self, site: Site) -> None:
        assert site.faces is not None
        law = ConstructionJoint(fc=site.beam.fc, roughness=self.roughness)
        site.member.model.add(Interface(law, site.beam.width, order=site.order), site.faces, site.name("joint"))


@dataclass(frozen=True, kw_only=True)
class Corrosion(Feature):
    """The deepest bars have lost the fraction `mass_loss` over a central `length`, by default all of theirs.

    They slip, and are anchored at the beam's ends. With `crack`, the cover is split off along them, and hangs on by
    their bond.
    """

    mass_loss: float
    length: float | None = None
    crack: bool = False

    lays_bars = True

    def __post_init__(self) -> None:
        after_corrosion(self.mass_loss)
        positive(self, length=self.length)

    def _start(self, beam: Beam) -> float:
        return max((beam.span - (self.length or math.inf)) / 2, -beam.overhang)

    def lines(self, beam: Beam) -> Lines:
        return (), [beam.depth - max(layer.depth_from_top for layer in beam.bars)]

    def cut(self, beam: Beam, mesh: Mesh) -> tuple[Mesh, Indices | None]:
        if not self.crack:
            return mesh, None
        return mesh.split(x=(self._start(beam), beam.span / 2), y=self.lines(beam)[1][0])

    def add(self, site: Site) -> None:
        member, beam, model = site.member, site.beam, site.member.model
        main = max(beam.bars, key=lambda layer: layer.depth_from_top)
        for number, layer in enumerate(beam.bars, 1):
            if layer is not main:
                ends = [(end, beam.depth - layer.depth_from_top) for end in (-beam.overhang, beam.span / 2)]
                embed_bar(model, Truss(layer.steel(beam.units), layer.area), ends, member.concrete, f"bars {number}")
        diameter, height = bar_diameter(main), beam.depth - main.depth_from_top
        lines = member.nodes[member.mesh.edges(y=height)]
        if site.faces is not None:
            above, below = np.hsplit(site.faces, 2)
            lines = np.vstack([lines[model.xy[lines, 0].mean(axis=1) < model.xy[above, 0].min()], above])
        corroded = model.xy[lines, 0].mean(axis=1) > self._start(beam)
        corroded[-1] = True  # however short a stretch was asked for

        def lay(name: str, table: Indices, mass_loss: float, share: float, dof: str) -> None:
            bond = ModelCodeBond(fc=beam.fc, diameter=diameter, mass_loss=mass_loss)
            if share < 1:
                bond = replace(bond, failure="splitting with stirrups" if beam.stirrup_ratio else "splitting")
            steel, area = Corroded(main.steel(beam.units), mass_loss=mass_loss), share * main.area
            bar = DiscreteBar(steel, area, bond=bond, perimeter=4 * area / diameter, order=site.order, dof=dof)
            member.bars.append((model.add(bar, table, name), main.fy / initial_modulus(steel.law, beam.units)))

        if not corroded.all():
            lay("sound bars", lines[~corroded], 0.0, 1.0, "slip")
        lay(
            "corroded bars" if self.mass_loss else "bars",
            lines[corroded],
            self.mass_loss,
            1.0 if site.faces is None else 0.5,
            "slip",
        )
        model.fix([lines[0, 0], lines[-1, 1]], "slip")
        join_slips(model, lines, "slip")
        if site.faces is not None:
            # As in Yamamoto et al. (2001), half of each bar's surface holds the cover, and half the core.
            crack = CorrosionCrack(mass_loss=self.mass_loss, bar_diameter=diameter, cover=height - diameter / 2)
            model.add(Interface(crack, beam.width, order=site.order), site.faces, "corrosion crack")
            lay("corroded bars, lower half", below, self.mass_loss, 0.5, "slip")
            for upper, lower in sorted(set(zip(above.ravel().tolist(), below.ravel().tolist(), strict=True))):
                if upper != lower:
                    model.constrain(lower, "slip", {(upper, "slip"): 1.0, (upper, "ux"): 1.0, (lower, "ux"): -1.0})
                    model.tie(upper, lower, "uy")
