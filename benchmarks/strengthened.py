"""What the benchmarks of strengthened members share: reading their facts, and running to failure."""

from typing import Any

from tekkin import materials, models
from tekkin.benchmarks.bench import Bench
from tekkin.fem.errors import AnalysisError
from tekkin.models.defaults import DERIVED
from tekkin.models.plane_member import PushResponse

Facts = dict[str, Any]


def _layer(facts: Facts, area: float, depth: float, fy: float, E: float, fu: float | None = None) -> models.BarLayer:
    diameter = facts.get("main_bar_mm") if depth > facts["depth_mm"] / 2 else None
    return models.BarLayer(area, depth, fy, diameter=diameter, fu=fu, E=E)


def beam_of(facts: Facts) -> models.Beam:
    sizes = {name: facts[f"{name}_mm"] for name in ("width", "depth", "span", "shear_span", "overhang")}
    return models.Beam(
        fc=facts["fc_MPa"],
        aggregate=facts.get("aggregate_mm"),
        bars=[_layer(facts, *layer) for layer in facts["bars"]],
        stirrup_ratio=facts.get("stirrup_ratio", 0.0),
        stirrup_fy=facts.get("stirrup_fy_MPa", DERIVED),
        load_plate=facts["plate_mm"],
        support_plate=facts["plate_mm"],
        **sizes,
    )


def side_plates(facts: Facts, **layout: Any) -> models.SidePlates:
    """The specimen's steel plates, or its U-wrapped sheet with upright fibres."""
    if steel := facts.get("steel"):
        law = materials.VonMises(fy=steel["fy_MPa"], E=steel.get("E_MPa"))
        return models.SidePlates(law=law, thickness=steel["thickness_mm"], **layout)
    sheet = facts["sheet"]
    fibres = materials.OrthotropicSheet(E=sheet["E_MPa"], strength=sheet["strength_MPa"], angle=90.0)
    return models.SidePlates(law=fibres, thickness=sheet["thickness_mm"], wrap="U", **layout)


def run(bench: Bench, name: str, member: models.PlaneMember, *outputs: str, **options: Any) -> PushResponse:
    """Only an analysis that reached its end counts."""
    offered = {output for group in member.model.groups.values() for output in group.element.outputs()}
    options["outputs"] = offered & {"crack_width", "crack_angle", "slip", "opening", "axial_force", *outputs}
    pushed = models.push_to_failure(member, bench.path(name), overwrite=True, **options)
    if not pushed.finished:
        raise AnalysisError(f"{pushed.peak_force / 1e3:.1f} kN is only a lower bound. {pushed.message}")
    return pushed
