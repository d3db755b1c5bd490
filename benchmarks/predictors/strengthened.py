"""FRP pull tests, beams with FRP, and corroded beams. What a table leaves out is in docs/strengthening.md."""

from typing import Any

from tekkin import models
from tekkin.benchmarks.predictor import Prediction, predictor
from tekkin.benchmarks.predictors.shear import prediction
from tekkin.fem.table import Row
from tekkin.models.plane_member import PushResponse

_ROWS = 6  # of cells over the depth: enough for flexure


def _sheet(row: Row, length: float | None) -> models.BondedSheet:
    sizes: dict[str, Any] = {"thickness": row.positive("tf_mm"), "width": row.positive("bf_mm")}
    return models.BondedSheet(E=row.positive("Ef_MPa"), strength=row.positive("ffu_MPa", None), length=length, **sizes)


def _push(member: models.PlaneMember) -> PushResponse:
    return models.push_to_failure(member, step=3e-4 * member.reach, drop=0.15, outputs=())


@predictor("frp-bond", needs=("b_concrete_mm", "fc_MPa", "Ef_MPa", "tf_mm", "bf_mm", "bond_length_mm"))
def frp_bond(row: Row) -> Prediction:
    width = row.positive("b_concrete_mm")
    sheet = _sheet(row, row.positive("bond_length_mm"))
    member = models.pull_test(sheet, fc=row.positive("fc_MPa"), width=width)
    pushed = models.push_to_failure(member, step=1e-5 * member.reach, outputs=())
    return prediction(pushed)


def frp_beam_from_row(row: Row) -> tuple[models.Beam, models.BondedSheet]:
    width, depth, shear_span = row.positive("b_mm"), row.positive("h_mm"), row.positive("a_mm")
    d, fy = row.positive("d_mm", high=depth), row.positive("fy_MPa")
    bars = [
        models.BarLayer(row.positive("As_mm2"), d, fy, fu=row.positive("fu_MPa", None), E=row.positive("Es_MPa", None))
    ]
    if top := row.number("As_top_mm2", 0.0, low=0.0):
        bars.append(models.BarLayer(top, min(depth - d, 0.2 * depth), row.number("fy_top_MPa", 0.0, low=0.0) or fy))
    sheet = _sheet(row, row.positive("sheet_length_mm", None))
    # Such beams are designed to fail in flexure: their stirrups alone would carry the shear at the sheet's rupture.
    tension = bars[0].area * fy + sheet.width * sheet.thickness * (sheet.strength or 0.015 * sheet.E)
    stirrups = row.number("rho_v", min(max(tension / (shear_span * width * fy), 0.003), 0.02), low=0.0, high=0.2)
    sizes: dict[str, Any] = {"width": width, "depth": depth, "shear_span": shear_span, "span": row.positive("span_mm")}
    return models.Beam(fc=row.positive("fc_MPa"), bars=bars, stirrup_ratio=stirrups, **sizes), sheet


@predictor(
    "frp-beams",
    needs=("b_mm", "h_mm", "d_mm", "span_mm", "a_mm", "fc_MPa", "As_mm2", "fy_MPa", "tf_mm", "bf_mm", "Ef_MPa"),
)
def frp_beam(row: Row) -> Prediction:
    beam, sheet = frp_beam_from_row(row)
    return prediction(_push(models.strengthened_beam(beam, [sheet], beam.depth / _ROWS)))


@predictor(
    "corroded-beams",
    needs=(
        *("b_mm", "h_mm", "span_mm", "a_mm", "bottom_cover_mm"),
        *("fc_MPa", "rho_tension_percent", "fy_MPa", "mass_loss_percent"),
    ),
)
def corroded_beam(row: Row) -> Prediction:
    width, depth, fy = row.positive("b_mm"), row.positive("h_mm"), row.positive("fy_MPa")
    cover, one_percent = row.positive("bottom_cover_mm", high=depth / 2), width * depth / 100
    bars = [models.BarLayer(row.positive("rho_tension_percent", high=20) * one_percent, depth - cover, fy)]
    if top := row.number("rho_compression_percent", 0.0, low=0.0, high=20):
        top_cover = row.number("top_cover_mm", 0.0, low=0.0, high=depth / 2) or cover
        bars.append(models.BarLayer(top * one_percent, top_cover, fy))
    stirrups = row.number("stirrup_volumetric_ratio_percent", 0.0, low=0.0, high=20) / 100
    sizes: dict[str, Any] = {
        "width": width,
        "depth": depth,
        "shear_span": row.positive("a_mm"),
        "span": row.positive("span_mm"),
    }
    beam = models.Beam(fc=row.positive("fc_MPa"), bars=bars, stirrup_ratio=stirrups, **sizes)
    corrosion = models.Corrosion(
        mass_loss=row.number("mass_loss_percent", low=0.0, high=99) / 100,
        length=row.number("corroded_length_mm", 0.0, low=0.0) or None,
    )
    return prediction(_push(models.strengthened_beam(beam, [corrosion], depth / _ROWS)))
