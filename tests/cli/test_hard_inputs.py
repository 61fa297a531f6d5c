"""A generated case of each kind of input that is hard for the jobs; `--clean`, and `--time-limit`."""

import os
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import ndimage

from conftest import datasets, make_inputs, read, subfield
import parts
import shapes


def save(mesh):
    return mesh.save(Path("part.obj"))


def metric(name):
    return read("out.h5", f"metrics/{name}")


def certified(job, mesh, *options):
    messages = subfield(job, save(mesh), "-o", "out.h5", *options).stderr
    subfield("check", "out.h5")
    assert metric("certified") == 1
    return messages


def volume(points, triangles):
    return np.linalg.det(points[triangles]).sum() / 6


def inside_out(mesh):
    return shapes.Mesh(mesh.vertices, mesh.faces[:, ::-1])


def stretched(mesh, *factors):
    return shapes.Mesh(mesh.vertices * factors, mesh.faces)


def voxel_surface(filled):
    """The faces between full and empty voxels."""
    corners = []
    for axis in range(3):
        first, second = np.eye(3, dtype=int)[[(axis + 1) % 3, (axis + 2) % 3]]
        change = np.diff(filled.astype(int), axis=axis, prepend=0, append=0)
        for sign in (1, -1):
            square = np.array([0 * first, first, first + second, second])[::-sign]
            corners += [place + square for place in np.argwhere(change == sign)]
    points, quads = np.unique(np.concatenate(corners), axis=0, return_inverse=True)
    return shapes.Mesh(points.astype(float), quads.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))


def cluttered():
    specks = [shapes.sphere(0).moved(0.01, (2, i / 10, 0)) for i in range(5)]
    return shapes.union([shapes.with_pinholes(5, 3), inside_out(shapes.sphere(2).moved(0.3)), *specks])


@pytest.mark.parametrize("face", [0, 5])
def test_slivers_of_rounding_leave_a_cube_its_quads(face):
    cube = shapes.with_points(parts.box(1, 1, 1), np.array([face]), (0.3, 0.7 - 1e-7, 1e-7))
    certified("quads", cube, "--quads", 600)
    assert metric("quads") == 600 and metric("angle_deviation") < 0.01


def test_loose_cards_are_square_and_share_the_count():
    cards = shapes.union([shapes.plate(1, 1).moved(1, (0, 0, i)) for i in range(100)])
    certified("quads", cards, "--quads", 2000)
    assert metric("quads") == pytest.approx(2000, rel=0.05) and metric("angle_deviation") < 0.01


def test_a_component_with_more_holes_than_a_field_can_serve_costs_the_others_nothing():
    torus = shapes.torus(30, 12).moved(2, (6, 0, 0))
    messages = certified("quads", shapes.union([shapes.with_pinholes(5, 300), torus]))
    assert "were made of triangles" in messages and "300 holes" in messages
    points, quads = read("out.h5", "quads/vertices"), read("out.h5", "quads/faces")
    on_torus = points[quads][:, 0, 0] > 2.5
    assert metric("plain_quads") == (~on_torus).sum()
    assert (~np.isin(np.bincount(quads[on_torus].ravel()), [0, 4])).sum() < 50


@pytest.mark.parametrize("height", [3e-4, 1e-8])
def test_a_loose_sliver_takes_no_more_quads_than_its_own_face_gives(height):
    sliver = stretched(parts.polygon([(2, 0), (4, 0), (3, 1)]), 1, height, 1)
    certified("quads", shapes.union([shapes.sphere(2), sliver]), "--quads", 1000, "--symmetry", "off")
    assert metric("plain_quads") == 3 and metric("angle_deviation") < 7


def test_a_loose_hair_is_not_cut_short():
    hair = stretched(shapes.plate(1, 1).moved(2, (2, 0, 0)), 1, 1e-5, 1)
    certified("quads", shapes.union([shapes.sphere(3), hair]))
    assert metric("distance_to_input") < 0.01 and metric("angle_deviation") < 7


def test_a_foil_keeps_its_rim():
    certified("quads", stretched(parts.box(2, 1, 1), 1, 1, 1e-6))
    assert metric("distance_to_input") < 1e-4 and metric("irregular_vertices") == 8


def square_tube(radius):
    turns = (np.arange(4)[:, None] + np.linspace(0, 1, 5)).ravel() * np.pi / 2
    centres = np.repeat([[1, 1], [-1, 1], [-1, -1], [1, -1]], 5, axis=0)
    outline = centres + radius * np.stack([np.cos(turns), np.sin(turns)], axis=1)
    profile = [(1, 0), (1, 2), (0.92, 2), (0.92, 0), (1, 0)]
    return parts.lofted([parts.at_height(scale * outline, z) for scale, z in profile])


@pytest.mark.parametrize("job, limit", [("param", 0.005), ("quads", 0.01)])
def test_long_narrow_fillets_get_no_notches(job, limit):
    certified(job, square_tube(0.01))
    assert metric("distance_to_input") < limit


