import math
from dataclasses import replace

import numpy as np
import pytest

from tekkin import fem, materials, models, solvers

BEAM = models.Beam(
    width=150,
    depth=200,
    shear_span=600,
    span=1500,
    fc=35,
    bars=[models.BarLayer(160, 170, 400)],
    stirrup_ratio=0.008,
)
SHEET = models.BondedSheet(E=230e3, thickness=0.167, width=100, strength=3500)
STEEL = materials.Bilinear(fy=400)


def push(*features, beam=BEAM, **options):
    member = models.strengthened_beam(beam, features, beam.depth / 5)
    pushed = models.push_to_failure(member, **{"step": 3e-4 * member.reach} | options)
    assert pushed.finished
    return pushed


def shear_at(tension, depth):
    """By a rectangular stress block."""
    return tension * (depth - tension / (1.7 * 35 * 150)) / 600


@pytest.mark.parametrize("units", [fem.Units(), fem.Units("kip", "in")])
def test_a_long_bond_gives_the_fracture_mechanics_load(units):
    mm, MPa = units.mm, units.MPa
    bond = materials.Debonding(fc=30 * MPa, fracture_energy=0.5 * MPa * mm)
    sheet = models.BondedSheet(E=230e3 * MPa, thickness=0.167 * mm, width=50 * mm, length=300 * mm, bond=bond)
    pushed = models.push_to_failure(models.pull_test(sheet, fc=30 * MPa, width=300 * mm, units=units))
    assert pushed.status == "past the peak"
    assert pushed.peak_force / units.N == pytest.approx(50 * math.sqrt(2 * 0.5 * 230e3 * 0.167), rel=0.01)


def test_a_short_bond_is_evenly_stressed():
    sheet = models.BondedSheet(E=160e3, thickness=1.4, width=50, length=10, bond=materials.Debonding(fc=27))
    assert models.push_to_failure(models.pull_test(sheet, fc=27, width=150)).peak_force == pytest.approx(
        4.5 * 500, rel=0.02
    )


def test_a_weak_sheet_ruptures_at_the_section_strength():
    pushed = push(replace(SHEET, E=70e3, strength=700), step=0.1, limit=15)
    sheet = 700 * 16.7
    assert pushed.failure == "rupture"
    assert pushed.results.output("sheet", "axial_force").max() == pytest.approx(sheet, rel=0.07)
    assert pushed.peak_force == pytest.approx(
        shear_at(64e3 + sheet, (64e3 * 170 + sheet * 200) / (64e3 + sheet)), rel=0.1
    )


def test_a_strong_sheet_debonds_above_the_pull_test_load_and_below_rupture():
    pushed = push(SHEET, drop=0.15)
    pull = 107.4 * math.sqrt(2 * 35 ** (2 / 3) / 16 * 230e3 * 0.167)
    assert (pushed.status, pushed.failure) == ("past the peak", "debonding")
    assert pull < pushed.results.output("sheet", "axial_force").max() < 0.9 * 3500 * 16.7


def test_corrosion_lowers_the_yield_load_with_the_area_and_then_breaks_the_bars():
    pushed = push(models.Corrosion(mass_loss=0.3), limit=40)
    assert pushed.status == "past the peak" and pushed.failure == "rupture"
    assert pushed.peak_force == pytest.approx(shear_at(64e3 * 0.7 * 0.85, 170), rel=0.2)


def test_a_tendon_is_stressed_to_its_force():
    tendon = models.Tendon(law=materials.Elastic(E=200e3), area=100, depth_from_top=130, force=60e3)
    member = models.strengthened_beam(BEAM, [tendon], 50)
    with solvers.Analysis(member.model, progress=False) as analysis:
        results = solvers.load_control(analysis, member.held, 1)
    assert results.output("tendon", "axial_force").item() == pytest.approx(60e3, rel=0.005)
    assert member.model.displacement("load", "uy") > 0


@pytest.mark.parametrize("shape", ["quad", "quad8"])
def test_before_cracking_plates_add_their_stiffness_and_a_joint_takes_little(shape):
    def deflection(*features):
        member = models.strengthened_beam(BEAM, features, 50, shape=shape)
        with solvers.Analysis(member.model, progress=False) as analysis:
            solvers.load_control(analysis, fem.NodalLoad("load", uy=-100.0), 1)
        return member.model.displacement("load", "uy")

    bare, glue = deflection(), materials.Elastic(E=1e4)
    plates = models.SidePlates(law=materials.VonMises(fy=300), thickness=5, start=-90, end=750, bond=glue)
    concrete = 21500 * (0.85 * 3.5) ** (1 / 3) * 150 * 200**3 / 12 + 200e3 * 160 * 70**2
    assert bare / deflection(plates) == pytest.approx(1 + 200e3 * 10 * 200**3 / 12 / concrete, rel=0.03)
    assert 1 < deflection(models.VerticalJoint(x=300, roughness="rough"), SHEET) / deflection(SHEET) < 1.06


def test_a_joint_slides_on_its_friction_and_dowels_where_the_strut_is_too_steep_for_it():
    beam = replace(BEAM, bars=[models.BarLayer(226, 170, 500, diameter=12)], stirrup_ratio=0.02, shear_span=150)
    pushed = push(models.VerticalJoint(x=60, roughness="untreated"), beam=beam, limit=4)
    friction, dowels = 0.5 * 226 * 500, 2 * 1.3 * 12**2 * math.sqrt(35 * 500)  # Rasmussen 1963
    assert pushed.failure == "sliding" and 0.7 * dowels < pushed.peak_force < friction + dowels


def test_corroded_bars_cross_a_joint():
    features = models.VerticalJoint(x=300, roughness="rough"), models.Corrosion(mass_loss=0.2, length=600)
    pushed = push(*features, limit=5)
    assert {"bars 1", "corroded bars 1"} <= set(pushed.results.groups)
    assert pushed.peak_force == pytest.approx(shear_at(64e3 * 0.8 * 0.9, 170), rel=0.12)


def test_external_stirrups_turn_a_shear_failure_into_a_flexural_one():
    beam = replace(BEAM, bars=[models.BarLayer(600, 170, 400)], stirrup_ratio=0.0)
    rods = models.ExternalStirrups(law=STEEL, area=60, x=np.arange(80, 560, 80), prestress=50)
    bare, clamped = push(beam=beam, limit=8), push(rods, beam=beam, limit=8)
    assert (bare.failure, clamped.failure) == ("shear", "flexure")
    assert clamped.peak_force == pytest.approx(shear_at(240e3, 170), rel=0.1)


@pytest.mark.parametrize(
    ("features", "cause"),
    [
        ([STEEL], "list of features"),
        ([replace(SHEET, length=5000)], "BondedSheet lies outside"),
        ([models.VerticalJoint(x=600, roughness="rough")], "under a bearing plate"),
        ([models.VerticalJoint(x=300, roughness="smooth")], "roughness must be one of"),
        ([models.Corrosion(mass_loss=0.1)] * 2, "only once"),
        ([models.Corrosion(mass_loss=0.1, crack=True), models.VerticalJoint(x=300, roughness=2.0)], "corrosion crack"),
        ([models.VerticalJoint(x=300, roughness=2.0)] * 2, "two at x = 300"),
        ([models.Tendon(law=STEEL, area=100, depth_from_top=250, force=0)], "outside the beam's depth"),
        ([models.SidePlates(law=materials.VonMises(fy=300), thickness=2, bolts=[(700, 100)])], "bolt"),
    ],
)
def test_bad_features_are_refused(features, cause):
    with pytest.raises(fem.InputError, match=cause):
        models.strengthened_beam(BEAM, features, 50)
