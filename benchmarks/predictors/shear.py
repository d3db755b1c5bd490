"""Deep beams, slender beams and squat walls, in plane stress. What a table leaves out is in docs/plane-concrete.md."""

from tekkin.benchmarks.predictor import Prediction, predictor
from tekkin.fem.table import Row
from tekkin.models.beam import BarLayer, Beam
from tekkin.models.plane_beam import plane_beam
from tekkin.models.plane_member import PushResponse, push_to_failure
from tekkin.models.plane_wall import Wall, plane_wall


def prediction(pushed: PushResponse) -> Prediction:
    """A row of the summary, from an analysis in N and mm."""
    extra: dict[str, float | str | None] = {"failure": pushed.failure, "end": pushed.status}
    extra["peak_displacement_mm"] = pushed.peak_displacement
    status = "ok" if pushed.finished else f"no convergence, so the peak is a lower bound: {pushed.message}"
    return Prediction(pushed.peak_force / 1e3, status, extra)


def _stated(row: Row, columns: dict[str, str]) -> dict[str, float]:
    """Tables write 0 for what is absent."""
    return {name: value for name, column in columns.items() if (value := row.number(column, 0.0, low=0.0))}


def beam_from_row(row: Row) -> Beam:
    width, d = row.positive("b_mm"), row.positive("d_mm")
    depth, fy = row.positive("h_mm", d + max(0.1 * d, 35.0)), row.positive("fy_MPa", 500.0)
    bars = [BarLayer(row.number("rho_l", low=1e-5, high=0.2) * width * d, d, fy, fu=row.positive("fu_MPa", None))]
    stirrups = row.number("rho_v", 0.0, low=0.0, high=0.2)
    if stirrups:  # they need bars to hang from
        bars.append(BarLayer(0.003 * width * d, min(depth - d, 0.1 * depth), fy))
    optional = {
        "stirrup_fy": "fyv_MPa",
        "horizontal_ratio": "rho_h",
        "horizontal_fy": "fyh_MPa",
        "aggregate": "aggregate_mm",
    }
    optional |= {"load_plate": "load_plate_mm", "support_plate": "support_plate_mm", "span": "span_mm"}
    given = _stated(row, optional)
    sizes = {"width": width, "depth": depth, "shear_span": row.positive("a_mm")}
    return Beam(fc=row.positive("fc_MPa"), bars=bars, stirrup_ratio=stirrups, **sizes, **given)  # type: ignore[arg-type]


def wall_from_row(row: Row) -> Wall:
    needed = {"height": "hw_mm", "length": "lw_mm", "thickness": "tw_mm", "fc": "fc_MPa"}
    optional = {"vertical_ratio": "rho_v", "vertical_fy": "fyv_MPa", "horizontal_ratio": "rho_h"}
    optional |= {"horizontal_fy": "fyh_MPa", "boundary_ratio": "rho_boundary", "boundary_fy": "fy_boundary_MPa"}
    optional |= {"boundary_length": "boundary_tf_mm", "boundary_width": "boundary_Hf_mm"}
    given = {name: row.positive(column) for name, column in needed.items()}
    given |= _stated(row, optional)
    return Wall(axial_load=row.number("axial_load_N", 0.0), **given)  # type: ignore[arg-type]


@predictor("deep-beams", needs=("b_mm", "h_mm", "d_mm", "a_mm", "fc_MPa", "rho_l", "fy_MPa"))
def deep_beam(row: Row) -> Prediction:
    return prediction(push_to_failure(plane_beam(beam_from_row(row)), outputs=()))


@predictor("slender-beams", needs=("b_mm", "d_mm", "a_mm", "fc_MPa", "rho_l"))
def slender_beam(row: Row) -> Prediction:
    return deep_beam.run(row)


@predictor("squat-walls", needs=("hw_mm", "lw_mm", "tw_mm", "fc_MPa", "rho_v", "fyv_MPa", "rho_h", "fyh_MPa"))
def squat_wall(row: Row) -> Prediction:
    held = row.choice("configuration", ("cantilever", "double_curvature"), "cantilever") == "double_curvature"
    return prediction(push_to_failure(plane_wall(wall_from_row(row), double_curvature=held), outputs=()))
