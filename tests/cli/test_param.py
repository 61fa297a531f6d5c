import json
import os
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import assert_valid_map, read, snapshot, subfield
import shapes

TORTURE = shapes.torture_set()


@pytest.mark.parametrize("options", ["--no-fit --n 3", "--no-fit --n 4", "--no-fit --n 6", "--n 4"])
@pytest.mark.parametrize("name", TORTURE)
def test_a_tortured_mesh_gets_a_valid_map(name, options):
    subfield("param", TORTURE[name].save(Path("in.obj")), "-o", "out.h5", *options.split(), "--levels", 2)
    assert_valid_map("out.h5")
    assert read("out.h5", "metrics/curl_max") < 1e-10


def test_a_dense_torus_keeps_its_cones():
    done = subfield(
        "param", shapes.noisy(shapes.torus(158, 63), 0.05, 1).save(Path("in.obj")), "-o", "out.h5", "--levels", 0
    )
    assert "singularities were moved" not in done.stderr
    assert_valid_map("out.h5")


def test_obj_has_the_coordinates_of_the_h5_shared_off_the_seams_and_a_texture():
    mesh = shapes.amphora().save(Path("in.obj"))
    for out in ("out.h5", "out.obj"):
        subfield("param", mesh, "-o", out, "--levels", 2)
    assert sorted(os.listdir()) == ["in.obj", "out.h5", "out.mtl", "out.obj", "out_checker.png"]
    rows = [line.split() for line in Path("out.obj").read_text().splitlines()]
    texture = np.array([row[1:] for row in rows if row[0] == "vt"], dtype=float)
    corners = np.array([[word.split("/") for word in row[1:]] for row in rows if row[0] == "f"], dtype=int) - 1
    assert np.array_equal(corners[..., 0], read("out.h5", "mesh/faces"))
    assert np.array_equal(texture[corners[..., 1]], read("out.h5", "parameterization/uv"))
    assert len(texture) < 1.08 * len(read("out.h5", "mesh/vertices"))
    assert ["mtllib", "out.mtl"] in rows and Path("out.mtl").read_text().split()[-1] == "out_checker.png"


def test_a_plate_with_holes_and_unwelded_vertices_is_mapped_without_distortion():
    plate = shapes.perforated_plate(3)
    loose = shapes.Mesh(plate.vertices[plate.faces.ravel()], np.arange(plate.faces.size).reshape(-1, 3))
    done = subfield("param", loose.save(Path("in.obj")), "-o", "out.h5", "--align", "boundary,features")
    assert "stitched" in done.stderr
    assert read("out.h5", "metrics/distortion_max") == pytest.approx(1, abs=1e-6)


def test_results_do_not_depend_on_the_threads():
    mesh = shapes.blob(4).save(Path("in.obj"))
    for threads in ("1", "3"):
        os.mkdir(threads)
        subfield("param", mesh, "-o", f"{threads}/out.h5", "--levels", 2, "--threads", threads)
    assert snapshot("1") == snapshot("3")


def test_a_map_that_is_not_injective_is_written_with_status_3():
    done = subfield("param", shapes.sphere(1).save(Path("in.obj")), "-o", "out.h5", "--n", 1, status=3)
    assert "not locally injective" in done.stderr
    subfield("check", "out.h5", status=3)


def test_too_many_levels_are_refused_before_any_work():
    done = subfield("param", shapes.sphere(3).save(Path("in.obj")), "-o", "out.h5", "--levels", 14, status=1)
    assert "343597383680 faces" in done.stderr and "TB" in done.stderr and "rosy" not in done.stderr
    assert os.listdir() == ["in.obj"]


@pytest.mark.parametrize(
    "words, message",
    [
        (["-o", "out.xyz"], "extension"),
        ([], "-o OUT is missing"),
        (["-o", "in.obj"], "is the input"),
        (["-o", "in.rosy", "--field", "in.rosy"], "is the input"),
        (["-o", "a.h5", "--level", "2"], 'did you mean "--levels"'),
        (["-o", "a.h5", "--n", "0"], "from 1 to 64"),
        (["-o", "a.h5", "--align", "boundry"], 'did you mean "boundary"'),
        (["-o", "a.h5", "--threads", "x"], "whole number"),
    ],
)
def test_bad_usage_has_status_2(words, message):
    Path("in.rosy").touch()
    assert message in subfield("param", shapes.sphere(0).save(Path("in.obj")), *words, status=2).stderr


def test_check_recomputes_instead_of_trusting():
    subfield("param", shapes.blob(1).save(Path("in.obj")), "-o", "out.h5", "--levels", 1)
    assert "FAILED" not in subfield("check", "out.h5").stdout
    assert json.loads(subfield("info", "out.h5", "--json").stdout)["metrics"]["flipped_faces"] == 0
    with h5py.File("out.h5", "r+") as file:
        file["field/vectors"][5] *= 1.01
    assert "curl_max" in subfield("check", "out.h5", status=1).stderr
    with h5py.File("out.h5", "r+") as file:
        file["parameterization/uv"][5] = file["parameterization/uv"][5][::-1]
    assert "1 flipped" in subfield("check", "out.h5", status=3).stderr


@pytest.mark.parametrize("n, mesh", [(1, shapes.torus(16, 8)), (1, shapes.plate(6, 6)), (2, shapes.amphora())])
def test_one_or_two_vectors_give_a_valid_map_where_the_topology_allows_one(n, mesh):
    subfield("param", mesh.save(Path("in.obj")), "--n", n, "--levels", 2, "-o", "out.h5")
    assert_valid_map("out.h5")
    assert read("out.h5", "metrics/integration_error") < 1e-10 and read("out.h5", "metrics/distortion_mean") < 1.5


def test_one_vector_on_a_sphere_gives_its_function_and_says_what_the_topology_rules_out():
    done = subfield("param", shapes.blob(2).save(Path("in.obj")), "--n", 1, "--levels", 2, "-o", "out.h5", status=3)
    assert done.stderr.count("warning") == 1 and "The topology rules out a valid map" in done.stderr
    corners, uv = read("out.h5", "mesh/vertices")[read("out.h5", "mesh/faces")], read("out.h5", "parameterization/uv")
    rises = (np.diff(corners, axis=1) * read("out.h5", "field/vectors")).sum(axis=2)
    assert np.allclose(np.diff(uv[..., 0], axis=1), rises, rtol=0, atol=1e-12)
    assert read("out.h5", "metrics/flipped_faces") == 0 and read("out.h5", "metrics/distortion_mean") < 2
