"""Koizumi et al. (2001): portal piers whose beams fail in shear."""

from dataclasses import replace

import numpy as np

from tekkin import elements, fem, materials, models
from tekkin.benchmarks.bench import Bench, benchmark
from tekkin.benchmarks.strengthened import Facts, run, side_plates
from tekkin.models.plane_member import PushResponse, web_concrete

_D13, _D16 = 126.7, 15.9  # an area, and a diameter


def build(facts: Facts) -> models.PlaneMember:
    """The beam's clear span in plane stress, with y from its axis, with rigid joints on columns of frame elements."""
    depth, width, cover, fc = facts["beam_depth_mm"], facts["beam_width_mm"], facts["cover_mm"], facts["fc_MPa"]
    half, girder, zone = (facts["span_mm"] - facts["column_mm"]) / 2, facts["girder_mm"] / 2, 2.5 * cover
    heights = [-depth / 2, zone - depth / 2, depth / 2 - zone, depth / 2]
    mesh, model = fem.grid_mesh([-half, -girder, girder, half], heights, 0.15 * depth), fem.Model()
    nodes, cells = model.nodes(mesh.points), mesh.select()

    steel, area = materials.Bilinear(fy=facts["beam_fy_MPa"], hardening=0.01), facts["beam_bars"] * _D13
    hoops = materials.SmearedBars(materials.Bilinear(fy=facts["stirrup_fy_MPa"]), facts["stirrup_ratio"], 90.0)
    concrete_law = web_concrete("rotating", half, depth, True, model.units, fc)
    web = elements.Plane(concrete_law, width, bars=[hoops])
    stiffened = replace(concrete_law, bonded=[hoops, materials.SmearedBars(steel, area / (width * zone))])
    inner = np.abs(mesh.points[cells, 1].mean(axis=1)) < depth / 2 - zone
    concrete = [model.add(web, nodes[cells[inner]], "web")]
    concrete.append(model.add(replace(web, law=stiffened), nodes[cells[~inner]], "chords"))
    bars = [
        (elements.embed_bar(model, elements.Truss(steel, area), [(-half, y), (half, y)], concrete), steel.fy / 200e3)
        for y in (cover - depth / 2, depth / 2 - cover)
    ]

    size, layers = facts["column_mm"], facts["column_bars"]
    places = np.linspace(cover - size / 2, size / 2 - cover, len(layers)).tolist()
    main = elements.Bars(replace(steel, fy=facts["column_fy_MPa"]), diameter=_D16, count=layers, y=places)
    core = materials.Mander(fc=fc, pressure=facts["column_pressure_MPa"])
    column = elements.ForceBeam(elements.rectangular_section(size, size, core, main))
    for side, x, name in (("left", -facts["span_mm"] / 2, "load"), ("right", facts["span_mm"] / 2, None)):
        base, top = model.node(x, -facts["height_mm"]), model.node(x, 0.0, name)
        model.add(column, [base, top], f"{side} column")
        model.fix(base)
        model.rigid_link(top, nodes[mesh.nodes(side)])

    if "steel" in facts or "sheet" in facts:
        pitch = facts.get("bolt_spacing_mm")
        rows = np.arange(pitch / 2 - half, half, pitch).tolist() if pitch else []
        bolts = [(x, y) for x in rows for y in (-depth / 4, depth / 4)]
        side_plates(facts, bolts=bolts).glue(model, nodes[cells], "quad", fc, "plates")
    under = nodes[mesh.nodes("top", x=(-girder, girder))]
    weight = fem.NodalLoad(under, uy=-1e3 * facts["vertical_load_kN"] / under.size)
    reach = 2 * facts["height_mm"]
    return models.PlaneMember(model, mesh, nodes, concrete=concrete, bars=bars, dof="ux", reach=reach, held=[weight])


def failure_of(pushed: PushResponse) -> str:
    """Shear, if the force was lost with the web's widest crack running diagonally or along the beam."""
    if pushed.status != "past the peak":
        return "none"
    width, angle = (pushed.results.output("web", name)[-1] for name in ("crack_width", "crack_angle"))
    return "shear in the beam" if abs(angle.flat[np.argmax(width)] - 90) > 20 else "flexure"


@benchmark("koizumi", "Portal piers whose beams fail in shear: bare, plated and wrapped", trend=True)
def koizumi(bench: Bench) -> None:
    """Three piers with a load on the middle of the beam, pushed sideways until they lose 15 % of their peak.
    The span, the height and the numbers of bars are lost, and the tests were cyclic, so only the trend can be
    compared: the bare beam fails in shear, and plates or a sheet delay that."""
    axes = bench.figure("Force against the sway").subplots()
    for name, facts in bench.facts().specimens.items():
        with bench.attempt(name):
            pushed = run(bench, name, build(facts), drop=0.15, limit=facts["height_mm"] / 10)
            bench.compare(
                name, "peak force", "kN", predicted=pushed.peak_force / 1e3, measured=facts["measured_peak_kN"]
            )
            sway = pushed.displacement[pushed.force >= 0.85 * pushed.peak_force][-1]
            bench.compare(name, "ultimate displacement", "mm", predicted=sway, measured=facts["measured_ultimate_mm"])
            bench.compare(name, "failure", "", predicted=failure_of(pushed), measured="shear in the beam")
            axes.plot(pushed.displacement, pushed.force / 1e3, label=name)
    axes.set(xlabel="sway, mm", ylabel="force, kN")
    axes.legend()
