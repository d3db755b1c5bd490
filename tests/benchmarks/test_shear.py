import csv

import numpy as np
import pytest

from tekkin import solvers
from tekkin.benchmarks.bench import Bench
from tekkin.benchmarks.predictors.columns_plane import sheared_off
from tekkin.benchmarks.suite.crack_pushoff import crack_pushoff
from tekkin.benchmarks.suite.kubo import kubo
from tekkin.benchmarks.suite.panels import panels
from tekkin.benchmarks.suite.takasawa import takasawa
from tekkin.cli.dispatch import main


def run(benchmark, quantity, folder, data=None):
    benchmark.run(bench := Bench(benchmark, folder, data))
    assert not bench.failures
    return [row for row in bench.comparisons if row.quantity == quantity]


def ratios(rows):
    return np.array([row.measured / row.predicted for row in rows])


def test_panels_are_within_ten_percent(tmp_path):
    assert 1 / ratios(run(panels, "strength", tmp_path)) == pytest.approx([1, 1, 1], abs=0.1)


def test_takasawas_columns(tmp_path):
    found = ratios(run(takasawa, "peak force", tmp_path))
    assert len(found) == 24 and 0.9 <= found.mean() <= 1.1 and found.std(ddof=1) <= 0.1 * found.mean()


def test_hoops_and_sheets_restrain_expansion(tmp_path):
    bare, more, most, sheet, sheets = (row.predicted for row in run(kubo, "transverse expansion", tmp_path))
    assert 8000 > bare > more > most > 0 and bare > sheet > sheets


def test_the_crack_law_is_on_the_safe_side_of_the_push_off_tests(tmp_path, data):
    found = ratios(run(crack_pushoff, "shear stress", tmp_path, data))
    assert len(found) == 7 and found.min() > 1 and found.mean() < 1.7


def predict(folder, kind, row, *options):
    (folder / "table.csv").write_text(f"id,{','.join(row)}\na,{','.join(map(str, row.values()))}\n")
    assert (
        main(["predict", kind, str(folder / "table.csv"), "--out", str(folder / "out"), "--jobs", "1", *options]) == 0
    )
    (found,) = csv.DictReader((folder / "out" / "summary.csv").read_text().splitlines())
    assert found["status"] == "ok"
    return float(found["peak_kN"])


def test_a_slender_beam_is_near_eurocode_2s_mean(tmp_path):
    peak = predict(tmp_path, "slender-beams", {"b_mm": 200, "d_mm": 300, "a_mm": 900, "fc_MPa": 30, "rho_l": 0.02})
    assert peak == pytest.approx(0.18 * (1 + (200 / 300) ** 0.5) * 60 ** (1 / 3) * 60, rel=0.2)


def test_a_deep_beam_with_a_weak_tie_reaches_the_ties_strength(tmp_path):
    row = {"b_mm": 200, "h_mm": 500, "d_mm": 450, "a_mm": 450, "fc_MPa": 40, "rho_l": 0.005, "fy_MPa": 400}
    assert 1.0 < predict(tmp_path, "deep-beams", row) / (180 * 0.97) < 1.3  # the rest is hardening


def test_a_squat_wall_is_near_woods_strength(tmp_path):
    row = {"hw_mm": 1000, "lw_mm": 1500, "tw_mm": 100, "fc_MPa": 30, "rho_v": 0.01, "fyv_MPa": 400}
    row |= {"boundary_tf_mm": 150, "rho_boundary": 0.04}
    peak = predict(tmp_path, "squat-walls", row | {"rho_h": 0.005, "fyh_MPa": 400})
    assert 0.5 < peak * 1e3 / (1.5e5 * 30**0.5) < 0.83  # Wood 1990


def test_a_table_may_say_that_a_walls_top_was_held(tmp_path):
    row = {"hw_mm": 2000, "lw_mm": 1000, "tw_mm": 100, "fc_MPa": 30, "rho_v": 0.003, "fyv_MPa": 400}
    row |= {"rho_h": 0.005, "fyh_MPa": 400}
    free, held = (predict(tmp_path, "squat-walls", row | {"configuration": c}) for c in ("", "Double curvature"))
    assert held / free == pytest.approx(2, rel=0.1)


def test_a_plane_column_cycles_to_its_plastic_moment_both_ways(tmp_path):
    path = np.concatenate([np.linspace(0, 20, 25), np.linspace(20, -20, 49)[1:]])
    np.savetxt(tmp_path / "h.csv", path, header="displacement_mm", comments="")
    row = {"history_file": "h.csv", "depth_mm": 400, "cantilever_length_mm": 1000, "fc_MPa": 40, "n_bars": 4}
    row |= {"bar_dia_mm": 20, "fy_MPa": 400, "hoop_dia_mm": 10, "hoop_spacing_mm": 80, "cover_mm": 20}
    predict(tmp_path, "columns", row, "--model", "plane")
    force = np.loadtxt(tmp_path / "out" / "a.csv", delimiter=",", skiprows=1)[:, 1]
    plastic = 628 * 400 * 0.35 / 1000  # two bars, on a lever of about 350 mm
    assert force[[24, -1]] / plastic == pytest.approx([1.1, -1.1], abs=0.15)
    assert np.trapezoid(force[24:], path[24:]) > 0.3 * plastic * 20  # the loop is open


def test_a_plane_column_that_collapses_has_finished_and_resists_nothing_more(tmp_path):
    path = solvers.cycles([10, 20, 40, 60], 2.0)
    np.savetxt(tmp_path / "h.csv", path, header="displacement_mm", comments="")
    row = {"history_file": "h.csv", "depth_mm": 300, "cantilever_length_mm": 900, "fc_MPa": 30, "n_bars": 4}
    row |= {"bar_dia_mm": 12, "fy_MPa": 400, "hoop_dia_mm": 4, "hoop_spacing_mm": 200, "axial_load_N": 1.6e6}
    predict(tmp_path, "columns", row, "--model", "plane")
    (found,) = csv.DictReader((tmp_path / "out" / "summary.csv").read_text().splitlines())
    force = np.loadtxt(tmp_path / "out" / "a.csv", delimiter=",", skiprows=1)[:, 1]
    assert 0.3 < float(found["collapse_drift_percent"]) < 4  # Elwood and Moehle 2005 give under 2 % for such hoops
    assert force.size == path.size and force[:5].any() and not force[-100:].any()


def test_sliding_that_picks_up_again_is_not_shearing_off():
    sway = solvers.through([10, -10], 1.0)
    force = np.where(np.arange(sway.size) < 12, 100.0, 1.0)
    assert [sheared_off(sway[:count], force[:count]) for count in (12, 18, 28)] == [False, False, True]
