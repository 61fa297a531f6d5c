"""`atlas`, and the atlas that quads come with."""

import re
from pathlib import Path

import h5py
import numpy as np
import pytest

from atlas_checks import areas, assert_atlas, charts_of, read_obj, upright
from conftest import ROOT, read, some, subfield, write_config
from gltf_files import Gltf, whole_asset
from readers import assert_valid_gltf, three
import cages
import parts
import shapes

MESHES = {
    "blob": lambda: shapes.noisy(shapes.blob(4), 0.1, 1),
    "torus": lambda: shapes.torus(40, 20),
    "flange": parts.flange,
    "gear": lambda: parts.gear(12),
    "sheet": lambda: shapes.perforated_plate(3),
    "tetrahedron": shapes.tetrahedron,
    "far and near": lambda: shapes.union([shapes.blob(2).moved(1, (1e4, 0, 0)), parts.box(1, 1, 1).moved(0.2)]),
}


def atlas_of(mesh, *options, job="atlas"):
    subfield(job, mesh.save(Path("in.obj")), "-o", "out.obj", *options)
    return read_obj("out.obj")


def density(out, faces=slice(None)):
    return np.sqrt(areas(out.uv)[faces].sum() / areas(out.points)[faces].sum())


@pytest.mark.parametrize("name", MESHES)
def test_the_mesh_stays_and_gets_an_atlas(name):
    mesh = MESHES[name]()
    out = atlas_of(mesh)
    assert np.array_equal(out.vertices, mesh.vertices) and np.array_equal(out.faces, mesh.faces)
    assert_atlas(out.uv)
    assert areas(out.uv).sum() > 0.45
    assert not list(Path().glob("*.png")), "a bare mesh gets no texture"


def test_every_mesh_of_the_torture_set_is_certified_in_single_precision():
    for name, mesh in shapes.torture_set().items():
        subfield("atlas", mesh.save(Path(f"{name}.obj")), "-o", "out.glb", "--texture-size", 512)
        out = Gltf.load("out.glb")
        assert_atlas(upright(out.at_corners(out["meshes"][0]["primitives"][0], "TEXCOORD_0")), 512)


def test_polygons_stay_whole():
    polygons = [[int(word) - 1 for word in line.split()[1:]]
                for line in cages.vase().read_text().splitlines() if line.startswith("f ")]
    assert "split" not in subfield("atlas", "vase.obj", "-o", "out.obj").stderr
    out = read_obj("out.obj")
    assert out.polygons == polygons
    assert_atlas(out.uv)


def test_objects_of_any_size_have_one_density():
    large, small = shapes.blob(3).moved(5), shapes.torus(24, 12).moved(1, (9, 0, 0))
    out = atlas_of(shapes.union([large, small, parts.box(1, 2, 3).moved(1, (0, 9, 0))]))
    ends = np.cumsum([0, len(large.faces), len(small.faces), 12])
    assert [density(out, slice(*span)) for span in zip(ends, ends[1:])] == pytest.approx([density(out)] * 3, rel=0.1)


def test_the_flat_sides_of_a_part_are_charts_of_their_true_shape():
    out = atlas_of(parts.tilted(parts.box(1, 2, 3)))
    lengths = [np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2) for corners in (out.uv, out.points)]
    assert lengths[0] == pytest.approx(density(out) * lengths[1], rel=1e-3) and charts_of(out.uv).max() == 5


def two_tone(mesh):
    """The faces above the equator are red, and in a group of their own."""
    upper = mesh.barycentres()[:, 2] > 0
    lines = ["mtllib in.mtl", *(f"v {x} {y} {z}" for x, y, z in mesh.vertices)]
    for name, faces in ("red", mesh.faces[upper]), ("blue", mesh.faces[~upper]):
        lines += [f"g {name}_half", f"usemtl {name}", *(f"f {a} {b} {c}" for a, b, c in faces + 1)]
    Path("in.obj").write_text("\n".join(lines))
    Path("in.mtl").write_text("newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n")
    return "in.obj"


def test_charts_end_where_the_material_does():
    subfield("atlas", two_tone(shapes.globe(32, 16)), "-o", "out.obj")
    out = read_obj("out.obj")
    charts = charts_of(out.uv)
    assert not set(some(charts[out.material == "red"])) & set(some(charts[out.material == "blue"]))


def test_the_borders_of_materials_and_groups_are_edges_of_the_quads():
    subfield("quads", two_tone(shapes.globe(64, 32)), "--quads", 700, "-o", "out.obj")
    out = read_obj("out.obj")
    assert out.points[out.material == "red", :, 2].min() > -1e-9 > out.points[out.material == "blue", :, 2].min()
    assert out.points[out.material == "blue", :, 2].max() < 1e-9
    assert np.array_equal(out.group == "red_half", out.material == "red")
    assert Path("out.obj").read_text().count("usemtl") == 2
    assert "Kd 1 0 0" in Path("out.mtl").read_text() and not list(Path().glob("*.png"))


