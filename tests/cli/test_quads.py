"""`quads`, and `param --cells`."""

import resource
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
from PIL import Image

from conftest import ROOT, read, subfield, write_config
from quad_checks import assert_integer_grid_map, assert_sound_quads, share_of_creases_kept, sides
import parts
import shapes

PARTS = parts.cad_set()
BLOB = ROOT / "configs/meshes/blob.obj"


def save(mesh):
    return mesh.save(Path("part.obj"))


def assert_good_quads(file, count):
    assert_sound_quads(file)
    assert len(read(file, "quads/faces")) == pytest.approx(count, rel=0.1)
    assert read(file, "metrics/distance_to_input") < 0.01
    assert read(file, "metrics/angle_deviation") < 7


@pytest.mark.parametrize("name", PARTS)
def test_a_part_gets_good_quads_with_no_option(name):
    subfield("quads", save(PARTS[name]), "-o", "out.h5")
    assert_good_quads("out.h5", 10000)


@pytest.mark.parametrize("name", ["flange", "bracket", "open_sheet_with_holes"])
def test_creases_and_boundaries_are_edges_of_the_quads(name):
    assert "warning" not in subfield("quads", save(PARTS[name]), "--quads", 4000, "-o", "out.h5").stderr
    assert share_of_creases_kept("out.h5") > 0.99


def test_a_noisy_scan_keeps_its_ragged_rim_and_its_pinholes():
    whole = shapes.noisy(shapes.blob(5), 0.15, 1)
    scan = whole.keeping((whole.barycentres()[:, 2] < 0.8) & (np.arange(len(whole.faces)) % 4001 != 7))
    subfield("quads", save(scan), "-o", "out.h5")
    assert_good_quads("out.h5", 10000)
    assert_integer_grid_map("out.h5", boundary_is_held=True)


@pytest.mark.parametrize("count", [200, 100_000])
def test_few_and_many_quads_are_sound(count):
    subfield("quads", BLOB, "--quads", count, "-o", "out.h5")
    assert_sound_quads("out.h5", least_jacobian=0.2)
    assert len(read("out.h5", "quads/faces")) == pytest.approx(count, rel=0.1)


def test_a_part_that_needs_more_quads_gets_them_and_the_run_says_so():
    done = subfield("quads", save(PARTS["plate_with_holes"]), "--quads", 20, "-o", "out.h5")
    assert f"the map has {read('out.h5', 'metrics/cells')} cells, not 20" in done.stderr
    assert_sound_quads("out.h5")


@pytest.mark.parametrize("levels", [0, 3])
@pytest.mark.parametrize(
    "mesh, options",
    [
        (shapes.union([shapes.blob(2), shapes.torus(20, 10).moved(1, (5, 0, 0))]), []),
        (shapes.perforated_plate(2), ["--align", "boundary"]),
        (parts.pocket(), ["--creases", 30]),
    ],
    ids=["components", "boundary", "creases"],
)
def test_param_gives_an_integer_grid_map_at_any_level(mesh, options, levels):
    subfield("param", save(mesh), "--cells", 1500, "--levels", levels, *options, "-o", "out.h5")
    assert_integer_grid_map("out.h5", boundary_is_held="boundary" in options)
    assert read("out.h5", "metrics/cells") == pytest.approx(1500, rel=0.1)
    assert "the map is an integer-grid map" in subfield("check", "out.h5").stdout


def test_size_makes_the_quads_smaller_as_an_expression_or_a_file():
    plate = shapes.plate(20, 20)
    np.savetxt("sizes.txt", 1 + 3 * plate.vertices[:, 0])
    for size in ["1 + 3 * x", "sizes.txt"]:
        subfield("quads", save(plate), "--quads", 3000, "--size", size, "-o", "out.h5")
        assert_good_quads("out.h5", 3000)
        edges = read("out.h5", "quads/vertices")[sides(read("out.h5", "quads/faces"))]
        lengths, x = np.linalg.norm(edges[:, 0] - edges[:, 1], axis=1), edges[:, 0, 0]
        assert lengths[x > 0.8].mean() / lengths[x < 0.2].mean() == pytest.approx(3.7 / 1.3, rel=0.25)


def test_the_edges_follow_a_constraint():
    sphere = shapes.sphere(3)
    direction = np.cross(sphere.barycentres()[100], [1, 2, 3])
    direction /= np.linalg.norm(direction)
    Path("steer.txt").write_text("100 {} {} {}\n".format(*direction))
    subfield("quads", save(sphere), "--quads", 2000, "--constraints", "steer.txt", "-o", "out.h5")
    corners = read("out.h5", "quads/vertices")[read("out.h5", "quads/faces")]
    nearest = corners[np.linalg.norm(corners.mean(axis=1) - sphere.barycentres()[100], axis=1).argmin()]
    edges = np.roll(nearest, 1, axis=0) - nearest
    assert (edges @ direction / np.linalg.norm(edges, axis=1)).max() > np.cos(np.radians(5))


