"""Every way to ask whether a result holds gives the same answer."""

import json
from pathlib import Path

import h5py
import pytest

from conftest import ROOT, computed, read, some, subfield, summary, write_config
from reference_jobs import stage
import shapes


@pytest.mark.parametrize("n, status", [(4, 0), (1, 3)])
def test_the_run_its_files_the_summary_and_the_pages_agree(n, status):
    holds = status == 0
    stages = {
        "uv": stage("param", "mesh", n=n, levels=1),
        "obj": stage("export", "uv", path="out.obj"),
        "report": stage("report", "uv"),
    }
    config = write_config(stages, [shapes.sphere(3).save(Path("m.obj"))])
    assert computed(subfield("run", config, status=status)) == ["mesh", *stages]
    again = subfield("run", config, status=status)
    assert computed(again) == [] and ("its certificate does not hold" in again.stderr) != holds

    assert [read(f"out/m/{name}.h5", "metrics/certified") for name in stages] == [holds] * 3
    assert (summary()["m"]["status"], summary()["m"]["certified"]) == ("done", str(int(holds)))
    assert json.loads(subfield("jobs", config).stdout)["jobs"][0]["done"]
    assert ("Not valid" in Path("out/m/report.html").read_text()) != holds
    assert (">not valid<" in Path("out/index.html").read_text()) != holds
    subfield("check", "out/m/uv.h5", status=status)
    subfield("convert", "out/m/uv.h5", "again.obj", status=status)
    subfield("param", "m.obj", "--n", n, "--levels", 1, "-o", "direct.obj", status=status)


def test_a_run_answers_for_the_results_that_its_jobs_have():
    config = write_config({"uv": stage("param", "mesh", n=1, levels=1)}, [shapes.sphere(3).save(Path("m.obj"))])
    subfield("run", config, "--until", "mesh")
    subfield("run", config, "--until", "uv", status=3)
    subfield("run", config, "--until", "mesh", "--force", "mesh", status=3)
    subfield("run", config, "--set", "uv.n=4")
    assert summary()["m"]["certified"] == "1"


def test_a_failure_outweighs_a_certificate_and_a_mesh_has_none():
    Path("bad.obj").write_text("")
    shapes.sphere(3).save(Path("m.obj"))
    subfield("run", write_config({"uv": stage("param", "mesh", n=1, levels=1)}), status=1)
    subfield("run", write_config({}, ["m.obj"]))
    assert summary()["m"]["certified"] == ""


def test_check_finds_a_forged_certificate():
    subfield("param", shapes.blob(2).save(Path("m.obj")), "--levels", 1, "-o", "out.h5")
    with h5py.File("out.h5", "r+") as file:
        file["metrics/certified"][()] = 0
    assert "certified is as stored" in subfield("check", "out.h5", status=1).stderr


def test_a_file_without_the_metric_has_its_certificate_too():
    for path in some((ROOT / "tests/stored/v1").glob("parameterization.h5")):
        with h5py.File(path) as file:
            assert "metrics/certified" not in file
        subfield("convert", path, "page.html")
        assert "Valid: the map is locally injective" in Path("page.html").read_text()
