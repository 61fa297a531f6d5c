"""Materials, textures and colours look in the next program as they did in the last."""

import os
import xml.etree.ElementTree
from pathlib import Path

import meshio
import numpy as np
import pytest
from PIL import Image
from vtk.util.numpy_support import vtk_to_numpy

from conftest import computed, subfield, write_config
from gltf_files import Gltf, image_bytes
from readers import assert_valid_gltf, read_with_vtk, three
import shapes

SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3\nf 1/1 3/3 4/4\n"
TEXELS = [[[200, 60, 30], [120, 130, 250]]]
TRIANGLE = shapes.Mesh(np.eye(3), np.array([[0, 1, 2]]))


def write_obj(statements, folder="."):
    Path(folder).mkdir(exist_ok=True, parents=True)
    Path(folder, "in.mtl").write_text("newmtl m\n" + statements.replace("; ", "\n"))
    Path(folder, "in.obj").write_text("mtllib in.mtl\n" + SQUARE)
    return Path(folder, "in.obj")


def in_gltf(statements, **images):
    """The file and its material, with the keys of pbrMetallicRoughness among its own."""
    for name, texels in {"tex": TEXELS, **images}.items():
        Path(f"{name}.png").write_bytes(image_bytes(texels))
    assert subfield("convert", write_obj(statements), "out.glb", "-q").stderr == ""
    out = Gltf.load("out.glb")
    (material,) = out["materials"]
    return out, {**material, **material["pbrMetallicRoughness"]}


def in_mtl(material_of, **attributes):
    """The statements that a glTF material becomes, by keyword."""
    gltf = Gltf()
    sets = {semantic: gltf.add_array(uv) for semantic, uv in {"TEXCOORD_0": np.eye(3, 2), **attributes}.items()}
    subfield("convert", gltf.show(gltf.primitive(TRIANGLE, material_of(gltf), **sets)).save("in.gltf"), "out.obj")
    return dict(line.split(maxsplit=1) for line in Path("out.mtl").read_text().splitlines())


def texels_of(name):
    return np.asarray(Image.open(name)).tolist()


@pytest.mark.parametrize(
    "statements, key, value",
    [
        ("Tr 1", "baseColorFactor", [1, 1, 1, 1]),
        ("Tr 0.25", "baseColorFactor", [1, 1, 1, 0.75]),
        ("d 0.5; Tr 1", "alphaMode", "BLEND"),
        ("Kd 0 0 0; map_Kd tex.png", "baseColorFactor", [1, 1, 1, 1]),
        ("Kd 0.64 0.64 0.64; map_Kd tex.png", "baseColorFactor", [1, 1, 1, 1]),
        ("Kd 1 0.5 0; map_Kd tex.png", "baseColorFactor", [1, 0.5, 0, 1]),
        ("Kd 0 0 0", "baseColorFactor", [0, 0, 0, 1]),
        ("map_Ke tex.png", "emissiveFactor", [1, 1, 1]),
        ("Ke 0 0 0; map_Ke tex.png", "emissiveFactor", [1, 1, 1]),
        ("Ke 4 2 0", "emissiveFactor", [1, 0.5, 0]),
        ("Ns 250", "roughnessFactor", 0.5),
        ("Ns 250; Pr 0.125", "roughnessFactor", 0.125),
        ("Kd 1 0 0", "metallicFactor", 0),
        ("Kd 1 0 0", "doubleSided", True),
    ],
)
def test_an_mtl_statement_has_its_value_in_gltf(statements, key, value):
    assert in_gltf(statements)[1][key] == value
    assert_valid_gltf("out.glb")


def test_a_bump_map_is_a_normal_map_or_becomes_one():
    out, material = in_gltf("map_Bump tex.png -bm 0.5")
    assert material["normalTexture"]["scale"] == 0.5
    assert out.texels(material["normalTexture"])[..., :3].tolist() == TEXELS
    rising_right_and_up = np.add.outer(np.arange(8)[::-1], np.arange(8)) * 16
    out, material = in_gltf("bump heights.png", heights=rising_right_and_up)
    assert out.texels(material["normalTexture"])[3, 3].tolist() == [127, 127, 255, 255]
    out, material = in_gltf("bump steep.png", steep=np.kron(np.ones((1, 100)), rising_right_and_up))
    red, green, blue, _ = out.texels(material["normalTexture"])[3, 3]
    assert red == green < 100 and blue > 200


