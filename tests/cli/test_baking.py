"""What `atlas` and `quads` bake makes their results look as the input did."""

import struct
import zlib
from pathlib import Path

import meshio
import numpy as np
import pytest
from PIL import Image

from atlas_checks import read_obj, sampled, upright
from conftest import some, subfield
from gltf_files import Gltf
from quad_checks import unit
from readers import assert_valid_gltf
from textured import JOBS, bake, each_job, projected, save_textured, waves
import parts
import shapes


def images():
    return {path.name for path in Path().glob("*.png")}


@each_job
def test_a_texture_shows_at_the_same_places_also_on_the_seams(job):
    bake(job, save_textured(shapes.blob(4)), "out.obj")
    out = read_obj("out.obj")
    assert "map_Kd out_color.png" in Path("out.mtl").read_text()
    for uv, points in (out.uv, out.points), (out.uv.mean(axis=1), out.points.mean(axis=1)):
        misses = abs(sampled("out_color.png", uv) - sampled(waves(), projected(points)))
        assert misses.mean() < 1 and misses.max() < 6


@each_job
def test_detail_finer_than_a_texel_is_averaged_in_linear_light(job):
    stripes = np.zeros((2048, 2048, 3), "u1")
    stripes[:, ::2] = 255
    bake(job, save_textured(shapes.plate(8, 8), paint=stripes), "out.obj", size=64)
    assert sampled("out_color.png", read_obj("out.obj").uv.mean(axis=1)) == pytest.approx(188, abs=2)


def test_rays_do_not_take_the_other_side_of_a_thin_wall():
    outside = shapes.sphere(4)
    inside = shapes.Mesh(0.998 * outside.vertices, outside.faces[:, ::-1])
    uv = np.repeat([[0.25, 0.5], [0.75, 0.5]], len(outside.vertices), axis=0)
    halves = [[[255, 0, 0]] * 4 + [[0, 0, 255]] * 4]
    bake(["quads", "--quads", 600], save_textured(shapes.union([outside, inside]), uv, paint=halves), "out.obj")
    out = read_obj("out.obj")
    normals = np.cross(out.points[:, 1] - out.points[:, 0], out.points[:, 2] - out.points[:, 0])
    looks_out = (normals * out.points[:, 0]).sum(axis=1) > 0
    wanted = np.where(looks_out[:, None], [255, 0, 0], [0, 0, 255])
    assert 0.3 < looks_out.mean() < 0.7 and abs(sampled("out_color.png", out.uv.mean(axis=1)) - wanted).max() < 2


def shown_normals(name):
    """The centres of the faces, and the normals that glTF's rules give there."""
    out = Gltf.load(name)
    (primitive,) = out["meshes"][0]["primitives"]
    points, normals, tangents, uv = (out.at_corners(primitive, semantic).mean(axis=1)
                                     for semantic in ("POSITION", "NORMAL", "TANGENT", "TEXCOORD_0"))
    x, y, z = (sampled(out.texels(out["materials"][0]["normalTexture"]), upright(uv)) / 127.5 - 1).T[..., None]
    bitangents = np.cross(normals, tangents[:, :3]) * tangents[:, 3:]
    return points, unit(x * tangents[:, :3] + y * bitangents + z * normals)


def degrees_between(a, b):
    return np.degrees(np.arccos((a * b).sum(axis=1).clip(-1, 1)))


def test_the_normal_map_of_quads_has_the_relief_of_a_dense_surface():
    plate = shapes.plate(200, 200)
    x, y, _ = (plate.vertices / np.ptp(plate.vertices[:, 0])).T
    relief = shapes.Mesh(np.stack([x, y, 0.003 * (np.sin(60 * x) + np.sin(50 * y))], axis=1), plate.faces)
    bake(["quads", "--quads", 100], relief.save(Path("in.obj")), "out.glb")
    assert_valid_gltf("out.glb")
    points, normals = shown_normals("out.glb")
    slopes = [-0.18 * np.cos(60 * points[:, 0]), -0.15 * np.cos(50 * points[:, 1]), np.ones(len(points))]
    assert degrees_between(normals, unit(np.stack(slopes, axis=1))).mean() < 1


@each_job
@pytest.mark.parametrize("mirror", [1, -1])
def test_a_normal_map_is_turned_with_the_uvs(job, mirror):
    plate = shapes.plate(8, 8)
    uv = plate.vertices[:, 1::-1] * [-mirror, 1]  # u runs against y, or along it, and v along x.
    bake(job, save_textured(plate, uv, "norm tilt.png", tilt=[[[191, 153, 235]]]), "out.glb")
    assert_valid_gltf("out.glb")
    _, normals = shown_normals("out.glb")
    assert degrees_between(normals, unit(np.array([[0.2, -0.5 * mirror, 0.843]]))).max() < 1


def test_occlusion_is_baked_on_request():
    floor, roof = shapes.plate(8, 8), shapes.plate(8, 8)
    side = np.ptp(floor.vertices[:, 0])
    mesh = shapes.union([floor, roof.moved(1, (0, 0, 0.01 * side))]).save(Path("in.obj"))
    bake(["atlas"], mesh, "out.obj", "--bake", "occlusion", size=128)
    light = sampled("out_occlusion.png", read_obj("out.obj").uv.mean(axis=1))[:, 0].reshape(2, -1)
    assert np.median(light[0]) < 40 and light[1].min() > 250 and images() == {"out_occlusion.png"}


