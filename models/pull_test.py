"""The single-lap pull test of a sheet glued to a block of concrete."""

import math
from dataclasses import replace

import numpy as np

from tekkin.elements.plane import Plane
from tekkin.fem.errors import InputError, positive
from tekkin.fem.law import initial_modulus
from tekkin.fem.mesh import grid_mesh
from tekkin.fem.model import Model
from tekkin.fem.units import N_MM, Units
from tekkin.materials.plane_elastic import PlaneElastic
from tekkin.materials.rotating_crack import RotatingCrack
from tekkin.models.plane_member import PlaneMember
from tekkin.models.strengthening import BondedSheet

_MOST_CELLS = 400  # along the bond


def pull_test(
    sheet: BondedSheet, *, fc: float, width: float, depth: float | None = None, units: Units = N_MM
) -> PlaneMember:
    """The sheet, bonded over its `length`, is pulled along a block of this `width`, by default as deep as wide.

    The block is elastic, since the bond law stands for the failure of the concrete under the sheet. It is held
    along its underside and bears on its front face, a quarter of its depth beyond the bond.
    """
    if not isinstance(sheet, BondedSheet) or sheet.length is None:
        raise InputError("pull_test takes a models.BondedSheet whose length is that of the bond")
    positive("pull_test", fc=fc, width=width, depth=depth)
    length, depth, strip = sheet.length, depth or width, sheet.element(fc, width)
    assert strip.bond is not None
    transfer = sheet.transfer_length(strip.bond, units)
    cells = min(max(math.ceil(2.5 * length / transfer), 8), _MOST_CELLS)
    jack = length + min(length / cells, depth / 8)
    x = [*np.linspace(0.0, length, cells + 1), jack, length + depth / 4]
    mesh, model = grid_mesh(x, depth * np.array([0.0, 0.6, 0.9, 1.0])), Model(units)
    nodes = model.nodes(mesh.points)
    law = PlaneElastic(E=initial_modulus(RotatingCrack(fc=fc), units))
    block = model.add(Plane(law, width), nodes[mesh.select()], "block")
    lines = nodes[mesh.edges(x=(0.0, jack), y=depth)][:, ::-1]
    model.add(strip, lines[:-1], "sheet")
    model.add(replace(strip, bond=None), lines[-1], "free sheet")
    model.fix(nodes[mesh.nodes("bottom")], "uy")
    model.fix(nodes[mesh.nodes("right")], "ux")
    # The jack's node moves with the sheet's end: the concrete there, and the slip on it.
    end = int(lines[-1, 1])
    model.constrain(end, "slip", {(model.node(jack, depth, "load"), "ux"): 1.0, (end, "ux"): -1.0})
    reach = 100 * units.mm * (0.25 + 0.1 * length / transfer)
    return PlaneMember(model, mesh, nodes, concrete=[block], bars=[], dof="ux", reach=reach)
