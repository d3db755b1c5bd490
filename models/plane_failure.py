"""How a plane member failed, from the state of its elements at the peak and at the end of a push."""

import math
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from tekkin.elements.beam import LayeredBeam
from tekkin.elements.discrete_bar import DiscreteBar
from tekkin.elements.interface import Interface
from tekkin.elements.plane import Plane
from tekkin.elements.truss import Truss
from tekkin.fem.compiled import Array
from tekkin.fem.model import Group, Model
from tekkin.materials.joints import ConstructionJoint

_FALL = 0.95  # of the peak: above this, nothing has given way yet
_DIAGONAL = 0.2  # shear's share of the displacement, above which concrete crushes at the head of a diagonal crack


class Snapshot:
    """Every element's outputs as they are now."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._outputs = {name: group.state["output"].copy() for name, group in model.groups.items() if group.state}

    def read(self, group: Group, name: str) -> Array:
        shapes = {key: output.shape for key, output in group.element.outputs().items()}
        shape, start = shapes[name], sum(math.prod(shapes[key]) for key in takewhile(name.__ne__, shapes))
        if group.name not in self._outputs:  # it has not been analysed yet
            return np.zeros((len(group), *shape))
        return self._outputs[group.name][:, start : start + math.prod(shape)].reshape(-1, *shape)

    def yielded(self, bars: Sequence[tuple[Group, float]]) -> bool:
        """Whether any group is stretched beyond its yield strain. In a plane group, the bars run along y."""
        for group, limit in bars:
            strains = self.read(group, "axial_strain" if isinstance(group.element, LayeredBeam) else "strain")
            if (strains[..., 1] if isinstance(group.element, Plane) else strains).max() > limit:
                return True
        return False

    def racking(self, concrete: Sequence[Group]) -> float:
        """The shear strain summed over the area: the displacement that is due to shear, times the depth."""
        total = 0.0
        for group in concrete:
            areas = group.element.tables(self.model.xy[group.nodes], self.model.units)["point_area"]
            total += np.sum(areas * self.read(group, "strain")[..., 2])
        return abs(total)

    def sliding(self) -> float:
        """The mean slip of the construction joint that has slipped most."""
        slips = [
            self.read(group, "slip")
            for group in self.model.groups.values()
            if isinstance(group.element, Interface) and isinstance(group.element.law, ConstructionJoint)
        ]
        return max((abs(slip.mean()) for slip in slips), default=0.0)


class State(NamedTuple):
    elements: Snapshot
    displacement: float
    force: float  # at the end, the least since the peak


def failure_mode(
    peak: State, end: State, concrete: Sequence[Group], bars: Sequence[tuple[Group, float]], depth: float | None
) -> str:
    """The mechanism is the one that takes up most of the movement after the peak."""
    moved, fell = end.displacement - peak.displacement, end.force < _FALL * peak.force
    if fell and (found := _bars_or_sheet(peak.elements, end.elements)):
        return found
    slip = end.elements.sliding()
    if slip > end.displacement / 2 or (fell and slip - peak.elements.sliding() > moved / 2):
        return "sliding"
    yielded = (peak if fell else end).elements.yielded(bars)
    if not (fell and depth):
        return "flexure" if yielded else "shear"
    before, after = (state.elements.racking(concrete) / depth for state in (peak, end))
    if after - before > moved / 2:
        return "flexure_shear" if yielded else "shear"
    if yielded:
        return "flexure"
    return "shear" if before > _DIAGONAL * peak.displacement else "crushing"


def _bars_or_sheet(peak: Snapshot, end: Snapshot) -> str | None:
    groups, units = peak.model.groups.values(), peak.model.units
    for group in groups:
        if isinstance(group.element, Truss | DiscreteBar):
            limit = group.element.law.onsets(units).get("rupture", (0.0, math.inf))[1]
            # A sheet that has come off may tear as the beam snaps, so it must have been near its limit at the peak.
            if end.read(group, "strain").max() > limit < 1.25 * peak.read(group, "strain").max():
                return "rupture"
    for group in groups:
        element = group.element
        if isinstance(element, DiscreteBar) and element.bond and "debonding" in element.bond.onsets(units):
            # A sheet that holds slips back as the load falls.
            if np.abs(end.read(group, "slip")).max() > 1.2 * np.abs(peak.read(group, "slip")).max():
                return "debonding"
    return None
