from dataclasses import replace

import numpy as np
import pytest

from tekkin import fem, materials, models
from tekkin.models import plane_member


def beam(u=fem.Units(), **changes):  # noqa: B008
    mm, MPa = u.mm, u.MPa
    given = {"width": 200 * mm, "depth": 400 * mm, "shear_span": 1080 * mm, "fc": 30 * MPa, "units": u}
    return models.Beam(**given | {"bars": [models.BarLayer(1440 * mm**2, 360 * mm, 500 * MPa)]} | changes)


def push(member, **options):
    return models.push_to_failure(member, outputs=(), drop=0.15, **options)


@pytest.mark.parametrize("span", [900.0, 450.0])
def test_halving_the_mesh_hardly_changes_a_shear_failure(span):
    coarse, fine = (push(models.plane_beam(beam(shear_span=span), size), step=0.1) for size in (56.0, 28.0))
    assert {(run.status, run.failure) for run in (coarse, fine)} == {("past the peak", "shear")}
    assert fine.peak_force == pytest.approx(coarse.peak_force, rel=0.1)
    assert coarse.results.log["residual"].max() <= plane_member.TOLERANCE
    if span > 864:  # Zsutty 1968
        assert coarse.peak_force == pytest.approx(2.17 * (30 * 0.02 / 2.5) ** (1 / 3) * 200 * 360, rel=0.2)


@pytest.mark.parametrize("span", [None, 2160.0])
def test_a_lightly_reinforced_beam_reaches_its_plastic_moment(span):
    bars = [models.BarLayer(400.0, 360.0, 500.0, law=materials.Bilinear(fy=500.0))]
    light = beam(bars=bars, stirrup_ratio=0.004, span=span, load_plate=40.0)
    pushed = push(models.plane_beam(light, 60.0), limit=10.0)
    assert (pushed.status, pushed.failure) == ("displacement limit", "flexure")
    assert pushed.peak_force * 1080 == pytest.approx(2e5 * (360 - 2e5 / (1.7 * 30 * 200)), rel=0.08)


def test_other_units_give_the_same_strength():
    kips = fem.Units("kip", "in")
    ours, theirs = (push(models.plane_beam(beam(u, shear_span=450 * u.mm), 80 * u.mm)) for u in (fem.Units(), kips))
    assert theirs.peak_force / kips.N == pytest.approx(ours.peak_force, rel=1e-3)


def test_giving_up_is_never_reported_as_a_peak():
    wall = models.Wall(height=1000.0, length=1000.0, thickness=100.0, fc=30.0, axial_load=6e6)  # twice the squash load
    pushed = push(models.plane_wall(wall, 1000.0))
    assert pushed.status == "no convergence" and not pushed.finished
    assert "held loads" in pushed.message


def test_a_tall_wall_reaches_its_plastic_moment():
    bars = {"vertical_ratio": 0.004, "vertical_fy": 400.0, "horizontal_ratio": 0.006}
    wall = models.Wall(height=2500.0, length=1000.0, thickness=100.0, fc=40.0, axial_load=1e5, **bars)
    pushed, steel = push(models.plane_wall(wall), limit=12.0), 0.004 * 1e5 * 400
    depth = (steel + 1e5) / (2 * steel + 0.85 * 0.8 * 40 * 1e5)  # Cardenas and Magura 1973
    assert 1.0 < pushed.peak_force * 2500 / ((steel + 1e5) * 500 * (1 - depth)) < 1.12  # the bars harden
    assert pushed.failure == "flexure"


def test_a_pier_in_double_curvature_is_two_cantilevers():
    bars = {"vertical_ratio": 0.004, "vertical_fy": 400.0, "horizontal_ratio": 0.008}
    pier = models.Wall(height=4000.0, length=1000.0, thickness=100.0, fc=40.0, **bars)
    whole = push(models.plane_wall(pier, 125.0, double_curvature=True), limit=16.0)
    half = push(models.plane_wall(replace(pier, height=2000.0), 125.0), limit=8.0)
    assert whole.peak_force == pytest.approx(half.peak_force, rel=0.03)


