import math

import numpy as np
import pytest

from tekkin import elements, fem, materials, solvers

STEEL, CONCRETE = materials.Elastic(E=200e3), materials.PlaneElastic(E=30e3)


def loaded(model, loads, steps=1):
    with solvers.Analysis(model, progress=False) as analysis:
        return solvers.load_control(analysis, loads, steps)


def pulled(model, node, dof, path):
    with solvers.Analysis(model, progress=False) as analysis:
        return solvers.displacement_control(analysis, node, dof, path).load(node, dof)


def rigid_line(length, cells, order, angle=0.0):
    model = fem.Model()
    nodes = model.nodes(np.outer(np.linspace(0, length, order * cells + 1), (math.cos(angle), math.sin(angle))))
    model.fix(nodes, "ux", "uy")
    return model, nodes, nodes[:-1:order, None] + [0, order, 1][: order + 1]


@pytest.mark.parametrize(("order", "cells"), [(1, 100), (2, 6)])
def test_a_bar_pulled_from_rigid_concrete_slips_as_in_closed_form(order, cells):
    model, nodes, lines = rigid_line(300, cells, order, angle=0.5)
    lines[1::2, :2] = lines[1::2, 1::-1].copy()  # a table need not be listed all one way
    model.add(elements.DiscreteBar(STEEL, 100 * math.pi, bond=materials.Elastic(E=100), order=order), lines)
    loaded(model, fem.NodalLoad(nodes[-1], slip=10e3))
    assert [model.displacement(nodes[i], "slip") for i in (-1, 0)] == pytest.approx([0.015995, 0.0015887], rel=3e-4)


