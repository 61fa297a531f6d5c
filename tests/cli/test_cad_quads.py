"""Quads for a solver: junctions, groups, exact surfaces, an edge length, and the figures of the elements."""

import re
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
from cad_files import Result, modelled, rectangle
from conftest import read, some, subfield, summary, write_config

import parts
import shapes
from step_files import save_faces

SKIN = ("skin", rectangle((0, 0, 0), (200, 0, 0), (0, 120, 0)))
TEE = """v 0 -50 0\nv 200 -50 0\nv 200 13 0\nv 0 13 0\nv 200 50 0\nv 0 50 0\nv 200 13 37\nv 0 13 37
g skin\nf 1 2 3 4\nf 4 3 5 6\ng rib\nf 4 3 7 8\n"""
FIGURES = ["aspect_ratio_max", "warp_max", "angle_min", "angle_max", "edge_length_min"]


def rib(start, end, height, foot=0):
    return "rib", rectangle((*start, foot), (*np.subtract(end, start), 0), (0, 0, height))


def quads(file, *options):
    said = subfield("quads", file, "-o", "out.h5", *options).stderr
    subfield("check", "out.h5")
    return Result("out.h5"), said


def tee():
    Path("tee.obj").write_text(TEE)
    return "tee.obj"


@pytest.mark.parametrize(
    "ribs, joined, free",
    [
        ([rib((0, 47), (200, 47), 30)], {3: 200}, 640 + 260),
        ([rib((30, 47), (150, 47), 30)], {3: 120}, 640 + 180),
        ([rib((20, 20), (140, 110), 30)], {3: 150}, 640 + 210),
        ([rib((0, 47), (200, 47), 55, foot=-25)], {4: 200}, 640 + 510),
        ([rib((0, 31), (200, 31), 20), rib((44, 0), (44, 120), 13)], {3: 320, 4: 13}, 640 + 240 + 146),
        ([rib((80, 47), (81, 47), 2)], {3: 1}, 640 + 5),
    ],
    ids=["whole", "short", "oblique", "through", "crossing", "tiny"],
)
def test_ribs_share_their_nodes_with_the_skin_along_all_of_their_length(ribs, joined, free):
    panel, _ = quads(save_faces(Path("panel.step"), [SKIN, *ribs]), "--edge-length", 6)
    assert {faces: panel.length_with(faces) for faces in joined} == pytest.approx(joined)
    assert panel.length_with(1) == pytest.approx(free)
    assert panel.areas()["skin"] == pytest.approx(24000)
    assert panel.metrics["open_junctions"] == 0 and panel.metrics["angle_deviation"] < 3


def test_a_bulkhead_is_joined_to_its_round_hull():
    hull = modelled("Circle(1) = {0, 0, 0, 40}; Extrude{0, 0, 150}{Curve{1};} Disk(20) = {0, 0, 50, 40};")
    result, _ = quads(hull, "--edge-length", 6)
    assert result.length_with(3) == pytest.approx(80 * np.pi, rel=0.002)
    assert result.length_with(1) == pytest.approx(160 * np.pi, rel=0.002)


@pytest.mark.parametrize("options", [[], ["--size", "1 + x / 100"], ["--creases", "off"], ["--clean"]])
def test_the_rib_of_a_mesh_is_joined_with_any_options(options):
    result, _ = quads(tee(), "--quads", 600, *options)
    assert result.length_with(3) == pytest.approx(200)
    assert result.areas() == pytest.approx({"skin": 20000, "rib": 7400}, rel=0.01)


@pytest.mark.parametrize("extension", [".obj", ".off", ".ply", ".vtu", ".msh", ".inp", ".bdf"])
def test_every_format_has_the_shared_nodes(extension):
    expected, _ = quads(tee(), "--quads", 200, "--no-atlas")
    subfield("convert", "out.h5", "out" + extension)
    mesh = meshio.read("out" + extension, {".msh": "gmsh"}.get(extension)) if extension != ".off" else None
    points = len(mesh.points) if mesh else int(Path("out.off").read_text().split()[1])
    assert points == len(expected.points) == len(np.unique(expected.points, axis=0))


def test_steps_that_leave_a_junction_open_are_not_certified():
    stages = {
        "creases": {"type": "creases", "input": "mesh"},
        "cage": {"type": "cage", "input": "creases", "faces": 300, "fit": False},
        "rosy": {"type": "nrosy", "input": "cage", "align": ["quads"]},
        "free": {"type": "curl_reduction", "input": "rosy"},
        "grid": {"type": "quantization", "input": "free", "cells": 300},
        "uv": {"type": "parameterization", "input": "grid"},
        "quads": {"type": "quadrangulation", "input": "uv"},
    }
    assert "are not joined" in subfield("run", write_config(stages, [tee()]), status=3).stderr
    assert read("out/tee/quads.h5", "metrics/open_junctions") == 1