@pytest.mark.parametrize(("shape", "bars"), [("rectangular", (3, 3)), ("circular", 8)])
def test_a_plane_column_has_the_whole_section(shape, bars):
    given = {"cover": 25.0, "bar_diameter": 20.0, "fy": 450.0, "hoop_diameter": 10.0, "hoop_spacing": 80.0}
    column = models.Column(height=1600.0, depth=300.0, shape=shape, fc=30.0, bars=bars, axial_load=1e4, **given)
    member = models.plane_column(column)
    push(member, limit=1e-6)
    bars, core = 2e5 * column.bar_area, column.core_outline.layers(np.array([-300.0, 300.0]))[0][0]
    rigidity = 21500 * (2.55 ** (1 / 3) * (column.area - core) + 3 ** (1 / 3) * core) + bars
    footing = 0.022 * 450 * 20 / (4700 * 30**0.5 * column.area + bars)
    assert -member.model.displacement("load", "uy") == pytest.approx(1e4 * (1600 / rigidity + footing), rel=0.01)
    assert any(name.startswith("core") for name in member.model.groups)


def test_the_results_file_is_enough_to_draw_the_cracks(tmp_path):
    models.push_to_failure(models.plane_beam(beam(), 80.0), tmp_path / "beam.h5", limit=1.0)
    results = fem.Results(tmp_path / "beam.h5")
    xy = results.group("tension zone").tables["point_xy"].reshape(-1, 2)
    width, angle = (results.output("tension zone", name)[-1].ravel() for name in ("crack_width", "crack_angle"))
    assert xy[np.argmax(width), 0] > 900 and angle[np.argmax(width)] == pytest.approx(90, abs=10)
    assert not width[xy[:, 0] < 100].any()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fc": -30.0}, "fc"),
        ({"depth": 300.0}, "outside"),
        ({"span": 2000.0}, "two shear spans"),
        ({"stirrup_ratio": 0.4}, "fraction"),
        ({"bars": []}, "BarLayer"),
        ({"width": None}, "width"),
    ],
)
def test_a_bad_beam_is_refused(changes, words):
    with pytest.raises(fem.InputError, match=words):
        replace(beam(), **changes)


@pytest.mark.parametrize(
    ("changes", "failure"),
    [
        ({"bars": [models.BarLayer(3600.0, 360.0, 900.0)], "stirrup_ratio": 0.02, "shear_span": 1600.0}, "crushing"),
        ({"bars": [models.BarLayer(1440.0, 360.0, 500.0)], "stirrup_ratio": 0.01, "shear_span": 1600.0}, "flexure"),
        ({"bars": [models.BarLayer(2800.0, 360.0, 500.0)], "stirrup_ratio": 0.001}, "shear"),
    ],
    ids=["over-reinforced", "under-reinforced", "few stirrups"],
)
def test_the_failure_is_the_one_that_the_design_invites(changes, failure):
    pushed = push(models.plane_beam(beam(**changes), 60.0))
    assert (pushed.status, pushed.failure) == ("past the peak", failure)


def test_a_light_beam_hardens_to_its_bars_tensile_strength():
    def moment(fu):
        light = beam(
            bars=[models.BarLayer(200.0, 360.0, 400.0, fu=fu)], stirrup_ratio=0.004, span=2160.0, load_plate=40.0
        )
        return push(models.plane_beam(light, 60.0), limit=80.0).peak_force * 1080

    assert moment(440.0) == pytest.approx(200 * 440 * 352, rel=0.07)
    assert moment(None) == pytest.approx(200 * 560 * 350, rel=0.07)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"fu": 300.0}, "below fy"),
        ({"fu": 600.0, "law": materials.Bilinear(fy=400.0)}, "leave out"),
        ({"diameter": 0}, "diameter"),
    ],
)
def test_a_bad_layer_is_refused(given, words):
    with pytest.raises(fem.InputError, match=words):
        models.BarLayer(200.0, 360.0, 400.0, **given)
