"""A member meshed in plane stress, and the analysis that takes it past its peak."""

from collections.abc import Collection, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tekkin.elements.plane import Plane
from tekkin.fem.compiled import Array, Indices
from tekkin.fem.errors import AnalysisError, InputError, between, one_of, positive
from tekkin.fem.loads import Load, NodalLoad
from tekkin.fem.mesh import Mesh
from tekkin.fem.model import Group, Model
from tekkin.fem.results import Results
from tekkin.fem.units import Units
from tekkin.materials.cracking import CrackingConcrete, cracking_stress
from tekkin.materials.fixed_crack import FixedCrack
from tekkin.materials.rotating_crack import RotatingCrack
from tekkin.models.plane_failure import Snapshot, State, failure_mode
from tekkin.solvers.analysis import Analysis
from tekkin.solvers.static import displacement_control, load_control

TOLERANCE = 1e-4
_SLENDER = 2.4  # shear spans a depth, beyond which no direct strut forms (Reineck et al. 2013)
_IN_PLACE = 0.85  # of the cylinders' strength, in a member (Hognestad 1951)
_GROWTH = 0.02  # a step is at least this share of the displacement so far


@dataclass(eq=False)
class PlaneMember:
    """A model with what is needed to load it or to add to it. `nodes` is the model's node at each mesh point.

    The node named "load" is pushed along `dof` in the direction of `sign`, after the `held` loads are applied.
    `bars` are the groups whose yield makes a failure flexural, each with its yield strain. `reach` is the
    displacement that a strain of 1 throughout would cause, and sets the steps. `depth`, across a straight
    member, lets a loss of strength in shear be told from one in bending. `limit` is how far it is pushed
    by default, if not 2 % of `reach`.
    """

    model: Model
    mesh: Mesh
    nodes: Indices = field(repr=False)
    _: KW_ONLY
    concrete: list[Group]
    bars: list[tuple[Group, float]]
    dof: str
    reach: float
    sign: float = 1.0
    held: list[Load] = field(default_factory=list)
    depth: float | None = None
    limit: float | None = None


@dataclass(frozen=True)
class PushResponse:
    """`status` is "past the peak", "displacement limit" or "no convergence"; after the last, `peak_force` is only
    a lower bound, and `message` says what happened. `failure` is "flexure", "flexure_shear", "shear", "crushing",
    "sliding", "debonding" or "rupture"."""

    peak_force: float
    peak_displacement: float
    status: str
    failure: str
    message: str
    displacement: Array = field(repr=False)
    force: Array = field(repr=False)
    results: Results = field(repr=False)

    @property
    def finished(self) -> bool:
        return self.status != "no convergence"


def push_to_failure(
    member: PlaneMember,
    path: str | Path | None = None,
    *,
    step: float | None = None,
    limit: float | None = None,
    drop: float = 0.3,
    outputs: Collection[str] | None = None,
    overwrite: bool = False,
) -> PushResponse:
    """Push until the force has lost the share `drop` of its peak, or the displacement reaches `limit`.

    Steps start at `step`, and grow once that is 2 % of the displacement. Results go to `path`, as in `Analysis`.
    """
    if not isinstance(member, PlaneMember):
        raise InputError(f"push_to_failure takes a PlaneMember, such as plane_beam returns, not {member!r}")
    positive("push_to_failure", step=step, limit=limit)
    between("push_to_failure", 0.01, 1.0, drop=drop)
    model, dof, sign = member.model, member.dof, member.sign
    travel = _travel(step or 5e-5 * member.reach, limit or member.limit or 0.02 * member.reach)
    forces, peak, message = [0.0], Snapshot(model), ""

    def failed(force: float) -> bool:
        nonlocal peak
        if force > max(forces):
            peak = Snapshot(model)
        forces.append(force)
        # The force may also drop when the concrete first cracks, before the bars take over.
        return force < (1 - drop) * max(forces) and travel[len(forces) - 1] > 1.5e-3 * member.reach

    options = {"overwrite": overwrite, "outputs": outputs, "tolerance": TOLERANCE, "progress": False}
    analysis = Analysis(model, path, **options)  # type: ignore[arg-type]
    try:
        with analysis:
            if member.held:
                load_control(analysis, member.held, 5, name="held loads")
            targets = model.displacement("load", dof) + sign * travel[1:]
            push = NodalLoad("load", **{dof: sign})
            displacement_control(analysis, "load", dof, targets, push, until=failed, name="push")
        status = "past the peak" if forces[-1] < (1 - drop) * max(forces) else "displacement limit"
    except AnalysisError as error:
        status, message = "no convergence", str(error)
    top = int(np.argmax(forces))
    states = State(peak, travel[top], forces[top]), State(Snapshot(model), travel[len(forces) - 1], min(forces[top:]))
    failure = failure_mode(*states, member.concrete, member.bars, member.depth)
    curve = travel[: len(forces)], np.array(forces)
    return PushResponse(forces[top], float(travel[top]), status, failure, message, *curve, analysis.results)


def _travel(step: float, limit: float) -> Array:
    points = [0.0]
    while points[-1] < limit:
        points.append(min(points[-1] + max(step, _GROWTH * points[-1]), limit))
    return np.array(points)


def web_concrete(
    crack: str | None,
    span: float,
    d: float,
    web_bars: bool,
    units: Units,
    fc: float,
    ft: float | None = None,
    **given: Any,
) -> CrackingConcrete:
    """The concrete for a shear span and an effective depth. By default its cracks rotate, except in a slender
    member without web bars, whose shear rests on interlock. Their spacing is from Bentz et al. (2006)."""
    one_of("A plane member", (None, "rotating", "fixed"), crack=crack)
    given |= {"fc": _IN_PLACE * fc, "ft": ft or cracking_stress(fc, units)}
    if crack == "fixed" or (crack is None and span >= _SLENDER * d and not web_bars):
        return FixedCrack(crack_spacing=min(0.9 * d, 300 * units.mm) if web_bars else 0.9 * d, **given)
    return RotatingCrack(crack_spacing=min(d / 3, 100 * units.mm), **given)


def spaced(lines: Sequence[float], gap: float) -> list[float]:
    """Grid lines, in order of importance, without those that would cut a sliver off an earlier one."""
    kept: list[float] = []
    for line in lines:
        if all(abs(line - other) >= gap for other in kept):
            kept.append(line)
    return kept


def add_zones(model: Model, table: Indices, zones: Sequence[tuple[str, Plane, Array]]) -> list[Group]:
    """Add each cell to the first zone, given as (name, element, a flag a cell), that claims it."""
    left, groups = np.ones(len(table), dtype=bool), []
    for name, element, claimed in zones:
        if (own := left & claimed.astype(bool)).any():
            groups.append(model.add(element, table[own], name))
            left &= ~own
    return groups