def test_maps_that_gltf_has_in_one_image_are_packed():
    maps = {"alpha": [[40, 250]], "metal": [[255, 0]], "rough": [[10, 20]]}
    out, material = in_gltf("map_Kd tex.png; map_d alpha.png; Pm 0; map_Pm metal.png; map_Pr rough.png", **maps)
    assert_valid_gltf("out.glb")
    assert out.texels(material["baseColorTexture"]).tolist() == [[[200, 60, 30, 40], [120, 130, 250, 250]]]
    assert out.texels(material["metallicRoughnessTexture"])[0, :, 1:3].tolist() == [[10, 255], [20, 0]]
    assert (material["alphaMode"], material["metallicFactor"], material["roughnessFactor"]) == ("BLEND", 1, 1)


def test_an_opacity_map_that_hides_nothing_leaves_a_material_opaque():
    assert "alphaMode" not in in_gltf("map_Kd tex.png; map_d tex.png")[1]


def test_a_texture_that_gltf_cannot_hold_becomes_a_png():
    Path("tex.tga").write_bytes(image_bytes(TEXELS, "TGA"))
    out, material = in_gltf("map_Kd tex.tga")
    assert_valid_gltf("out.glb")
    assert out.texels(material["baseColorTexture"])[..., :3].tolist() == TEXELS


def test_metal_in_an_obj_is_the_map_and_its_mean():
    def pbr(gltf):
        return {"metallicRoughnessTexture": gltf.add_texture([[[0, 51, 0], [0, 51, 204]]]), "metallicFactor": 0.5}

    mtl = in_mtl(lambda gltf: {"pbrMetallicRoughness": pbr(gltf)})
    assert texels_of(mtl["map_Pm"]) == [[0, 102]] and "map_Pr" not in mtl
    assert [float(mtl[keyword]) for keyword in ["Pm", "Pr", "Ns"]] == [0.2, 0.2, 640]


