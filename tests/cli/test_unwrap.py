"""`unwrap`: a valid map on the user's own mesh, in the user's own file."""

import os
import pty
import re
import resource
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import ROOT, SUBFIELD, assert_valid_map, datasets, isoline_share, read, some, subfield, write_config
from quad_checks import assert_integer_grid_map
from readers import assert_valid_gltf
from test_attributes import ring  # noqa: F401
import parts
import shapes

HARD_SHAPES = {**parts.cad_set(), **{f"torture_{name}": mesh for name, mesh in shapes.torture_set().items()}}
# The tip of each has an angle sum that no cone comes near, and faces that run from there to the rim.
POINTED = {"cone": 1.5, "spike": 3.7, "star": 1.5, "torture_spikes": 1.5}


def statements(file, keyword):
    return [line.split()[1:] for line in Path(file).read_text().splitlines() if line.startswith(keyword + " ")]


def polygons(file):
    return [[int(corner.split("/")[0]) for corner in face] for face in statements(file, "f")]


def dense(mesh, faces):
    while len(mesh.faces) < faces:
        mesh = shapes.quadrisect(mesh)
    return mesh


@pytest.mark.parametrize("name", HARD_SHAPES)
def test_a_hard_shape_keeps_its_faces_and_gets_a_good_map(name):
    file = HARD_SHAPES[name].save(Path("part.obj"))
    subfield("convert", file, "imported.h5")
    subfield("unwrap", file, "-o", "out.h5")
    for array in ["mesh/vertices", "mesh/faces"]:
        assert np.array_equal(read("out.h5", array), read("imported.h5", array))
    assert_valid_map("out.h5")
    assert read("out.h5", "metrics/distortion_mean") < POINTED.get(name, 1.3)


@pytest.mark.parametrize("n", [3, 4, 6])
def test_a_dense_scan_with_holes_and_specks_is_certified(n):
    blob = shapes.noisy(shapes.blob(5), 0.1, n)
    scan = shapes.union([blob.keeping(blob.barycentres()[:, 2] < 0.8), shapes.sphere(2).moved(0.02, (3, 0, 0))])
    done = subfield("unwrap", scan.save(Path("scan.obj")), "--n", n, "-o", "out.h5")
    assert re.search(r"chose to solve on \d{4} faces", done.stderr)
    assert_valid_map("out.h5")
    subfield("check", "out.h5")
    assert read("out.h5", "metrics/distortion_mean") < 1.15 and read("out.h5", "metrics/distortion_max") < 5


def test_the_creases_of_a_dense_part_lie_on_the_grid():
    part = dense(parts.pocket(), 30_000).save(Path("part.obj"))
    subfield("unwrap", part, "--cells", 3000, "-o", "out.h5")
    assert_integer_grid_map("out.h5")
    assert isoline_share("out.h5") == 1
    assert abs(read("out.h5", "metrics/cells") - 3000) < 150


def test_the_result_is_the_users_own_file_with_new_uvs(ring):  # noqa: F811
    Path("out").mkdir()
    done = subfield("unwrap", "ring.obj", "-o", "out/ring.obj")
    assert "give way to the checker" in done.stderr and "triangulated" not in done.stderr
    assert polygons("out/ring.obj") == polygons("ring.obj")
    assert np.array_equal(*(np.array(statements(file, "v"), float) for file in ["out/ring.obj", "ring.obj"]))
    assert statements("out/ring.obj", "g") == [["half0"], ["half1"]]
    assert statements("out/ring.obj", "usemtl") == [["wood"], ["paint"]]
    assert sorted(os.listdir("out")) == ["ring.mtl", "ring.obj", "ring_checker.png"]

    subfield("unwrap", "ring.obj", "-o", "ring.h5")
    subfield("convert", "ring.h5", "out/stored.obj")
    assert statements("out/stored.obj", "f") == statements("out/ring.obj", "f")
    for extension in ["obj", "ply", "glb"]:
        subfield("unwrap", "ring.obj", "-o", f"out/ring.{extension}")
        subfield("convert", f"out/ring.{extension}", "back.h5")
        written, wanted = read("back.h5", "attributes/corner/uv"), read("ring.h5", "parameterization/uv")
        assert np.allclose(np.sort(written, axis=0), np.sort(wanted.reshape(-1, 2), axis=0), atol=1e-5)
        assert any(name.endswith("/color") for name in datasets("back.h5"))
    assert_valid_gltf("out/ring.glb")