def test_components_give_the_same_quads_on_any_threads():
    results = []
    for threads in (1, 2):
        subfield("quads", save(cluttered()), "--quads", 1500, "--threads", threads, "-o", "out.h5")
        results.append({path: array for path, array in datasets("out.h5").items() if "quads/" in path})
    assert results[0] and all(np.array_equal(array, results[1][path]) for path, array in results[0].items())


def thin_pipe():
    return parts.revolved([(1, 0), (1, 3), (0.999, 3), (0.999, 0), (1, 0)], 64)


def thin_shell():
    return shapes.union([shapes.blob(4), inside_out(shapes.blob(4).moved(0.999))])


@pytest.mark.parametrize("make", [thin_pipe, thin_shell])
def test_a_thin_wall_keeps_its_sides_apart_and_its_volume(make):
    wall = make()
    certified("quads", wall)
    assert metric("crossing_quads") == 0 and metric("angle_deviation") < 7
    halves = read("out.h5", "quads/faces")[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    assert volume(read("out.h5", "quads/vertices"), halves) == pytest.approx(volume(*wall), rel=0.1)


def test_parts_that_pass_through_each_other_may_go_on_doing_so():
    messages = certified("quads", shapes.union([shapes.sphere(3), shapes.torus(30, 12, 0.2)]), "--quads", 2000)
    assert "off the surface" not in messages and "warning" not in messages


def test_check_finds_quads_that_have_been_made_to_cross():
    certified("quads", shapes.union([shapes.sphere(3), shapes.sphere(3).moved(1, (2.5, 0, 0))]), "--quads", 500)
    with h5py.File("out.h5", "r+") as file:
        points = file["quads/vertices"][()]
        points[points[:, 0] > 1.2, 0] -= 1.3
        file["quads/vertices"][...] = points
    assert "crossing quads" in subfield("check", "out.h5", status=(1, 3)).stderr


@pytest.mark.parametrize("job", ["unwrap", "atlas", "param", "quads"])
def test_a_segmentation_is_certified(job):
    noise = ndimage.gaussian_filter(np.random.default_rng(4).normal(size=(12, 12, 12)), 1.3)
    certified(job, voxel_surface(noise > 0.05), *{"param": ["--levels", 1], "quads": ["--quads", 3000]}.get(job, []))


@pytest.mark.parametrize("job", ["unwrap", "param"])
def test_of_very_many_hard_constraints_those_are_kept_that_agree(job):
    blob = shapes.blob(3)
    Path("rows.txt").write_text("".join(f"{face} 0.1 1 0.2\n" for face in range(len(blob.faces))))
    messages = certified(job, blob, "--constraints", "rows.txt")
    assert metric("distortion_mean") < 1.3
    assert 100 < int(re.search(r"(\d+) of 1280 hard constraints were released", messages)[1]) < 1260


@pytest.mark.parametrize("job", ["unwrap", "param", "quads"])
def test_clean_leaves_one_closed_body_and_says_so(job):
    messages = certified(job, cluttered(), "--clean")
    assert "--clean closed 3 pinholes, dropped 5 specks, dropped 1 hidden shell" in messages
    assert len(read("out.h5", "mesh/vertices")) - len(read("out.h5", "mesh/faces")) / 2 == 2


def test_without_clean_all_stays_and_a_note_names_it():
    assert "--clean would close 3 pinholes, drop 5 specks, drop 1 hidden shell" in certified("quads", cluttered())
    assert "--clean" not in certified("quads", shapes.blob(3), "--quads", 500)


def test_convert_writes_the_cleaned_mesh():
    subfield("convert", save(cluttered()), "clean.obj", "--clean")
    subfield("convert", "clean.obj", "out.h5")
    assert (metric("components"), metric("boundary_loops")) == (1, 0)


@pytest.mark.parametrize("command", [["quads", "in.obj", "-o"], ["convert", "in.obj"]])
def test_a_command_with_no_result_by_its_time_limit_fails_and_leaves_no_file(command):
    shapes.blob(6).save(Path("in.obj"))
    done = subfield(*command, "out.obj", "--time-limit", 1e-4, status=1)
    assert "in.obj: it ran past the time limit of 0.0001 s" in done.stderr
    assert os.listdir() == ["in.obj"]


def test_an_ample_time_limit_changes_nothing_and_a_wrong_one_is_refused():
    subfield("quads", save(shapes.blob(3)), "-o", "free.obj")
    subfield("quads", "part.obj", "-o", "limited.obj", "--time-limit", 1000)
    assert Path("free.obj").read_text() == Path("limited.obj").read_text()
    assert "--time-limit" in subfield("check", "x.h5", "--time-limit", -1, status=2).stderr


def test_the_time_limit_of_run_is_for_each_job():
    done = subfield("run", make_inputs(1), "--set", "fine.levels=6", "--time-limit", 1e-4, status=1)
    assert "time limit" in done.stderr
