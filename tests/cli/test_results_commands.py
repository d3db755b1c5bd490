"""tekkin info, plot and export, on runs that end in every way."""

import json
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from pytest import approx
from structures import line

from tekkin import elements, fem, materials, models, solvers
from tekkin.cli import main

SHARED = {"fc": 30, "cover": 40, "bar_diameter": 22, "fy": 420, "hoop_diameter": 10, "hoop_spacing": 100}
COLUMN = models.Column(height=1500, depth=500, bars=(4, 3), **SHARED)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def titles(monkeypatch):
    """Figures are built but not rendered, which takes most of the time."""
    found = []
    monkeypatch.setattr(Figure, "savefig", lambda self, path, **_: (found.append(self.get_suptitle()), path.touch()))
    return found


def tie():
    """It yields at 40 kN and 2 mm."""
    model = line(elements.Truss(materials.Bilinear(fy=400), 100), 1000)
    model.fix("start")
    model.fix("end", "uy")
    return model


def cycle():
    with solvers.Analysis(tie(), "run.h5") as analysis:
        solvers.displacement_control(analysis, "end", "ux", solvers.through([8, -8, 8, -8, -6], 0.4), name="\x1b[2J")


def info(capsys, *words):
    capsys.readouterr()
    assert main(["info", "run.h5", "--json", *words]) == 0
    return json.loads(capsys.readouterr().out)


def kinds():
    return {path.stem for path in Path("run-plots").iterdir()}


def test_info_gives_the_measures(capsys):
    cycle()
    loops = info(capsys)["loops"]
    assert loops["backbones"]["negative"]["yield"] == approx([-2, -40e3]) and loops["residual_displacement"] == approx(
        -6
    )
    assert main(["info", "run.h5"]) == 0
    out = " ".join(capsys.readouterr().out.split())
    assert "positive ductility at least 4 " in out and "47.7% in cycle 2" in out and "1.68 kN·m" in out
    assert "\x1b" not in out


def test_plot_writes_real_files_and_keeps_those_that_exist(capsys):
    cycle()
    for name, start in {"a.png": b"\x89PNG", "a.svg": b"<?xml", "a.pdf": b"%PDF"}.items():
        assert main(["plot", "run.h5", "loops", "--out", name]) == 0 and Path(name).read_bytes().startswith(start)
    Path("a.png").write_text("precious")
    assert main(["plot", "run.h5", "loops", "--out", "a.png"]) == 2 and Path("a.png").read_text() == "precious"
    assert main(["plot", "run.h5", "animation", "--frames", "2"]) == 0 and kinds() == {"animation"}
    assert main(["plot", "run.h5", "model"]) == 0 and Path("run-plots-2/model.png").exists()


