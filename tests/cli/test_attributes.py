"""What a file holds besides its surface, through the commands, and as other readers see it."""

import gzip
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
from PIL import Image

from conftest import MAIN_JOB, computed, read, some, subfield, write_config
from readers import assert_valid_gltf
import shapes


@pytest.fixture
def ring():
    """A closed ring of quads, with a seam in its UVs, and two materials of which one has a texture."""
    around, across = 8, 6
    lines = ["mtllib looks/ring.mtl"]
    for i, j in np.ndindex(around, across):
        u, v = 2 * np.pi * i / around, 2 * np.pi * j / across
        normal = np.array([np.cos(u) * np.cos(v), np.sin(u) * np.cos(v), np.sin(v)])
        point = 3 * np.array([np.cos(u), np.sin(u), 0]) + normal
        lines += ["v {} {} {} {} 0.25 1".format(*point, i / around), "vn {} {} {}".format(*normal)]
    lines += [f"vt {i / around} {j / across}" for i, j in np.ndindex(around + 1, across + 1)]
    for i, j in np.ndindex(around, across):
        lines += [f"g half{i // 4}", f"usemtl {'wood' if i < 2 else 'paint'}"]
        corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
        numbers = [(a % around * across + b % across + 1, a * (across + 1) + b + 1) for a, b in corners]
        lines.append("f " + " ".join(f"{v}/{t}/{v}" for v, t in numbers))
    Path("looks").mkdir()
    Path("looks/ring.mtl").write_text("newmtl wood\nKd 1 1 1\nmap_Kd wood.png\nnewmtl paint\nKd 0 0 1\nNs 10\n")
    Image.new("RGB", (4, 4), "brown").save("looks/wood.png")
    Path("ring.obj").write_text("\n".join(lines))
    return "ring.obj"


def test_h5py_finds_the_attributes_and_a_round_trip_changes_no_byte(ring):
    subfield("convert", ring, "ring.h5")
    with h5py.File("ring.h5") as file:
        assert file["attributes/corner/uv"].shape == (3 * 96, 2)
        assert file["attributes/vertex/color"].shape == (48, 3)
        assert file["attributes/face"].attrs["material_names"].split("\n") == ["wood", "paint"]
        assert np.bincount(file["attributes/face/material"]).tolist() == [24, 72]
        assert file["materials/textures/wood.png"][()].tobytes() == Path("looks/wood.png").read_bytes()
    subfield("check", "ring.h5")
    for folder, source in [("direct", ring), ("stored", "ring.h5")]:
        Path(folder).mkdir()
        assert subfield("convert", source, f"{folder}/out.obj").stderr == ""
    for name in ["out.obj", "out.mtl", "wood.png"]:
        assert Path("direct", name).read_bytes() == Path("stored", name).read_bytes()
    faces = some(line.split()[1:] for line in Path("stored/out.obj").read_text().splitlines() if line[0] == "f")
    assert [len(face) for face in faces] == [4] * 48


@pytest.mark.parametrize("name", ["ring.glb", "ring.gltf"])
def test_gltf_is_valid_and_a_closed_surface_stays_closed(ring, name):
    assert "warning: .gl" in subfield("convert", ring, name).stderr
    assert_valid_gltf(name)
    assert "repaired" not in subfield("convert", name, "back.h5").stderr
    subfield("convert", ring, "ring.h5")
    assert read("back.h5", "metrics/boundary_loops") == 0 and read("back.h5", "metrics/genus") == 1
    assert np.allclose(read("back.h5", "attributes/corner/uv"), read("ring.h5", "attributes/corner/uv"), atol=1e-7)


def test_a_map_and_quads_are_valid_gltf():
    mesh = shapes.blob(1).save(Path("in.obj"))
    subfield("param", mesh, "--levels", 1, "-o", "map.h5")
    subfield("convert", "map.h5", "map.glb")
    assert_valid_gltf("map.glb")
    subfield("convert", "map.glb", "back.h5")
    assert np.array_equal(read("back.h5", "mesh/faces"), read("map.h5", "mesh/faces"))
    uv = read("map.h5", "parameterization/uv").reshape(-1, 2)
    assert np.allclose(read("back.h5", "attributes/corner/uv"), uv, atol=1e-5)
    assert read("back.h5", "materials/textures/map_checker.png")[1:4].tobytes() == b"PNG"
    assert "split in two" in subfield("quads", mesh, "--quads", 300, "-o", "quads.gltf").stderr
    assert_valid_gltf("quads.gltf")


def test_gltf_keeps_a_mesh_that_is_far_from_the_origin():
    mesh = shapes.blob(1)
    far = shapes.Mesh(mesh.vertices + [4e5, 5e6, 0], mesh.faces)
    subfield("convert", far.save(Path("far.obj")), "far.glb")
    assert_valid_gltf("far.glb")
    subfield("convert", "far.glb", "back.h5")
    assert abs(read("back.h5", "mesh/vertices") - far.vertices).max() < 1e-6


@pytest.mark.parametrize("name", ["a.ply", "a.vtu", "a.xdmf"])
def test_meshio_sees_a_plys_own_properties(name):
    mesh = shapes.blob(0)
    own = {"quality": mesh.vertices[:, 0].astype("f4"), "a<b&c": np.arange(len(mesh.vertices), dtype="u1")}
    meshio.write_points_cells("in.ply", mesh.vertices, [("triangle", mesh.faces.astype("i4"))], point_data=own)
    subfield("convert", "in.ply", "in.h5")
    assert subfield("convert", "in.h5", name).stderr == ""
    back = meshio.read(name).point_data
    for key, values in own.items():
        assert np.array_equal(back[key].ravel(), values)
        assert back[key].dtype == values.dtype or name == "a.xdmf"


def test_a_stage_that_makes_a_new_mesh_names_what_it_drops(ring):
    told = subfield("param", ring, "--scheme", "loop", "--levels", 1, "-o", "out.h5").stderr
    (line,) = [line for line in told.splitlines() if "does not keep" in line]
    assert "warning: " in line
    assert all(part in line for part in ["UVs", "normals", "colours", "groups", "materials", "textures", "polygons"])
    subfield("param", ring, "--levels", 0, "-o", "same.h5")
    assert read("same.h5", "attributes/vertex/color").shape == (48, 3)


def test_a_batch_runs_again_when_a_file_that_the_mesh_names_changes(ring):
    Path("ring.obj.gz").write_bytes(gzip.compress(Path(ring).read_bytes()))
    config = write_config({"obj": {**MAIN_JOB["obj"], "input": "mesh"}}, ["*.gz"])
    subfield("run", config)
    assert computed(subfield("run", config)) == []
    Image.new("RGB", (4, 4), "green").save("looks/wood.png")
    assert computed(subfield("run", config)) == ["mesh", "obj"]
    texture = Path("out/ring/ring.mtl").read_text().split("map_Kd ")[1].splitlines()[0]
    assert Path("out/ring", texture).read_bytes() == Path("looks/wood.png").read_bytes()
