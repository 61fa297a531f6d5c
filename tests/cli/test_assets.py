"""A glTF asset stays an asset, and other formats get the surface that a viewer shows of it."""

import os
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.spatial

from conftest import ROOT, read, some, subfield
from gltf_files import Gltf, image_bytes, map_areas, whole_asset
from readers import area_of, assert_valid_gltf, gltf_issues, gltfpack, three
import parts
import shapes

ROUTES = {
    "convert": [["convert", "in.gltf", "out.glb"]],
    "as_text": [["convert", "in.gltf", "out.gltf"], ["convert", "out.gltf", "out.glb"]],
    "stored": [["convert", "in.gltf", "a.h5"], ["convert", "a.h5", "out.glb"]],
    "unwrap": [["unwrap", "in.gltf", "-o", "out.glb"]],
    "unwrap_stored": [["convert", "in.gltf", "a.h5"], ["unwrap", "a.h5", "-o", "b.h5"], ["convert", "b.h5", "out.glb"]],
}


def primitives_of(gltf):
    return some(primitive for mesh in gltf["meshes"] for primitive in mesh["primitives"])


def assert_same_points(a, b, tolerance):
    a, b = np.reshape(a, (-1, 3)), np.reshape(b, (-1, 3))
    assert max(scipy.spatial.KDTree(p).query(q)[0].max() for p, q in [(a, b), (b, a)]) < tolerance


@pytest.mark.parametrize("route", ROUTES)
def test_everything_stays_and_moves_as_it_did(route):
    given = whole_asset()
    given.save("in.gltf")
    told = [subfield(*words, "--quiet").stderr for words in ROUTES[route]]
    assert not any(told) or (route == "unwrap_stored" and "the field's vectors" in told[-1])
    assert_valid_gltf("out.glb")
    out = Gltf.load("out.glb")
    for kind in ["scenes", "nodes", "skins", "animations", "cameras", "extensions", "extensionsUsed", "extras"]:
        assert out[kind] == given[kind], kind
    assert out.array(out["nodes"][4]["extensions"]["ACME_notes"]["accessor"]).ravel().tolist() == [3, 1, 4]
    assert [primitive["material"] for primitive in primitives_of(out)] == [0, 1, 2, 3]
    for seconds in [0, 0.7]:
        before, after = three("in.gltf", seconds), three("out.glb", seconds)
        assert np.array_equal(before.points, after.points) and np.array_equal(before.texture_uv, after.texture_uv)
    assert abs(before.points - three("in.gltf", 0).points).max() > 0.1


def test_unwrap_makes_the_map_set_0_and_every_texture_follows_its_own():
    subfield("unwrap", whole_asset().save("in.gltf"), "-o", "once.glb")
    subfield("unwrap", "once.glb", "-o", "out.glb")
    out = Gltf.load("out.glb")
    fur = out["materials"][0]
    assert fur["pbrMetallicRoughness"]["baseColorTexture"]["texCoord"] == 2
    assert fur["extensions"]["KHR_materials_sheen"]["sheenColorTexture"]["texCoord"] == 2
    assert np.array_equal(three("in.gltf").texture_uv, three("out.glb").texture_uv)
    for primitive in primitives_of(out):  # Also the back of the card.
        assert (map_areas(out.at_corners(primitive, "TEXCOORD_0")) > 0).all()
    # The others are of the morph target, the skin, the animation's two, the instances and the stranger.
    used = {index for each in primitives_of(out) for index in [each["indices"], *each["attributes"].values()]}
    assert len(out["accessors"]) == len(used) + 6