@pytest.mark.parametrize("order", [1, 2])
def test_a_bar_on_an_interface_slips_likewise(order):
    model, nodes, lines = rigid_line(300, 60 // order, order)
    bar = model.nodes(model.xy)
    model.add(elements.DiscreteBar(STEEL, 100 * math.pi, order=order), bar[lines])
    model.fix(bar, "slip")
    glue = elements.Interface(materials.Elastic(E=100), 20 * math.pi, order=order)
    model.add(glue, np.hstack([lines, bar[lines]]))
    loaded(model, fem.NodalLoad(bar[-1], ux=10e3))
    assert model.displacement(bar[-1], "ux") == pytest.approx(0.015995, rel=5e-4)


@pytest.mark.parametrize("shape", ["quad", "quad8", "triangle", "triangle6"])
def test_a_plate_on_adhesive_comes_off_at_the_fracture_mechanics_load(shape):
    mesh, model = fem.grid_mesh([0, 400], [0, 50], (8, 50), shape=shape), fem.Model()
    concrete, plate, cells = model.nodes(mesh.points), model.nodes(mesh.points), mesh.select()
    model.fix(concrete)
    model.add(elements.Plane(materials.PlaneElastic(E=230e3, poisson=0), 2 * 0.2, shape), plate[cells])
    glue = materials.Debonding(fc=30, fracture_energy=0.5)
    model.add(elements.Adhesive(glue, shape, faces=2), np.hstack([concrete[cells], plate[cells]]))
    end = plate[mesh.nodes("right")]
    model.tie(end[0], end[1:], "ux")
    force = pulled(model, end[0], "ux", np.linspace(0.05, 0.6, 12))
    assert force.max() == pytest.approx(2 * 50 * math.sqrt(2 * 0.5 * 230e3 * 0.2), rel=0.01)


@pytest.mark.parametrize(("shape", "order"), [("quad", 1), ("triangle6", 2)])
def test_a_joint_passes_an_even_stress_and_breaks_at_its_strength(shape, order):
    (mesh, faces), model = fem.grid_mesh([0, 20, 40], [0, 30, 100], shape=shape).split(x=20), fem.Model()
    nodes = model.nodes(mesh.points)
    model.add(elements.Plane(CONCRETE, 10, shape), nodes[mesh.select()])
    crack = materials.DiscreteCrack(fc=30, ft=3, fracture_energy=0.1)
    model.add(elements.Interface(crack, 10, order=order), nodes[faces])
    left, right = mesh.nodes("left"), mesh.nodes("right")
    model.fix(left, "ux")
    model.fix([left[0], right[0]], "uy")
    model.tie(right[0], right[1:], "ux")
    path = np.arange(0, 0.08, 0.001)
    force = pulled(model, right[0], "ux", path)
    assert (force.max(), np.trapezoid(force, path)) == pytest.approx((3 * 1000, 0.1 * 1000), rel=2e-3)


def test_a_draped_tendon_is_jacked_locked_off_and_lifts_its_deviator():
    model = fem.Model()
    nodes = model.nodes([(0, 0), (400, -300), (800, 0)])
    model.add(elements.DiscreteBar(STEEL, 100), [nodes[:2], nodes[1:]], "tendon")
    model.fix(nodes, "ux", "uy")
    model.fix(nodes[0], "slip")
    assert loaded(model, fem.NodalLoad(nodes[2], slip=50e3)).reaction(nodes[1], "uy") == pytest.approx(-60e3)
    model.fix(nodes[2], "slip")
    results = loaded(model, fem.PrescribedDisplacement(nodes[1], uy=-1.0))
    assert results.output("tendon", "axial_force").ravel() == pytest.approx([50e3 + 200e3 * 100 * 1.2 / 1000] * 2)


@pytest.mark.parametrize("shape", ["quad8", "triangle6"])
@pytest.mark.parametrize("angle", [0.0, 0.6, math.pi / 2])
def test_a_frame_tied_to_a_plane_mesh_bends_and_stretches_as_one_beam(shape, angle):
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    mesh, model = fem.grid_mesh([0, 1000], [-100, 100], 100, shape=shape), fem.Model()
    nodes = model.nodes(mesh.points @ turn)
    root, joint, tip = model.nodes(np.array([(0, 0), (1000, 0), (2000, 0)]) @ turn)
    area, I = 100 * 200, 100 * 200**3 / 12
    model.add(elements.Plane(CONCRETE, 100, shape), nodes[mesh.select()])
    model.add(elements.ElasticBeam(E=30e3, area=area, I=I), [joint, tip])
    elements.tie_to_frame(model, root, nodes[mesh.edges("left")])
    elements.tie_to_frame(model, joint, nodes[mesh.edges("right")])
    model.fix(root)
    loaded(model, fem.NodalLoad(tip, ux=1e5 * turn[0, 0], uy=1e5 * turn[0, 1], rz=1e6))
    moved = turn @ [model.displacement(tip, "ux"), model.displacement(tip, "uy")]
    assert model.displacement(tip, "rz") == pytest.approx(1e6 * 2000 / (30e3 * I))
    assert moved == pytest.approx([1e5 * 2000 / (30e3 * area), 1e6 * 2000**2 / (2 * 30e3 * I)])


def test_bad_geometry_is_refused():
    model = fem.Model()
    a, b, c, d = model.nodes([(0, 0), (1, 0), (0, 0), (1, 1)])
    with pytest.raises(fem.InputError, match="not at the same place"):
        model.add(elements.Interface(STEEL, 1), [a, b, c, d])
    with pytest.raises(fem.InputError, match="same nodes on both faces"):
        model.add(elements.Interface(STEEL, 1), [a, b, a, b])
    with pytest.raises(fem.InputError, match="three of them meet"):
        model.add(elements.DiscreteBar(STEEL, 1), [[a, b], [c, b], [d, b]])
    with pytest.raises(fem.InputError, match="not straight"):
        elements.tie_to_frame(model, c, [[a, b], [b, d]])
    assert not model.groups and not model.constraints


@pytest.mark.parametrize(("shape", "order"), [("quad", 1), ("quad8", 2)])
@pytest.mark.parametrize("both_meshed", [True, False])
def test_a_joint_with_its_faces_exchanged_is_refused(shape, order, both_meshed):
    def settlement(exchange):
        mesh, faces = fem.grid_mesh([0, 100], [0, 100, 200], 100, shape=shape).split(y=100)
        model = fem.Model()
        nodes, joint = model.nodes(mesh.points), materials.ConstructionJoint(fc=30, roughness="untreated")
        model.add(elements.Interface(joint, 100, order=order), nodes[np.roll(faces, exchange * (order + 1), axis=1)])
        upper, lower = nodes[mesh.select(y=(100, 200))], nodes[mesh.select(y=(0, 100))]
        model.add(elements.Plane(CONCRETE, 100, shape), np.vstack([upper, lower]) if both_meshed else upper)
        model.fix(lower[0] if both_meshed else np.intersect1d(lower, faces), "ux", "uy")
        corners = nodes[mesh.nodes("top")]
        opening = loaded(model, fem.NodalLoad(corners, uy=-1e4 / corners.size)).output("Interface 1", "opening")
        return np.average(opening.ravel(), weights=[1, 1, 4][: order + 1])

    assert settlement(False) == pytest.approx(-1e-3, rel=1e-3)  # 1 MPa, on 1000 MPa/mm
    with pytest.raises(fem.InputError, match=r"'Interface 1'.*wrong way round"):
        settlement(True)
