"""Tsuji et al.: beams with a vertical construction joint, under prestress or in a steel jacket."""

from typing import Any

import numpy as np

from tekkin import materials, models
from tekkin.benchmarks.bench import Bench, benchmark
from tekkin.benchmarks.strengthened import Facts, beam_of, run, side_plates
from tekkin.models.plane_member import PushResponse

_SERVICE = 150e3  # N in all: past diagonal cracking, and below every failure


def build(facts: Facts) -> models.PlaneMember:
    beam = beam_of(facts)
    middle = beam.shear_span / 2
    features: list[Any] = [models.VerticalJoint(x=middle, roughness=facts["joint"])] if "joint" in facts else []
    if force := facts.get("prestress_kN"):
        bar = facts["tendon"]
        steel = materials.Bilinear(fy=bar["fy_MPa"])
        features.append(
            models.Tendon(law=steel, area=bar["area_mm2"], depth_from_top=bar["depth_mm"], force=force * 1e3)
        )
    if width := facts.get("jacket_mm"):
        layout = {"start": middle - width / 2, "end": middle + width / 2, "wrap": "closed"}
        features.append(side_plates({"steel": facts["jacket"]}, **layout))
    return models.strengthened_beam(beam, features)


def beside_the_joint(facts: Facts, pushed: PushResponse) -> tuple[float, float]:
    """The joint's mean slip, and the largest mean strain of a stirrup within half a depth of it, under `_SERVICE`."""
    results, step = pushed.results, int(np.argmax(2 * pushed.force[1:] >= _SERVICE))
    slip = abs(results.output("joint", "slip")[step].mean()) if "joint" in facts else 0.0
    zones = ("web", "tension zone")
    x = np.concatenate([results.group(zone).tables["point_xy"][..., 0].mean(axis=1) for zone in zones]).round(6)
    strain = np.concatenate([results.output(zone, "strain")[step, ..., 1].mean(axis=1) for zone in zones])
    near = np.unique(x[np.abs(x - facts["shear_span_mm"] / 2) < facts["depth_mm"] / 2])
    return slip, max(strain[x == place].mean() for place in near)


@benchmark("tsuji", "Beams with a construction joint, prestressed or jacketed")
def tsuji(bench: Bench) -> None:
    """Fourteen short beams, whole or with a rough (A) or untreated (B) joint in the middle of a shear span, and up to
    three levels of unbonded prestress. The half with the joint is analysed; loads are totals. Three beams of a second
    series show the effect of a steel jacket, as a trend only: the jacketed beam failed in its other shear span. In the
    tests an untreated joint slipped and strained the stirrup beside it, and a jacket prevented both."""
    facts = bench.facts()
    common = facts["common"] | facts["jackets"]["common"]
    jackets = {name: common | own for name, own in facts["jackets"]["specimens"].items()}
    axes = bench.figure("Load against displacement, in the weaker concrete").subplots()
    for name, own in (facts.specimens | jackets).items():
        with bench.attempt(name):
            pushed, trend = run(bench, name, build(own), "strain"), name in jackets
            peaks = {"predicted": 2 * pushed.peak_force / 1e3, "measured": own["measured_peak_kN"]}
            bench.compare(name, "peak force, jacket series" if trend else "peak force", "kN", trend=trend, **peaks)
            if trend or name in ("45-A", "45-B"):
                slip, strain = beside_the_joint(own, pushed)
                at = f"at {_SERVICE / 1e3:g} kN"
                bench.compare(name, f"joint slip {at}", "mm", predicted=slip, trend=True)
                bench.compare(name, f"stirrup strain {at}", "millionths", predicted=1e6 * strain, trend=True)
            if name in ("45", "45-A", "45-B", "45-PC80A", "45-PC80B"):
                axes.plot(pushed.displacement, 2 * pushed.force / 1e3, label=name)
    axes.set(xlabel="displacement, mm", ylabel="load, kN")
    axes.legend()