def test_unwrap_keeps_what_a_repair_would_change_and_gives_a_bare_asset_the_checker():
    # A T-junction at vertex 3, a face that is turned over, and a mirroring node.
    points = np.array([[0, 0, 0], [4, 0, 0], [0, 4, 0], [1, 0, 0], [2, -3, 0], [4, 4, 0]], dtype=float)
    gltf = Gltf()
    heat = gltf.add_array(points[:, 0])
    mesh = shapes.Mesh(points, np.array([[0, 1, 2], [0, 4, 3], [3, 4, 1], [1, 2, 5]]))
    subfield("unwrap", gltf.show(gltf.primitive(mesh, _HEAT=heat), scale=[-1, 1, 1]).save("in.gltf"), "-o", "out.glb")
    assert_valid_gltf("out.glb")
    out = Gltf.load("out.glb")
    (primitive,) = primitives_of(out)
    corners = out.at_corners(primitive, "POSITION")
    assert np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2].tolist() == [12, 4, 3, 9, -16]
    assert np.array_equal(out.at_corners(primitive, "_HEAT")[..., 0], corners[..., 0])
    assert (map_areas(out.at_corners(primitive, "TEXCOORD_0")) < 0).all()  # So that the node's mirror shows it upright.
    assert out["materials"][primitive["material"]]["name"] == "checker"


def test_another_format_gets_the_scene_at_rest_and_the_rest_is_a_warning():
    told = subfield("convert", whole_asset().save("in.gltf"), "out.obj", "--quiet").stderr
    assert_same_points(three("out.obj").points, three("in.gltf").points, 1e-5)
    for part in ["warning: ", "animations", "skins", "cameras", "morph targets", "instances", "node tree", "ACME_notes",
                 "KHR_lights_punctual", "2 faces that lie on others"]:
        assert part in told
    assert "the animations" in subfield("param", "in.gltf", "-o", "smooth.glb", "-q").stderr


def test_an_edit_of_the_stored_mesh_is_not_lost_to_the_asset():
    subfield("convert", whole_asset().save("in.gltf"), "in.h5")
    with h5py.File("in.h5", "r+") as file:
        file["mesh/vertices"][...] *= 2
    assert "the animations" in subfield("convert", "in.h5", "out.glb", "-q").stderr
    assert_valid_gltf("out.glb")
    assert_same_points(three("out.glb").points, read("in.h5", "mesh/vertices"), 1e-5)


def test_a_stored_asset_is_not_repaired_again():
    turn = np.linspace(0, 2 * np.pi, 12, endpoint=False)[:, None]
    across = np.array([-0.3, 0.3])
    radius = 1 + across * np.cos(turn / 2)
    points = np.stack([radius * np.cos(turn), radius * np.sin(turn), across * np.sin(turn / 2)], axis=2)
    rungs = [[2 * i, 2 * i + 1] for i in range(12)] + [[1, 0]]
    faces = [face for (a, b), (c, d) in zip(rungs, rungs[1:]) for face in ([a, c, d], [a, d, b])]
    gltf = Gltf()
    moebius = gltf.primitive(shapes.Mesh(points.reshape(-1, 3), np.array(faces)))
    subfield("convert", gltf.show(moebius, extras={"kept": True}).save("in.gltf"), "in.h5")
    assert "repaired" not in subfield("unwrap", "in.h5", "-o", "out.glb").stderr
    assert Gltf.load("out.glb")["nodes"] == gltf["nodes"]


def test_a_stored_asset_can_still_be_written_and_unwrapped():
    whole_asset().save("in.gltf")
    stored = ROOT / "tests/stored/v1_asset/import.h5"
    for words in [["convert", stored, "out.glb"], ["unwrap", stored, "-o", "out.glb"]]:
        subfield(*words)
        assert np.allclose(three("out.glb", 0.7).points, three("in.gltf", 0.7).points, atol=1e-5)


def test_gaps_that_the_user_asks_to_close_are_closed_in_gltf_too():
    halves = [shapes.Mesh(shapes.plate(2, 2).vertices + [x, 0, 0], shapes.plate(2, 2).faces) for x in (0, 1)]
    halves[1].vertices[:, 0] += np.ptp(halves[0].vertices[:, 0]) - 0.999
    gltf = Gltf()
    subfield("convert", gltf.show(*map(gltf.primitive, halves)).save("in.gltf"), "out.glb", "--weld", 0.01)
    subfield("convert", "out.glb", "out.h5")
    assert read("out.h5", "metrics/components") == 1


