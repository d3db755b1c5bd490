import numpy as np
import pytest

from tekkin import elements, fem, materials, solvers
from tekkin.fem.law import follow, pack

either = pytest.mark.parametrize("kind", [materials.RotatingCrack, materials.FixedCrack])
FC, FT, E, PEAK = 30.0, 2.0, 3e4, 0.7e-3 * 30**0.31
GIVEN = {"fc": FC, "ft": FT, "E": E}


def drive(law, *corners, steps=400, length=50.0):
    """Strains, stresses and states along straight legs from zero, with each leg's end at a multiple of `steps`."""
    ends = np.array([(0.0, 0.0, 0.0), *corners])
    strain = np.concatenate(
        [ends[:1], *(np.linspace(a, b, steps + 1)[1:] for a, b in zip(ends, ends[1:], strict=False))]
    )
    state, stress = np.zeros((len(strain) + 1, len(law.states))), np.zeros_like(strain)
    follow(pack(law, fem.Units()), length, strain, state, stress, np.zeros((len(strain), 9)))
    return strain, stress, dict(zip(law.states, state[1:].T, strict=True))


@either
def test_it_unloads_to_maekawas_plastic_strain(kind):
    strain, stress, _ = drive(kind(**GIVEN), (-PEAK, 0, 0), (0, 0, 0))
    assert stress[400, 0] == pytest.approx(-FC)
    plastic = PEAK * (1 - 20 / 7 * (1 - np.exp(-0.35)))
    assert stress[600, 0] == pytest.approx(-FC * (PEAK / 2 - plastic) / (PEAK - plastic))


@either
def test_a_crack_closes_and_reopens_with_no_strength_regained(kind):
    _, stress, state = drive(kind(**GIVEN), (0.02, 0, 0), (-0.002, 0, 0), (0.02, 0, 0))
    assert 0.9 * FT < stress[:400, 0].max() <= FT
    assert stress[800, 0] == pytest.approx(-FC, rel=0.02)
    assert stress[800:, 0].max() < 0.05 * FT
    assert state["crack width"][[400, 800]] == pytest.approx([1.0, 0.0], abs=1e-3)


@either
@pytest.mark.parametrize("fc", [30.0, 80.0])
@pytest.mark.parametrize(("across", "share"), [(0.0036, 0.7), (0.006, 0.6), (0.02, 0.6)])
def test_cracks_soften_the_struts_between_them(kind, fc, across, share):
    _, stress, _ = drive(kind(fc=fc), (across, 0, 0), (across, -0.7e-3 * fc**0.31, 0))
    assert -stress[-1, 1] == pytest.approx(share * fc * (30 / fc) ** (1 / 3), rel=2e-3)


def test_cracks_leave_what_confinement_adds():
    law = materials.RotatingCrack(fc=30.0, confinement=2.0)
    assert -drive(law, (0.01, 0, 0), (0.01, -0.008, 0))[1][:, 1].min() == pytest.approx(0.6 * 30 + 8.2, rel=2e-3)


@either
def test_equal_biaxial_compression_gives_kupfers_strength(kind):
    assert -drive(kind(**GIVEN), (-0.003, -0.003, 0))[1].min() == pytest.approx(1.16 * FC, rel=0.01)


@either
def test_confinement_adds_strength_and_leaves_friction(kind):
    _, stress, _ = drive(kind(**GIVEN, confinement=2.0), (-0.008, 0, 0), (-0.5, 0, 0))
    assert -stress[:, 0].min() == pytest.approx(FC + 8.2, rel=1e-3)
    assert -stress[-1, 0] == pytest.approx(8.2)


@either
def test_bars_stiffen_it_until_they_yield_at_the_crack(kind):
    law = kind(**GIVEN, fracture_energy=0.01, bonded=materials.SmearedBars(materials.Bilinear(fy=400.0), 0.02))
    strain, stress, _ = drive(law, (0.004, 0, 0))
    assert stress[100, 0] == pytest.approx(FT * (FT / E / 0.001) ** 0.4)
    assert (stress[:, 0] + 0.02 * np.minimum(2e5 * strain[:, 0], 400)).max() == pytest.approx(8.0)
    assert drive(law, (0, 0.001, 0))[1][-1, 1] < 0.01 * FT


def test_rotating_cracks_follow_the_strain_and_fixed_ones_stay():
    path = (0.004, 0, 0), (0.004, 0, 0.001)
    turned = 90 + np.degrees(np.arctan(0.25)) / 2
    assert drive(materials.RotatingCrack(**GIVEN), *path)[2]["crack angle"][-1] == pytest.approx(turned, abs=0.01)
    assert drive(materials.FixedCrack(**GIVEN), *path)[2]["crack angle"][-1] == pytest.approx(90.0)


@pytest.mark.parametrize("spacing", [None, 200.0])
def test_a_fixed_crack_transfers_shear_by_contact_density(spacing):
    law = materials.FixedCrack(**GIVEN, aggregate=16.0, crack_spacing=spacing)
    _, stress, _ = drive(law, (0.02, 0, 0), (0.02, -0.001, 0), (0.02, -0.001, 0.02))
    strength = 3.83 * FC ** (1 / 3) * 0.31 / (0.31 + 24 * 0.02 * (spacing or 50.0) / 32)
    assert stress[-1, 2] == pytest.approx(strength / 2, rel=0.01)
    assert stress[-1, 0] == pytest.approx(-strength * (np.pi / 4 - 0.5), rel=0.01)


def test_a_second_pair_of_cracks_opens_across_the_first():
    _, stress, state = drive(materials.FixedCrack(**GIVEN), (0.001, 0, 0), (0.001, 0.001, 0.02))
    assert state["crack angle"][400] == pytest.approx(90.0)
    assert 112.5 < state["crack angle"][-1] < 157.5


def test_bad_bars_are_refused():
    with pytest.raises(fem.InputError, match="bonded must be a list of materials.SmearedBars"):
        materials.RotatingCrack(fc=FC, bonded=[0.01])
    with pytest.raises(fem.InputError, match="ratio"):
        materials.SmearedBars(materials.Bilinear(fy=400.0), 2.0)


def test_reinforced_concrete_gains_no_strength_from_small_cells():
    """Its bars crack every cell, so the fracture energy must not be counted in each."""

    def stress(size):
        model = fem.Model()
        bars = materials.SmearedBars(materials.Bilinear(fy=400.0), 0.02)
        a, b, c, d = model.nodes([(0, 0), (size, 0), (size, size), (0, size)])
        model.add(elements.Plane(materials.RotatingCrack(fc=30.0), 1.0, bars=[bars]), [a, b, c, d])
        model.fix([a, d], "ux")
        model.fix([a, b], "uy")
        model.tie(b, c, "ux")
        with solvers.Analysis(model, progress=False) as analysis:
            results = solvers.displacement_control(analysis, b, "ux", size * np.linspace(0, 0.001, 51)[1:])
        return results.load(b, "ux")[-1] / size

    ft = 0.33 * 30**0.5
    stiffened = ft * (ft / (21500 * 3 ** (1 / 3)) / 0.001) ** 0.4
    assert [stress(size) for size in (5.0, 25.0, 200.0)] == pytest.approx([0.02 * 200 + stiffened] * 3, rel=1e-3)