def test_check_finds_a_node_that_has_come_off():
    result, _ = quads(tee(), "--quads", 200, "--no-atlas")
    edges, counts = result.edges()
    node = some(edges[counts == 3].ravel())[8]
    with h5py.File("out.h5", "r+") as file:
        faces = file["quads/faces"][()]
        faces[(faces == node) & (result.labels["group"] == "rib")[:, None]] = len(result.points)
        file["quads/faces"][...] = faces
        del file["quads/vertices"]
        file["quads/vertices"] = np.vstack([result.points, result.points[node]])
    assert "1 open junctions" in subfield("check", "out.h5", status=3).stdout


def test_solids_that_touch_along_an_edge_stay_apart():
    box = parts.box(1, 1, 1)
    shapes.union([box, shapes.Mesh(box.vertices + [1, 1, 0], box.faces)]).save(Path("boxes.obj"))
    result, _ = quads("boxes.obj", "--quads", 300)
    assert set(result.edges()[1]) == {2} and result.metrics["open_junctions"] == 0


def test_each_face_keeps_its_area_and_the_nodes_lie_on_the_exact_surfaces():
    part = modelled(
        "Box(1) = {-50, -30, 0, 100, 60, 10}; Cylinder(2) = {0, 0, 10, 0, 0, 12, 5};"
        "Cylinder(3) = {30, 0, 0, 0, 0, 10, 3};"
        "BooleanUnion(4) = {Volume{1}; Delete;}{Volume{2}; Delete;};"
        "BooleanDifference{Volume{4}; Delete;}{Volume{3}; Delete;}"
    )
    result, said = quads(part)
    exact = [25 * np.pi, 60 * np.pi, 120 * np.pi, 600, 600, 1000, 1000, 6000 - 34 * np.pi, 6000 - 9 * np.pi]
    assert sorted(result.areas().values()) == pytest.approx(exact, rel=0.01) and "warning" not in said
    x, y, z = result.points.T
    assert np.hypot(x, y)[(z > 10.001) & (z < 21.999)] == pytest.approx(5, abs=1e-9)
    around_hole = np.hypot(x - 30, y)
    assert some(around_hole[around_hole < 3.01]) == pytest.approx([3] * (around_hole < 3.01).sum(), abs=1e-9)


def test_small_quads_get_a_finer_tessellation():
    result, _ = quads(modelled("Disk(1) = {0, 0, 0, 100};"), "--edge-length", 0.7, "--no-atlas")
    edges, counts = result.edges()
    assert np.linalg.norm(result.points[edges[counts == 1]], axis=2) == pytest.approx(100, abs=1e-9)
    assert result.metrics["distance_to_input"] * 283 < 0.05 and result.metrics["scaled_jacobian_min"] > 0.7


def test_fillets_far_below_the_size_are_merged_and_named():
    result, said = quads(modelled("Box(1) = {0, 0, 0, 100, 60, 40}; Fillet{1}{1:12}{0.3}"), "--edge-length", 5)
    kept = set(result.areas())
    assert len(kept) == 6 and result.metrics["edge_length_min"] > 2.5 and result.metrics["angle_deviation"] < 2
    merged = some(line for line in said.splitlines() if "were merged" in line)[0]
    assert kept | set(re.findall(r"face_\d+", merged)) == {f"face_{i}" for i in range(1, 27)}


@pytest.mark.parametrize("height", [0.5, 0.1])
def test_the_rim_of_a_thin_plate_is_not_merged(height):
    result, said = quads(modelled(f"Box(1) = {{0, 0, 0, 100, 60, {height}}};"), "--edge-length", 5)
    assert sorted(result.areas().values()) == pytest.approx(np.repeat([60 * height, 100 * height, 6000], 2))
    assert "merged" not in said


def test_faces_that_end_in_cusps_keep_their_exact_areas():
    part = modelled(
        "Box(1) = {0, 0, 0, 100, 60, 20}; Box(2) = {0, 0, 20, 6, 6, 10}; Cylinder(3) = {3, 3, 20, 0, 0, 10, 3};"
        "Box(4) = {0, 0, 20, 3, 3, 10}; BooleanDifference(5) = {Volume{2}; Delete;}{Volume{4}; Delete;};"
        "BooleanUnion{Volume{1}; Delete;}{Volume{3, 5}; Delete;}"
    )
    result, said = quads(part)
    assert min(result.areas().values()) == pytest.approx(9 - 2.25 * np.pi, rel=0.01) and "warning" not in said
    assert result.metrics["group_area_error"] < 0.01 and result.metrics["scaled_jacobian_min"] > 0.15
    assert result.metrics["lost_groups"] == 0 and len(result.faces) < 12000