def test_every_format_holds_the_same_quads():
    subfield("quads", BLOB, "--quads", 500, "-o", "out.h5")
    vertices, quads = read("out.h5", "quads/vertices"), read("out.h5", "quads/faces")
    subfield("quads", BLOB, "--quads", 500, "--no-atlas", "-o", "out.obj")  # meshio reads no OBJ with seams.
    for extension in ["ply", "vtu"]:
        subfield("convert", "out.h5", f"out.{extension}")
    for extension in ["obj", "ply", "vtu"]:
        mesh = meshio.read(f"out.{extension}")
        assert np.array_equal(mesh.points, vertices) and np.array_equal(mesh.cells_dict["quad"], quads)
    subfield("quads", BLOB, "--quads", 500, "-o", "out.off")
    assert np.array_equal(np.loadtxt("out.off", skiprows=2 + len(vertices))[:, 1:], quads)
    assert "each quad is split in two" in subfield("convert", "out.h5", "out.stl").stderr
    subfield("convert", "out.h5", "out.png")
    red, green, _ = np.asarray(Image.open("out.png").convert("RGB"), dtype=int).transpose(2, 0, 1)
    assert (red > green + 80)[:, : red.shape[1] * 9 // 10].sum() > 100, "the irregular vertices are not drawn"


def test_the_config_does_what_the_command_does_on_any_number_of_threads():
    subfield("quads", ROOT / "configs/parts/flange.obj", "--threads", 1, "-o", "out.h5")
    Path("quads.toml").write_text((ROOT / "configs/quads.toml").read_text())
    subfield("run", "quads.toml", "--set", f'inputs=["{ROOT}/configs/parts/flange.obj"]')
    for array in ["quads/vertices", "quads/faces"]:
        assert np.array_equal(read("out.h5", array), read("out/quads/flange/quads.h5", array))
    assert "irregular vertices" in Path("out/quads/flange/report.html").read_text()


def test_check_gives_3_for_quads_that_are_truly_called_unsound():
    plate = shapes.plate(6, 6)
    Path("steer.txt").write_text("0 1 0.4 0\n")
    stages = {
        "rosy": {"type": "nrosy", "input": "mesh", "constraints": "steer.txt"},
        "grid": {"type": "quantization", "input": "rosy", "cells": 40},
        "uv": {"type": "parameterization", "input": "grid"},
        "quads": {"type": "quadrangulation", "input": "uv"},
    }
    # A hole that is not on the grid cuts cells, and this one then opens to the rim.
    holed = plate.keeping(np.linalg.norm(plate.barycentres()[:, :2] - 0.5, ord=np.inf, axis=1) > 1 / 3)
    done = subfield("run", write_config(stages, [save(holed)]), status=3)
    assert "not sound" in done.stderr and "a boundary is not on the grid" in done.stderr
    subfield("check", "out/part/quads.h5", status=3)


def test_check_finds_an_edited_quad():
    subfield("quads", BLOB, "--quads", 300, "-o", "out.h5")
    subfield("check", "out.h5")
    with h5py.File("out.h5", "r+") as file:
        file["quads/faces"][0] = file["quads/faces"][0][::-1]
    assert "the quads form an oriented manifold" in subfield("check", "out.h5", status=3).stderr


@pytest.mark.parametrize(
    "options, status, cause",
    [
        (["quads", "--quads", 0], 2, "must be an integer from 1 to"),
        (["quads", "--quads", 10**12], 2, "must be an integer from 1 to"),
        (["quads", "--n", 6], 2, "N = 4"),
        (["quads", "--size", 0], 1, "must be positive"),
        (["quads", "--size", "x"], 1, "must be positive"),
        (["quads", "--size", "missing.txt"], 1, "not the name of a file"),
        (["param", "--cells", -3], 2, "must be an integer from 1 to"),
        (["param", "--cells", 100, "--n", 3], 2, "N = 4"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(options, status, cause):
    assert cause in subfield(*options, BLOB, "-o", "out.obj", status=status).stderr
    assert not list(Path().iterdir())


def test_a_count_beyond_the_memory_is_refused_before_any_work():
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))

    done = subfield("quads", BLOB, "--quads", 50_000_000, "-o", "out.obj", status=1, preexec_fn=limit_memory)
    assert "GB of memory" in done.stderr and "computed" not in done.stderr


def test_a_dense_scan_gets_its_quads_without_a_cage():
    scan = shapes.noisy(shapes.torus(900, 280), 0.05, 1).save(Path("scan.obj"), digits=7)
    assert "trying again" not in subfield("quads", scan, "--quads", 3000, "-o", "out.h5").stderr
    own_vertices = read("out.h5", "input/vertices")[read("out.h5", "mesh/original_vertices")]
    assert np.array_equal(read("out.h5", "mesh/vertices"), own_vertices)
    subfield("check", "out.h5")
    assert abs(read("out.h5", "metrics/quads") - 3000) < 300 and read("out.h5", "metrics/distance_to_input") < 0.005
    assert len(read("out.h5", "input/faces")) == len(read("out.h5", "source/face_to_mesh")) == 504_000