@each_job
def test_every_texture_of_a_gltf_material_is_baked_and_its_settings_stay(job):
    gltf, ball = Gltf(), shapes.sphere(3)
    material = {
        "name": "glaze", "alphaMode": "BLEND", "emissiveFactor": [1, 1, 1],
        "emissiveTexture": gltf.add_texture([[[0, 90, 0]]]),
        "pbrMetallicRoughness": {"baseColorTexture": gltf.add_texture([[[200, 10, 10, 100]]]), "metallicFactor": 0.5,
                                 "metallicRoughnessTexture": gltf.add_texture([[[0, 60, 220]]])},
        "extensions": {"KHR_materials_sheen": {"sheenColorTexture": gltf.add_texture([[[1, 2, 250]]])}},
    }
    gltf["extensionsUsed"] = ["KHR_materials_sheen"]
    gltf.show(gltf.primitive(ball, material, TEXCOORD_0=gltf.add_array(projected(ball.vertices))))
    bake(job, gltf.save("in.gltf"), "out.glb", size=128)
    assert_valid_gltf("out.glb")
    out = Gltf.load("out.glb")
    (material,) = out["materials"]
    slots = {**material, **material["pbrMetallicRoughness"], **material["extensions"]["KHR_materials_sheen"]}
    assert (slots["name"], slots["alphaMode"], slots["metallicFactor"]) == ("glaze", "BLEND", 0.5)
    for slot, channels, wanted in [("baseColor", [0, 1, 2, 3], [200, 10, 10, 100]), ("emissive", [1], [90]),
                                   ("metallicRoughness", [1, 2], [60, 220]), ("sheenColor", [2], [250])]:
        texels = out.texels(slots[f"{slot}Texture"])
        assert texels.shape == (128, 128, 4) and np.median(texels[..., channels], axis=(0, 1)).tolist() == wanted


def save_coloured(mesh, colour_at):
    colours = dict(zip(["red", "green", "blue"], colour_at(mesh.vertices).round().astype("u1").T))
    meshio.Mesh(mesh.vertices, [("triangle", mesh.faces.astype("i4"))], colours).write("in.ply")
    return "in.ply"


def test_smooth_vertex_colours_are_carried_over_and_fine_ones_are_baked():
    def smooth(points):
        return 128 + 100 * points

    def fine(points):
        return 128 + 100 * np.sin(20 * points)

    subfield("quads", save_coloured(shapes.sphere(5), smooth), "--quads", 600, "-o", "out.ply")
    out = meshio.read("out.ply")
    colours = np.stack([out.point_data[name].view("u1") for name in ("red", "green", "blue")], axis=1)
    assert abs(colours - smooth(out.points)).max() < 2 and not images()

    bake(["quads", "--quads", 600], save_coloured(shapes.sphere(6), fine), "out.obj")
    out = read_obj("out.obj")
    assert abs(sampled("out_color.png", out.uv.mean(axis=1)) - fine(unit(out.points.mean(axis=1)))).mean() < 4


def test_a_bare_part_gets_no_texture_and_off_bakes_none():
    subfield("quads", parts.flange().save(Path("part.obj")), "--quads", 1000, "-o", "part_quads.obj")
    assert not images()
    told = bake(JOBS[1], save_textured(shapes.blob(3)), "out.obj", "--bake", "off")
    assert "the textures that are not baked" in told and images() == {"paint.png"}


@each_job
def test_no_texture_of_the_user_is_overwritten_and_a_second_run_replaces_its_own(job):
    save_textured(shapes.blob(2), statements="map_Kd out_color.png", out_color=waves())
    Path("out_normal.png").write_text("a stranger's")
    before = {name: Path(name).read_bytes() for name in images()}
    bake(job, "in.obj", "out.obj", "--bake", "color,normal", size=256)
    first = images()
    bake(job, "in.obj", "out.obj", "--bake", "color,normal", size=128)
    assert {name: Path(name).read_bytes() for name in before} == before and images() == first
    for name in some(first - set(before)):
        assert Image.open(name).size == (128, 128) and name in Path("out.mtl").read_text()


def with_claimed_size(png, width, height):
    header = b"IHDR" + struct.pack(">II", width, height) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


@each_job
@pytest.mark.parametrize("spoil, cause", [(lambda png: png[: len(png) // 2], "damaged"),
                                          (lambda png: with_claimed_size(png, 100_000, 100_000), "16384")])
def test_a_bad_image_is_an_error_that_names_it(job, spoil, cause):
    save_textured(shapes.blob(2))
    Path("paint.png").write_bytes(spoil(Path("paint.png").read_bytes()))
    told = bake(job, "in.obj", "out.glb", status=1)
    assert "paint.png" in told and cause in told and not Path("out.glb").exists()


@each_job
@pytest.mark.parametrize("show", ["auto", "atlas"])
def test_a_picture_shows_the_texture(job, show):
    bake(job, save_textured(shapes.blob(3), paint=[[[220, 20, 200]]]), "out.h5", size=128)
    subfield("convert", "out.h5", "out.png", "--show", show)
    red, green, blue = np.asarray(Image.open("out.png").convert("RGB"), int).transpose(2, 0, 1)
    assert ((red > 3 * green) & (blue > 3 * green)).mean() > 0.15