def test_a_result_that_has_lost_a_group_is_not_certified():
    quads(modelled("Box(1) = {0, 0, 0, 3, 2, 1};"), "--no-atlas")
    with h5py.File("out.h5", "r+") as file:
        file["metrics/lost_groups"][()] = 1
    assert "1 lost groups" in subfield("check", "out.h5", status=(1, 3)).stdout


@pytest.mark.parametrize("length", [0.03, 0.1])
@pytest.mark.parametrize("mesh", [parts.flange, lambda: shapes.blob(3), lambda: parts.drilled_sheet(3, 2, 0.1)])
def test_the_mean_edge_is_within_a_tenth_of_the_length(mesh, length):
    result, _ = quads(mesh().save(Path("mesh.obj")), "--edge-length", length, "--no-atlas")
    assert result.mean_edge() == pytest.approx(length, rel=0.1)
    assert result.metrics["edge_length_mean"] == pytest.approx(result.mean_edge())


def test_size_grades_the_length():
    result, _ = quads(save_faces(Path("skin.step"), [SKIN]), "--edge-length", 4, "--size", "1 + x / 100")
    edges = result.edges()[0]
    lengths, x = result.lengths(edges), result.points[edges][..., 0].mean(axis=1)
    assert result.mean_edge() == pytest.approx(4, rel=0.1)
    assert lengths[x > 160].mean() > 1.8 * lengths[x < 40].mean()


@pytest.mark.parametrize(
    "options, status, cause",
    [
        (["--size", "5"], (1, 2), "--edge-length"),
        (["--size", "2 * pi"], (1, 2), "--edge-length"),
        (["--size", "even.txt"], 1, "--edge-length"),
        (["--edge-length", "5", "--quads", "100"], 2, "not both"),
        (["--edge-length", "0"], 2, "positive"),
        (["--edge-length", "-1"], 2, "--edge-length"),
        (["--edge-length", "0.001"], 1, "the limit is 100000000"),
    ],
)
def test_a_size_that_cannot_be_meant_is_refused(options, status, cause):
    Path("even.txt").write_text("2\n" * 8)
    assert cause in subfield("quads", tee(), "-o", "out.inp", *options, status=status).stderr
    assert not Path("out.inp").exists()


def test_the_figures_of_the_elements_are_right_and_stand_wherever_an_engineer_looks():
    stages = {
        "quads": {"type": "quads", "input": "mesh", "quads": 300},
        "page": {"type": "export", "input": "quads", "path": "page.html"},
    }
    last_line = subfield("run", write_config(stages, [shapes.blob(3).save(Path("blob.obj"))])).stdout.splitlines()[-1]
    result = Result("out/blob/quads.h5")
    sides = np.roll(result.points[result.faces], -1, axis=1) - result.points[result.faces]
    lengths = np.linalg.norm(sides, axis=2)
    ways = sides / lengths[..., None]
    angles = np.degrees(np.arccos(-(ways * np.roll(ways, 1, axis=1)).sum(axis=2)))
    normals = np.cross(np.roll(ways, 1, axis=1), ways) / np.sin(np.radians(angles))[..., None]
    warps = np.degrees(np.arccos((normals * np.roll(normals, 2, axis=1)).sum(axis=2).clip(max=1)))
    aspects = lengths.max(axis=1) / lengths.min(axis=1)
    expected = [aspects.max(), warps.max(), angles.min(), angles.max(), lengths.min()]
    assert [result.metrics[name] for name in FIGURES] == pytest.approx(expected)
    for name in FIGURES:
        assert name in last_line and f"quads.{name}" in summary()["blob"]
        assert name in Path("out/blob/page.html").read_text()


def test_a_creases_file_adds_to_the_corners_that_are_found():
    plate = shapes.plate(4, 4)
    middle = np.linalg.norm(plate.vertices - plate.vertices.mean(axis=0), axis=1).argmin()
    Path("own.txt").write_text(f"{middle}\n")
    stages = {"creases": {"type": "creases", "input": "mesh", "path": "own.txt"}}
    subfield("run", write_config(stages, [plate.save(Path("plate.obj"))]))
    corners = read("out/plate/creases.h5", "mesh/corners")
    assert len(corners) == 5 and middle in corners


@pytest.mark.parametrize("name", ["screw.step", "linkrods.step"])
def test_the_parts_of_opencascade_keep_their_faces(name):
    file = Path("/usr/share/opencascade/data/step") / name
    subfield("convert", file, "in.h5")
    result, _ = quads(file)
    assert result.areas() == pytest.approx(Result("in.h5").areas(), rel=0.01)