@pytest.mark.parametrize("job", ["atlas", "quads"])
@pytest.mark.parametrize("size, padding", [(300, 0), (512, 7), (4096, 32)])
def test_any_size_and_padding_is_kept(job, size, padding):
    options = ["--texture-size", size, "--padding", padding, *["--quads", 600] * (job == "quads")]
    assert_atlas(atlas_of(shapes.blob(3), *options, job=job).uv, size, padding)


@pytest.mark.parametrize("name", ["blob", "flange", "sheet"])
def test_the_texels_of_quads_line_up_across_every_seam(name):
    out = atlas_of(MESHES[name](), "--quads", 2000, job="quads")
    assert_atlas(out.uv)
    assert areas(out.uv).sum() > 0.8
    texels = 2048 * out.uv @ [1, 1j]
    sides = {(face[c], face[c - 1]): (at[c], at[c - 1]) for face, at in zip(out.faces, texels) for c in range(3)}
    across = [(*sides[a, b], *sides[b, a][::-1]) for a, b in sides if (b, a) in sides]
    for p, q, r, s in some(ends for ends in across if ends[:2] != ends[2:]):
        turn = np.round((s - r) / (q - p))
        assert abs(turn) == 1 and abs(turn * (q - p) - (s - r)) < 1e-3
        assert abs(r - turn * p - np.round(r - turn * p)) < 1e-3


def test_quads_without_an_atlas_are_the_same_quads():
    mesh = shapes.blob(3).save(Path("in.obj"))
    subfield("quads", mesh, "--quads", 500, "-o", "with.obj")
    subfield("quads", mesh, "--quads", 500, "-o", "without.obj", "--no-atlas")
    lines = [Path(name).read_text().splitlines() for name in ("with.obj", "without.obj")]
    assert [re.sub(r"/\d+", "", line) for line in lines[0] if not line.startswith("vt")] == lines[1]
    assert "nothing to bake into" in subfield("quads", mesh, "--no-atlas", "--bake", "normal", "-o", "x.glb",
                                              status=(1, 2)).stderr


def test_a_glb_of_quads_shares_its_vertices_and_splits_its_normals_only_at_creases():
    subfield("quads", parts.cylinder(1, 2, 96).save(Path("in.obj")), "--quads", 1500, "-o", "out.glb")
    assert_valid_gltf("out.glb")
    out = Gltf.load("out.glb")
    (primitive,) = out["meshes"][0]["primitives"]
    points, normals, tangents = (out.array(primitive["attributes"][name]) for name in ("POSITION", "NORMAL", "TANGENT"))
    assert len(points) < 1.4 * 1500 and abs((normals * tangents[:, :3]).sum(axis=1)).max() < 1e-5
    on_cap = abs(normals[:, 2]) > 0.5
    assert abs(normals[on_cap, 2]).min() > 0.9999
    assert (normals[~on_cap, :2] * points[~on_cap, :2]).sum(axis=1).min() > 0.99


@pytest.mark.parametrize("job", ["atlas", "quads"])
@pytest.mark.parametrize("size, advice", [("0", "16384"), ("-4", "16384"), ("large", "large"), ("16385", "16384")])
def test_a_size_out_of_range_is_refused_before_the_mesh_is_read(job, size, advice):
    Path("in.obj").write_text("no mesh")
    assert advice in subfield(job, "in.obj", f"--texture-size={size}", "-o", "out.obj", status=2).stderr


@pytest.mark.parametrize("job", ["atlas", "quads"])
def test_a_size_that_cannot_hold_the_charts_is_refused_with_one_that_can(job):
    mesh = shapes.union([parts.box(1, 1, 1).moved(1, (3 * i, 0, 0)) for i in range(12)]).save(Path("in.obj"))
    options = [mesh, "--padding", 8, "-o", "out.obj", *["--quads", 600] * (job == "quads")]
    told = subfield(job, *options, "--texture-size", 16, status=1).stderr
    assert not Path("out.obj").exists()
    size = int(re.search(r"a size of (\d+) would do", told)[1])
    subfield(job, *options, "--texture-size", size)
    assert_atlas(read_obj("out.obj").uv, size, 8)


def test_the_size_grows_by_itself_if_the_charts_need_it():
    mesh = shapes.union([parts.box(1, 1, 1).moved(1, (3 * i, 0, 0)) for i in range(12)]).save(Path("in.obj"))
    subfield("atlas", mesh, "--padding", 400, "-o", "out.h5")
    assert read("out.h5", "atlas/texture_size") == 4096 and read("out.h5", "metrics/certified") == 1