@pytest.mark.parametrize("packing", ["-c", "-cc"])
def test_meshopt_is_read(packing):
    packed = gltfpack(whole_asset().save("in.gltf"), "packed.glb", packing)
    assert "EXT_meshopt_compression" in Gltf.load(packed)["extensionsRequired"]
    subfield("convert", packed, "out.obj")
    assert_same_points(three("out.obj").points, three("in.gltf").points, 0.01)
    subfield("unwrap", packed, "-o", "out.glb")
    assert gltf_issues(["out.glb"], 0) == [set()]
    assert_same_points(three("out.glb", 0.7).points, three("in.gltf", 0.7).points, 0.01)

    content, size = Path(packed).read_bytes(), len(Gltf.load(packed).bytes)
    Path("bad.glb").write_bytes(content[:-size] + bytes(size))
    assert "its meshopt data is damaged" in subfield("convert", "bad.glb", "bad.obj", status=1).stderr


def test_webp_stays_and_readers_that_lack_it_get_a_png():
    texels = [[[200, 60, 30, 255], [0, 90, 250, 128]]]
    gltf = Gltf(extensionsUsed=["EXT_texture_webp"], extensionsRequired=["EXT_texture_webp"])
    image = gltf.add("images", {"bufferView": gltf.add_view(image_bytes(texels, "WEBP")), "mimeType": "image/webp"})
    texture = {"index": gltf.add("textures", {"extensions": {"EXT_texture_webp": {"source": image}}})}
    box = parts.box(1, 2, 3)
    look = {"pbrMetallicRoughness": {"baseColorTexture": texture}}
    gltf.show(gltf.primitive(box, look, TEXCOORD_0=gltf.add_array(box.vertices[:, :2]))).save("in.gltf")
    subfield("convert", "in.gltf", "out.glb")
    assert_valid_gltf("out.glb")
    out = Gltf.load("out.glb")
    assert "extensionsRequired" not in out and out["textures"][0]["extensions"] == gltf["textures"][0]["extensions"]
    assert out.texels(texture).tolist() == texels
    subfield("convert", "in.gltf", "out.obj")
    assert "map_Kd texture_0.png" in Path("out.mtl").read_text() and Path("texture_0.png").read_bytes()[1:4] == b"PNG"


def with_slivers(mesh):
    """Every fifth face is split at a point that all but lies on its first side."""
    return shapes.with_points(mesh, np.arange(0, len(mesh.faces), 5), (0.5 - 5e-10, 0.5 - 5e-10, 1e-9))


@pytest.mark.parametrize("extension", ["glb", "ply"])
def test_rounding_to_floats_flips_no_face_of_a_map(extension):
    mesh = with_slivers(shapes.blob(2))
    subfield("unwrap", mesh.save(Path("in.obj")), "-o", "map.h5")
    exact = read("map.h5", "parameterization/uv") * [1, -1]
    assert (map_areas(exact) > 0).all() and (map_areas(exact.astype("f4")) <= 0).any()
    assert "single precision would have flipped" in subfield("convert", "map.h5", f"out.{extension}").stderr
    shown = three(f"out.{extension}")
    written = shown.uv - [0, 1] if extension == "glb" else shown.uv * [1, -1]
    assert (map_areas(written) > 0).all() and abs(written - exact).max() < 1e-4
    assert area_of(shown.points) == pytest.approx(area_of(mesh.vertices[mesh.faces]))


def test_a_map_that_floats_cannot_hold_is_written_with_status_3():
    ball = shapes.blob(1)
    for scale, status in [(1e-9, 0), (1e-20, 3)]:
        shapes.Mesh(ball.vertices * scale, ball.faces).save(Path("in.obj"))
        subfield("unwrap", "in.obj", "-o", "map.h5")
        for words in [["unwrap", "in.obj", "-o", "out.glb"], ["convert", "map.h5", "out.glb"]]:
            told = subfield(*words, "-q", status=status).stderr
            is_valid = (map_areas(three("out.glb").uv) > 0).all()
            assert is_valid == (status == 0) == ("not locally injective as it is written" not in told)
            os.remove("out.glb")