def test_export_never_replaces_its_input():
    cycle()
    assert [main(["export", "run.h5", *words]) for words in ([], [], ["--overwrite"], ["--csv"])] == [0, 2, 0, 0]
    assert Path("run-csv/steps.csv").exists()
    Path("run.h5").replace("run.vtkhdf")
    assert main(["export", "run.vtkhdf", "--overwrite"]) == 2 and fem.Results("run.vtkhdf").status == "complete"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("plot run.h5 hoops", "'loops'"),
        ("plot run.h5 loops --scale 2", "--scale is not an option of loops"),
        ("plot run.h5 --out one.png", "can hold one figure"),
        ("plot run.h5 loops --out one.gif", "should end in"),
        ("plot run.h5 loops --measured none.csv", "does not exist"),
        ("plot run.h5 loops --out run.h5", "it is a file"),
        ("info run.h5 --stage 3", "no stage 3"),
        ("info run.h5 --node 9", "no node 9"),
        ("info none.h5", "does not exist"),
        ("export run.h5 --every 0", "every"),
        ("export run.h5 --out run.xdmf", ".vtkhdf"),
        ("export run.h5 --out run.csv", "--csv"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing(capsys, words, message):
    cycle()
    assert main(words.split()) == 2 and message in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["run.h5"]


def test_a_shaken_frame_with_sliding_bars_gets_the_figures_that_suit_it(titles, capsys):
    beam = models.FrameBeam(width=350, depth=550, top_bars=4, bottom_bars=3, **SHARED)
    frame = models.frame(COLUMN, beam, bays=[6000], storeys=[4000, 3000], floor_load=40, slip=models.Slip())
    with solvers.Analysis(frame.model, "run.h5") as analysis:
        solvers.load_control(analysis, frame.gravity, 2)
        modes = solvers.modes(analysis, 2)
        solvers.time_history(analysis, fem.GroundMotion([0, 0.3, 0.3, 0], 0.05, unit="g"))
    assert main(["plot", "run.h5"]) == main(["export", "run.h5"]) == main(["export", "run.h5", "--csv"]) == 0
    assert kinds() == set("model deformed modes forces loops history drifts energy damage fibres bar".split())
    facts = info(capsys)
    assert facts["periods"] == approx(modes.periods)
    sway = analysis.results.displacement(frame.joints[1, 0], "ux")
    assert len(facts["storey_drifts"]) == 2 and facts["storey_drifts"][0]["peak"] == approx(abs(sway).max() / 4000)


def test_a_plane_beam_with_a_sheet_and_a_joint_gets_its_own(titles):
    beam = models.Beam(width=200, depth=300, shear_span=600, fc=30, bars=[models.BarLayer(400, 260, 400)])
    features = [models.BondedSheet(E=230e3, thickness=0.3, width=150), models.VerticalJoint(x=300, roughness="rough")]
    models.push_to_failure(models.strengthened_beam(beam, features, 100), "run.h5", step=0.2, limit=0.8)
    assert main(["plot", "run.h5"]) == main(["export", "run.h5"]) == 0
    assert kinds() == set("model deformed forces loops energy damage fibres cracks contour".split())


def test_a_failed_run_says_so_on_every_figure(titles, capsys):
    with pytest.raises(fem.AnalysisError), solvers.Analysis(tie(), "run.h5") as analysis:
        solvers.load_control(analysis, fem.NodalLoad("end", ux=60e3), 4)
    assert main(["plot", "run.h5"]) == 0 and "the run is failed" in capsys.readouterr().err
    assert {"force-flow", "member-energy"} < kinds() and all("FAILED" in title for title in titles)
    assert 30e3 <= info(capsys)["loops"]["force_range"][1] <= 40e3


@pytest.mark.parametrize("stages_before", [0, 1])
def test_a_run_that_was_killed_before_its_stage_was_flushed(titles, capsys, stages_before):
    model = tie()
    model.mass("end", 1.0)

    def kill(_):
        Path("run.h5").write_bytes(Path("live.h5").read_bytes())
        return True

    with solvers.Analysis(model, "live.h5") as analysis:
        for _ in range(stages_before):
            solvers.load_control(analysis, fem.NodalLoad("end", ux=20e3), 2)
        model.add(elements.Truss(materials.Bilinear(fy=400), 100), [0, 1], "added")
        solvers.time_history(analysis, fem.GroundMotion([0, 1], 0.01, unit="g"), until=kill)
    assert info(capsys)["status"] == "incomplete" and main(["info", "run.h5"]) == main(["plot", "run.h5"]) == 0
    assert ("loops" in kinds()) == bool(stages_before) and "INCOMPLETE" in titles[0]
    assert main(["export", "run.h5"]) == main(["export", "run.h5", "--csv"]) == (0 if stages_before else 2)


def test_a_run_with_no_stage_or_no_outputs(titles, capsys):
    with solvers.Analysis(tie(), "run.h5"):
        pass
    assert info(capsys)["stages"] == [] and main(["info", "run.h5"]) == 0
    assert main(["plot", "run.h5"]) == 2 and "holds no model" in capsys.readouterr().err
    with solvers.Analysis(models.cantilever(COLUMN), "run.h5", overwrite=True, outputs=()) as analysis:
        solvers.displacement_control(analysis, "top", "ux", [1, 2])
    assert main(["plot", "run.h5"]) == main(["export", "run.h5"]) == main(["export", "run.h5", "--csv"]) == 0
    assert kinds() == {"model", "deformed", "loops", "energy"}


def test_elements_that_are_added_later_count_from_their_own_stage(titles, capsys):
    model = tie()
    with solvers.Analysis(model, "run.h5") as analysis:
        solvers.displacement_control(analysis, "end", "ux", [0.75, 1.5], name="before")
        model.add(elements.Truss(materials.Bilinear(fy=40), 100), ["end", model.node(2000, 0, "far")], "added")
        model.fix("far")
        solvers.displacement_control(analysis, "end", "ux", [1.4, 1.2], name="after")
    assert [(event["group"], event["step"], event["stage"]) for event in info(capsys)["events"]] == [
        ("added", 3, "after")
    ]
    assert info(capsys, "--stage", "before")["events"] == []
    for words in ([], ["--stage", "before"], ["--stage", "1"]):
        assert main(["plot", "run.h5", *words]) == main(["export", "run.h5", "--overwrite", *words]) == 0
