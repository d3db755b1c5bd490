"""Yamamoto, Hattori and Miyagawa (2001): a corrosion crack under a CFRP sheet."""

import numpy as np

from tekkin import models
from tekkin.benchmarks.bench import Bench, benchmark
from tekkin.benchmarks.strengthened import Facts, beam_of, run
from tekkin.fem.compiled import Array
from tekkin.fem.errors import AnalysisError
from tekkin.models.plane_member import PushResponse


def build(facts: Facts) -> models.PlaneMember:
    beam, fibres = beam_of(facts), facts["sheet"]
    sheet = models.BondedSheet(
        E=fibres["E_MPa"],
        thickness=fibres["thickness_mm"],
        width=beam.width,
        strength=fibres["strength_MPa"],
        length=beam.span + 2 * beam.overhang,
        crack_spacing=facts["crack_spacing_mm"],
    )
    rust = models.Corrosion(
        mass_loss=facts["mass_loss"],
        length=facts["corroded_mm"],
        crack=facts["crack"],
    )
    return models.strengthened_beam(beam, [rust, sheet])


def sheet_strains(facts: Facts, pushed: PushResponse) -> tuple[Array, Array]:
    """Distances from mid-span, and the sheet's strain there in millionths as the load passes `load_kN`."""
    results, loads = pushed.results, 2 * pushed.force[1:] / 1e3
    if loads.max() < facts["load_kN"]:
        raise AnalysisError(f"it failed at {loads.max():.1f} kN, before the load at which strains are compared")
    after = int(np.argmax(loads >= facts["load_kN"]))
    share = (loads[after] - facts["load_kN"]) / (loads[after] - loads[after - 1])
    force = [share, 1 - share] @ results.output("sheet", "axial_force")[after - 1 : after + 1, :, 0]
    x = results.xy[results.group("sheet").nodes, 0].mean(axis=1)
    rigidity = facts["sheet"]["E_MPa"] * facts["sheet"]["thickness_mm"] * facts["width_mm"]
    return facts["span_mm"] / 2 - x[::-1], 1e6 * force[::-1] / rigidity


@benchmark("corrosion", "A corrosion crack evens out the strain in a CFRP sheet", trend=True)
def corrosion(bench: Bench) -> None:
    """Small beams under a central load: sound, with a corroded bar, and with the crack along that bar as well. In the
    tests, corrosion lowered the sheet's strain at mid-span and raised it 100 mm away; the authors' analysis did so
    only with the crack. Their curves are lost, so there are no values to compare."""
    axes = bench.figure("The sheet's strain at the yield load of the tests").subplots()
    for name, facts in bench.facts().specimens.items():
        with bench.attempt(name):
            pushed = run(bench, name, build(facts))
            x, strain = sheet_strains(facts, pushed)
            middle, away = np.interp([0.0, 100.0], x, strain)
            bench.compare(name, "sheet strain at mid-span", "millionths", predicted=middle)
            bench.compare(name, "sheet strain 100 mm away", "millionths", predicted=away)
            bench.compare(name, "peak force", "kN", predicted=2 * pushed.peak_force / 1e3)
            axes.plot(x, strain, label=name)
    axes.set(xlabel="from mid-span, mm", ylabel="strain, millionths")
    axes.legend()
