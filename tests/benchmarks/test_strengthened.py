import math

import pytest

from tekkin import materials, models
from tekkin.benchmarks.bench import Bench
from tekkin.benchmarks.facts import read_facts
from tekkin.benchmarks.predictors import strengthened
from tekkin.benchmarks.suite import cold_joints, corrosion, koizumi, minh, tsuji
from tekkin.fem.table import read_table


def predict(kind, folder, **values):
    (folder / "table.csv").write_text(f"{','.join(values)}\n{','.join(map(str, values.values()))}\n")
    found = kind.run(next(iter(read_table(folder / "table.csv", kind.needs))))
    assert found.status == "ok"
    return found


def test_frp_bond_debonds_or_ruptures(tmp_path):
    row = {"b_concrete_mm": 150, "fc_MPa": 27, "Ef_MPa": 230e3, "tf_mm": 0.11, "bf_mm": 50, "bond_length_mm": 200}
    found = predict(strengthened.frp_bond, tmp_path, **row)
    assert found.peak_kN == pytest.approx(57.4 * math.sqrt(2 * 9 / 16 * 230e3 * 0.11) / 1e3, rel=0.02)
    assert found.extra["failure"] == "debonding"
    found = predict(strengthened.frp_bond, tmp_path, ffu_MPa=1000, **row)
    assert found.extra["failure"] == "rupture" and found.peak_kN == pytest.approx(5.5, rel=0.05)


def test_beams_lie_between_their_section_bounds(tmp_path):
    row = {"b_mm": 150, "h_mm": 200, "span_mm": 1200, "a_mm": 500, "fc_MPa": 35, "fy_MPa": 400}

    def shear(tension):
        return tension * (170 - tension / (1.7 * 35 * 150)) / 500e3

    sheet = {"tf_mm": 0.33, "bf_mm": 100, "Ef_MPa": 230e3, "ffu_MPa": 3500}
    found = predict(strengthened.frp_beam, tmp_path, d_mm=170, As_mm2=150, **sheet, **row)
    assert shear(60e3 + 30e3) < found.peak_kN < shear(60e3 + 115e3) and found.extra["failure"] == "debonding"
    rust = {"rho_tension_percent": 0.5, "mass_loss_percent": 20, "stirrup_volumetric_ratio_percent": 0.5}
    found = predict(strengthened.corroded_beam, tmp_path, bottom_cover_mm=30, **rust, **row)
    assert shear(60e3 * 0.72) < found.peak_kN < shear(60e3)


@pytest.mark.parametrize(("pressure", "strength"), [(0.0, 2.0), (4.0, 2.0 + 0.5 * 4), (-1.2, 1.6)])
def test_a_flat_joint_is_pushed_off_at_its_cohesion_and_friction(pressure, strength):
    joint = materials.ConstructionJoint(fc=30, roughness=0, cohesion=2.0)
    assert cold_joints.push_off(joint, pressure) == pytest.approx(strength, rel=0.02)


def test_a_corrosion_crack_evens_out_the_sheets_strain(tmp_path):
    corrosion.corrosion.run(bench := Bench(corrosion.corrosion, tmp_path))
    middle, away = (
        {row.specimen: row.predicted for row in bench.comparisons if row.quantity.endswith(place)}
        for place in ("mid-span", "away")
    )
    assert middle["CF0"] < middle["CF2, bond loss only"] > middle["CF2"]
    assert away["CF2"] / middle["CF2"] > 1.5 * away["CF0"] / middle["CF0"]


@pytest.mark.parametrize("name", ["B-1", "B-5"])
def test_minhs_beams_fail_in_shear_near_their_loads(name):
    facts = read_facts("minh").specimens[name]
    pushed = models.push_to_failure(minh.build(facts), drop=0.2, outputs=())
    assert pushed.failure == "shear" and 2 * pushed.peak_force / 1e3 == pytest.approx(
        facts["measured_peak_kN"], rel=0.12
    )


def test_tsujis_untreated_joint_is_the_weaker():
    specimens = read_facts("tsuji").specimens
    rough, untreated = (  # to a drift of 3.7 %: later, either peak turns on which cell crushes first
        models.push_to_failure(tsuji.build(specimens[name]), limit=11, outputs=()) for name in ("45-A", "45-B")
    )
    assert untreated.peak_force < rough.peak_force


def test_tsujis_joint_strains_the_stirrups_beside_it_unless_it_is_jacketed():
    facts = read_facts("tsuji")
    series = facts["jackets"]
    whole, jointed, jacketed = (
        tsuji.beside_the_joint(own, models.push_to_failure(tsuji.build(own), limit=2.5, outputs=None))
        for own in (facts["common"] | series["common"] | series["specimens"][name] for name in ("N", "NB", "NB-S100"))
    )
    assert jointed[1] > 1.5 * whole[1] > 1.5 * jacketed[1] and jacketed[0] < jointed[0] / 2


def test_koizumis_bare_pier_fails_in_its_beam_in_shear():
    assert (
        koizumi.failure_of(models.push_to_failure(koizumi.build(read_facts("koizumi").specimens["A-1"]), drop=0.15))
        == "shear in the beam"
    )