def test_a_bare_mesh_gets_the_checker_and_no_lines():
    subfield("unwrap", parts.box(1, 2, 3).save(Path("box.obj")), "-o", "out.obj")
    assert statements("out.obj", "usemtl") == [["checker"]] and Path("out_checker.png").exists()
    assert not statements("out.obj", "l") and not statements("out.obj", "p")


def test_only_a_polygon_that_a_seam_crosses_is_split(ring):  # noqa: F811
    subfield("unwrap", "ring.obj", "-o", "ring.h5")
    with h5py.File("ring.h5", "r+") as file:
        file["parameterization/uv"][10] += 100  # A seam all round one triangle.
    assert "1 polygons that a seam crosses" in subfield("convert", "ring.h5", "out.obj").stderr
    before, after = polygons("ring.obj"), polygons("out.obj")
    assert after[:5] == before[:5] and after[7:] == before[6:]
    assert len(after[5]) == len(after[6]) == 3 and set(after[5] + after[6]) == set(before[5])


def test_a_stored_decimation_gives_the_attributes_back(ring):  # noqa: F811
    stages = {
        "coarse": {"type": "decimation", "input": "mesh", "faces": 60},
        "field": {"type": "field_choice", "input": "coarse"},
        "fine": {"type": "prolongation", "input": ["field", "coarse"]},
    }
    config = write_config(stages, ["ring.obj"])
    subfield("run", config, "--until", "field")
    subfield("run", config)
    fine = datasets("out/ring/fine.h5")
    given = datasets("out/ring/mesh.h5").items()
    for name, array in some(item for item in given if not item[0].startswith(("metrics", "operators"))):
        assert fine[name].dtype == array.dtype and np.array_equal(fine[name], array), name


def test_the_config_does_what_the_command_does_on_any_number_of_threads():
    scan = shapes.noisy(shapes.blob(5), 0.1, 1).save(Path("scan.obj"))
    subfield("unwrap", scan, "--threads", 1, "-o", "out.h5")
    Path("unwrap.toml").write_text((ROOT / "configs/unwrap.toml").read_text())
    subfield("run", "unwrap.toml", "--set", 'inputs=["scan.obj"]')
    assert np.array_equal(read("out.h5", "parameterization/uv"), read("out/unwrap/scan/uv.h5", "parameterization/uv"))
    assert "distortion" in Path("out/unwrap/scan/report.html").read_text()
    assert "% done" not in Path("out/unwrap/scan/job.log").read_text()


def test_a_terminal_shows_the_stage_and_the_time_left():
    scan = shapes.noisy(shapes.blob(7), 0.1, 1).save(Path("scan.obj"), digits=7)
    ours, theirs = pty.openpty()
    process = subprocess.Popen([SUBFIELD, "unwrap", scan, "-o", "out.h5"], stdout=subprocess.DEVNULL, stderr=theirs)
    os.close(theirs)
    shown = b""
    with pytest.raises(OSError):  # That is how a terminal ends.
        while chunk := os.read(ours, 4096):
            shown += chunk
    assert process.wait() == 0
    assert re.search(rb"\[#+\.+\] 0/1  0:\d\d elapsed, 0:\d\d left  scan: \w+", shown)


@pytest.mark.parametrize("extension", ["obj", "ply", "off", "stl"])
def test_a_mesh_that_cannot_fit_is_refused_before_it_is_read(extension):
    subfield("convert", shapes.torus(600, 400).save(Path("large.obj"), digits=7), f"scan.{extension}")

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (300_000_000, 300_000_000))

    done = subfield("unwrap", f"scan.{extension}", "-o", "out.h5", status=1, preexec_fn=limit)
    faces = re.fullmatch(r'error: scan.\w+: stage "unwrap" would work on (\d+) faces and need about .*\n', done.stderr)
    assert abs(int(faces[1]) - 480_000) < 10_000 and not Path("out.h5").exists()


@pytest.mark.parametrize(
    "words, message",
    [
        (["--n", 2], "--n is 2, but must be an integer from 3"),
        (["--n", 6, "--cells", 100], "needs N = 4"),
        (["--align", "up"], "align"),
        (["--align", "auto,boundary"], "auto"),
        (["--coarse-faces", 0], "faces"),
    ],
)
def test_bad_options_are_refused(words, message):
    mesh = shapes.blob(1).save(Path("blob.obj"))
    assert message in subfield("unwrap", mesh, *words, "-o", "out.obj", status=2).stderr
