"""A plane beam with what has been done to it: sheets, plates, tendons, joints or corrosion."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tekkin.fem.compiled import Indices
from tekkin.fem.errors import InputError
from tekkin.fem.mesh import SIDES, Mesh
from tekkin.models.beam import Beam
from tekkin.models.plane_beam import beam_mesh, plane_beam
from tekkin.models.plane_member import PlaneMember

Lines = tuple[Sequence[float], Sequence[float]]


@dataclass
class Site:
    """What a feature adds itself to. `faces` is the interface's table of nodes, if the feature cut the mesh."""

    member: PlaneMember
    beam: Beam
    faces: Indices | None

    @property
    def shape(self) -> str:
        return next(shape for shape in self.member.mesh.cells if shape in SIDES)

    @property
    def order(self) -> int:
        return len(SIDES[self.shape][0]) - 1

    def name(self, base: str) -> str:
        """A name for a group that no other has."""
        groups = self.member.model.groups
        return next(name for n in range(1, len(groups) + 2) if (name := base + f" {n}" * (n > 1)) not in groups)

    def snap(self, axis: int, place: float) -> float:
        """The nearest grid line."""
        lines = self.member.mesh.points[self.member.mesh.sides()[:, 0], axis]
        return float(lines[np.argmin(np.abs(lines - place))])


class Feature(ABC):
    """Something on or in a beam, alike in both its halves. x runs from a support, and depths from the top."""

    def lines(self, beam: Beam) -> Lines:
        """The x and the heights above the soffit at which it needs grid lines."""
        return (), ()

    def cut(self, beam: Beam, mesh: Mesh) -> tuple[Mesh, Indices | None]:
        return mesh, None

    @abstractmethod
    def add(self, site: Site) -> None: ...

    @property
    def lays_bars(self) -> bool:
        """Whether it adds the beam's layers of bars itself."""
        return False

    def bars(self, beam: Beam, laid: "Feature | None") -> "Feature | None":
        """What must lay the bars in place of `laid`, which is None for perfectly bonded ones."""
        return laid


def strengthened_beam(
    beam: Beam, features: Sequence[Feature], size: float | None = None, *, shape: str = "quad", crack: str | None = None
) -> PlaneMember:
    """A `plane_beam` with `features`: any of `BondedSheet`, `SidePlates`, `ExternalStirrups`, `Tendon`,
    `VerticalJoint` and `Corrosion`. Push it with `push_to_failure`."""
    features = list(features) if isinstance(features, list | tuple) else [features]  # type: ignore[list-item]
    if not isinstance(beam, Beam) or not all(isinstance(feature, Feature) for feature in features):
        raise InputError("strengthened_beam takes a models.Beam, then a list of features such as models.BondedSheet")
    layers = [feature for feature in features if feature.lays_bars]
    if len(layers) > 1:
        raise InputError("strengthened_beam: give Corrosion only once")
    laid = layers[0] if layers else None
    for feature in features:
        laid = feature.bars(beam, laid)
    features = [feature for feature in features if not feature.lays_bars] + ([laid] if laid else [])
    x: list[float] = []
    y: list[float] = []
    for feature in features:
        across, up = feature.lines(beam)
        if not all(-beam.overhang <= place <= beam.span / 2 for place in across):
            raise InputError(f"{type(feature).__name__} lies outside x = {-beam.overhang:g} to {beam.span / 2:g}")
        if not all(0 <= place <= beam.depth for place in up):
            raise InputError(f"{type(feature).__name__} lies outside the beam's depth of {beam.depth:g}")
        x.extend(across)
        y.extend(up)
    mesh = beam_mesh(beam, size, shape=shape, x=x, y=y)
    cuts: list[Indices | None] = []
    for feature in features:
        mesh, faces = feature.cut(beam, mesh)
        cuts.append(faces)
    member = plane_beam(beam, mesh=mesh, crack=crack, embed=laid is None)
    for feature, faces in zip(features, cuts, strict=True):
        feature.add(Site(member, beam, None if faces is None else member.nodes[faces]))
    return member