@pytest.mark.parametrize("job, group", [("atlas", "atlas"), ("quads", "quads")])
@pytest.mark.parametrize("fault, edit", [
    ("flips no face", lambda uv: uv[:, ::-1]),
    ("no two faces overlap", lambda uv: uv - (uv[:, :1] > 0.5) * 0.5),
    ("in the unit square", lambda uv: uv * 1.5),
])
def test_check_finds_an_atlas_that_was_spoilt(job, group, fault, edit):
    subfield(job, shapes.blob(3).save(Path("in.obj")), "-o", "out.h5", *["--quads", 500] * (job == "quads"))
    subfield("check", "out.h5")
    with h5py.File("out.h5", "r+") as file:
        file[f"{group}/uv"][...] = edit(file[f"{group}/uv"][()])
    assert fault in subfield("check", "out.h5", status=3).stderr


def test_the_config_does_what_the_command_does_on_any_number_of_threads():
    mesh = ROOT / "configs/scans/pumpkin.obj.gz"
    subfield("atlas", mesh, "--threads", 1, "--bake", "occlusion", "--texture-size", 256, "-o", "out.h5")
    stages = {"atlas": {"type": "atlas", "input": "mesh", "bake": ["occlusion"], "texture_size": 256},
              "out": {"type": "export", "input": "atlas", "path": "out.glb"}}
    subfield("run", write_config(stages, [mesh]), "--threads", 2)
    subfield("convert", "out.h5", "out.glb")
    assert Path("out.glb").read_bytes() == Path("out/pumpkin/out.glb").read_bytes()


def test_an_asset_keeps_its_nodes_skin_and_animation():
    subfield("atlas", whole_asset().save("in.gltf"), "--texture-size", 256, "-o", "out.glb")
    assert_valid_gltf("out.glb")
    out = Gltf.load("out.glb")
    assert [node["name"] for node in out["nodes"]] == [node["name"] for node in whole_asset()["nodes"]]
    assert np.array_equal(three("in.gltf", 0.7).points, three("out.glb", 0.7).points)
    primitives = [primitive for mesh in out["meshes"] for primitive in mesh["primitives"]]
    assert_atlas(upright(np.vstack([out.at_corners(primitive, "TEXCOORD_0") for primitive in primitives])), 256)


def test_a_lightmap_is_a_second_set_and_the_first_keeps_its_texture():
    subfield("atlas", whole_asset().save("in.gltf"), "--uv-set", 1, "--texture-size", 256, "-o", "out.glb")
    assert_valid_gltf("out.glb")
    assert np.array_equal(three("in.gltf").texture_uv, three("out.glb").texture_uv)
    out = Gltf.load("out.glb")
    assert out.texels(out["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]).shape == (1, 2, 4)
    primitives = [primitive for mesh in out["meshes"] for primitive in mesh["primitives"]]
    assert_atlas(upright(np.vstack([out.at_corners(primitive, "TEXCOORD_1") for primitive in primitives])), 256)
    assert "one set" in subfield("atlas", "in.gltf", "--uv-set", 1, "-o", "out.obj", status=1).stderr
    assert not Path("out.obj").exists()


def test_the_quads_of_a_rigged_asset_move_as_it_does():
    gltf, ball = Gltf(), shapes.sphere(4)
    bend = (ball.vertices[:, 1] / 2 + 0.5).astype("f4")
    skin = {"JOINTS_0": gltf.add_array([[0, 1, 0, 0]] * len(bend), "u1"),
            "WEIGHTS_0": gltf.add_array(np.stack([1 - bend, bend, 0 * bend, 0 * bend], axis=1))}
    gltf.show(gltf.primitive(ball, _HEAT=gltf.add_array(ball.vertices[:, 0]), **skin), skin=0)
    joints = [gltf.add("nodes", {"children": [2]}), gltf.add("nodes", {})]
    gltf["scenes"][0]["nodes"].append(joints[0])
    gltf["skins"] = [{"joints": joints}]
    sampler = {"input": gltf.add_array([0, 1]), "output": gltf.add_array([[0, 0, 0], [4, 0, 0]])}
    channel = {"sampler": 0, "target": {"node": joints[1], "path": "translation"}}
    gltf["animations"] = [{"samplers": [sampler], "channels": [channel]}]

    told = subfield("quads", gltf.save("in.gltf"), "--quads", 600, "--symmetry", "off", "-o", "out.glb").stderr
    assert "does not keep" not in told
    assert_valid_gltf("out.glb")
    rest, moved = three("out.glb").points, three("out.glb", 0.5).points
    assert moved[..., 0] - rest[..., 0] == pytest.approx(rest[..., 1] + 1, abs=1e-3)
    out = Gltf.load("out.glb")
    (primitive,) = out["meshes"][0]["primitives"]
    assert out.at_corners(primitive, "_HEAT")[..., 0] == pytest.approx(rest[..., 0], abs=1e-5)