def test_what_gltf_does_not_show_is_not_in_the_obj():
    def material(gltf):
        return {"pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0]}, "emissiveTexture": gltf.add_texture(TEXELS)}

    assert not {"d", "map_Ke"} & set(in_mtl(material))
    glossy = {"KHR_materials_pbrSpecularGlossiness": {"diffuseFactor": [0.5, 0, 0, 1], "glossinessFactor": 0.75}}
    mtl = in_mtl(lambda gltf: {"extensions": glossy})
    assert (mtl["Kd"], mtl["Pm"], mtl["Pr"]) == ("0.5 0 0", "0", "0.25")


def test_a_cut_out_stays_one_in_an_obj():
    def material(gltf):
        texture = gltf.add_texture([[[9, 9, 9, 100], [9, 9, 9, 200]]])
        return {"pbrMetallicRoughness": {"baseColorTexture": texture}, "alphaMode": "MASK"}

    assert texels_of(in_mtl(material)["map_d"]) == [[[0] * 4, [255] * 4]]


@pytest.mark.parametrize("name", ["out.obj", "out.ply"])
def test_a_format_with_one_set_gets_the_uvs_at_which_the_texture_is_read(name):
    uv, turn = np.array([[0.125, 0.25], [0.5, 0.25], [0.25, 1]]), 0.5
    transform = {"KHR_texture_transform": {"offset": [0.1, 0.2], "scale": [2, 3], "rotation": turn}}

    def material(gltf):
        return {"pbrMetallicRoughness": {"baseColorTexture": {**gltf.add_texture(TEXELS), "texCoord": 1,
                                                              "extensions": transform}}}

    assert in_mtl(material, TEXCOORD_1=uv)["map_Kd"] == "texture_0.png"
    subfield("convert", "in.gltf", name)
    read_at = uv * [2, 3] @ [[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]] + [0.1, 0.2]
    assert np.allclose(three(name).uv[0], read_at * [1, -1] + [0, 1], atol=1e-6)


def test_unwrap_keeps_a_texture_on_its_uvs_in_gltf_and_else_shows_the_checker():
    Path("tex.png").write_bytes(image_bytes(TEXELS))
    mesh = write_obj("Kd 0 0 0; map_Kd tex.png")
    assert subfield("unwrap", mesh, "-o", "out.glb", "-q").stderr == ""
    assert_valid_gltf("out.glb")
    shown = three("out.glb")
    assert np.array_equal(shown.texture_uv * [1, -1] + [0, 1], shown.points[..., :2])
    assert Gltf.load("out.glb")["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["texCoord"] == 1
    for name, holder in [("out.obj", "out.mtl"), ("out.ply", "out.ply")]:
        assert "give way to the checker" in subfield("unwrap", mesh, "-o", name, "-q").stderr
        content = Path(holder).read_bytes()
        assert b"out_checker.png" in content and b"tex.png" not in content and b"Kd 0 0 0" not in content


def test_the_texture_of_a_mesh_without_uvs_lies_on_the_map():
    Path("tex.png").write_bytes(image_bytes(TEXELS))
    mesh = write_obj("map_Kd tex.png")
    mesh.write_text("mtllib in.mtl\nusemtl m\n" + TRIANGLE.save(Path("bare.obj")).read_text())
    for name in ["out.glb", "out.obj"]:
        assert subfield("unwrap", mesh, "-o", name, "-q").stderr == ""
    assert np.array_equal(three("out.glb").texture_uv, three("out.glb").uv) and "tex.png" in Path("out.mtl").read_text()


def write_colored(name):
    """A triangle of the colour (200, 60, 128), as this kind of file holds it."""
    linear = ((np.array([200, 60, 128]) / 255 + 0.055) / 1.055) ** 2.4
    rows = "".join(f"{x} {y} {z} {{0}}\n" for x, y, z in np.eye(3))
    if name == "words.gltf":
        gltf = Gltf()
        colors = gltf.add_array([[*(linear * 65535).round(), 65535]] * 3, "u2", normalized=True)
        gltf.show(gltf.primitive(TRIANGLE, COLOR_0=colors)).save(name)
    elif name.endswith(".obj"):
        color = "0.7843 0.2353 0.502" if name == "fractions.obj" else "200 60 128"
        Path(name).write_text("".join("v " + row for row in rows.format(color).splitlines(True)) + "f 1 2 3\n")
    else:
        kind, color = ("uchar", "200 60 128") if name == "bytes.ply" else ("float", "0.7843 0.2353 0.502")
        properties = [f"float {axis}" for axis in "xyz"] + [f"{kind} {part}" for part in ["red", "green", "blue"]]
        header = "ply\nformat ascii 1.0\nelement vertex 3\n" + "".join(f"property {line}\n" for line in properties)
        faces = "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
        Path(name).write_text(header + faces + rows.format(color) + "3 0 1 2\n")
    return linear


@pytest.mark.parametrize("name", ["words.gltf", "fractions.obj", "bytes.obj", "bytes.ply", "fractions.ply"])
def test_a_colour_is_the_same_in_every_reader(name):
    linear = write_colored(name)
    subfield("convert", name, "stored.h5")
    for output in ["out.glb", "out.obj", "out.ply"]:
        assert subfield("convert", "stored.h5", output, "-q").stderr == ""
        assert np.allclose(three(output).colors, linear, atol=1e-4), output
    assert b"property uchar red\n" in Path("out.ply").read_bytes()
    assert vtk_to_numpy(read_with_vtk("out.ply").GetPointData().GetScalars())[:, :3].tolist() == [[200, 60, 128]] * 3


def test_xdmf_has_four_components_for_a_colour_with_alpha():
    write_colored("words.gltf")
    subfield("convert", "words.gltf", "out.xdmf")
    assert np.allclose(meshio.read("out.xdmf").point_data["color"] * 255, [[200, 60, 128, 255]] * 3, atol=0.02)
    # Debian's VTK has no reader of XDMF. Its others take a Matrix for one tuple.
    assert xml.etree.ElementTree.parse("out.xdmf").find(".//Attribute").get("AttributeType") == "Vector"


def test_assets_is_a_further_folder_and_its_files_count_for_the_key():
    mesh = write_obj(r"map_Kd C:\maps\Tex.PNG", "kit/mesh")
    Path("store").mkdir()
    Path("store/tex.png").write_bytes(image_bytes(TEXELS))
    told = subfield("convert", mesh, "out.h5", "-q").stderr
    assert "warning: " in told and "tried kit/mesh/, kit/mesh/textures/, kit/mesh/../textures/" in told
    assert subfield("unwrap", mesh, "-o", "out.glb", "--assets", "store", "-q").stderr == ""
    assert len(Gltf.load("out.glb")["images"]) == 1
    assert "needs a folder" in subfield("convert", mesh, "out.glb", "--assets", "absent", status=2).stderr

    run = ["run", write_config({}, [mesh]), "--set"]
    assert computed(subfield(*run, "mesh.assets=store")) == ["mesh"]
    os.rename("store", "moved")
    assert computed(subfield(*run, "mesh.assets=moved")) == []
    Path("moved/tex.png").write_bytes(image_bytes([[0]]))
    assert computed(subfield(*run, "mesh.assets=moved")) == ["mesh"]
