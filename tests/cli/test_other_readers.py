"""What is written by default opens in other programs, and what they can open is read."""

import os
import re
from pathlib import Path

import meshio
import numpy as np
import pytest
from vtk.util.numpy_support import vtk_to_numpy

from conftest import read, some, subfield
from readers import area_in_three, area_of, areas_in_readers, gltf_issues, read_with_vtk, three
from test_attributes import ring  # noqa: F401
import parts

MODELS = Path("/usr/share/assimp/models")
# A house: a pentagon between a quad and a triangle.
MIXED = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 1 3 0\nv 0 2 0\nv 0 -1 0\nv 2 -1 0\nv 3 0 0\n"
MIXED += "g wall\nf 1 2 3 4 5\ng yard\nf 6 7 2 1\nf 2 8 3\n"


def assert_opens_everywhere(name, area):
    areas = areas_in_readers(name)
    assert areas and areas == pytest.approx(dict.fromkeys(areas, area), rel=1e-5)


@pytest.mark.parametrize("extension", ["obj", "ply", "stl", "glb", "vtu", "xdmf"])
def test_an_artists_quads_open_everywhere(ring, extension):  # noqa: F811
    subfield("convert", ring, f"out.{extension}")
    assert_opens_everywhere(f"out.{extension}", area_in_three(ring))


@pytest.mark.parametrize("extension", ["obj", "off", "ply"])
def test_a_result_with_creases_opens_everywhere(extension):
    box = parts.box(1, 2, 3).save(Path("in.obj"))
    assert subfield("param", box, "--creases", 30, "--levels", 1, "-o", "out.h5", "-q").stderr == ""
    assert "warning: " in subfield("convert", "out.h5", f"out.{extension}", "-q").stderr
    assert_opens_everywhere(f"out.{extension}", 22)


@pytest.mark.parametrize("extension", ["obj", "off", "ply", "vtu"])
def test_polygons_stay_unless_triangles_are_asked_for(extension):
    Path("in.obj").write_text(MIXED)
    subfield("convert", "in.obj", f"out.{extension}")
    if extension != "off":  # meshio knows only triangles there.
        assert [block.data.shape for block in meshio.read(f"out.{extension}").cells] == [(1, 5), (1, 4), (1, 3)]
    else:
        assert Path("out.off").read_text().endswith("5 0 1 2 3 4\n4 5 6 1 0\n3 1 7 2\n")
    subfield("convert", "in.obj", f"out.{extension}", "--triangles")
    assert_opens_everywhere(f"out.{extension}", 8)
    assert {block.type for block in meshio.read(f"out.{extension}").cells} == {"triangle"}


def test_xdmf_mixes_quads_with_triangles_and_warns_of_larger_polygons():
    Path("in.obj").write_text(MIXED)
    assert "the polygons" in subfield("convert", "in.obj", "out.xdmf", "-q").stderr
    Path("in.obj").write_text(MIXED.replace("f 1 2 3 4 5", "f 1 2 3 5\nf 3 4 5"))
    subfield("convert", "in.obj", "out.xdmf")
    assert [block.type for block in meshio.read("out.xdmf").cells] == ["quad", "triangle"] * 2
    assert_opens_everywhere("out.xdmf", 8)


def test_the_mesh_of_a_field_has_the_triangles_that_its_files_count():
    Path("in.obj").write_text(MIXED)
    subfield("param", "in.obj", "--levels", 0, "-o", "map.h5")
    for options, count in [([], 6), (["--polygons"], 3)]:
        subfield("convert", "map.h5", "out.off", *options)
        assert Path("out.off").read_text().splitlines()[1] == f"8 {count} 0"
    assert "not both" in subfield("convert", "in.obj", "out.off", "--polygons", "--triangles", status=2).stderr


def test_the_uvs_of_a_ply_are_floats_on_its_vertices_and_it_reads_back_closed(ring):  # noqa: F811
    assert "15 vertices are repeated" in subfield("convert", ring, "out.ply").stderr
    assert b"property float s\nproperty float t\n" in Path("out.ply").read_bytes()
    quads = meshio.read("out.ply").cells_dict["quad"]
    uv = vtk_to_numpy(read_with_vtk("out.ply").GetPointData().GetTCoords())[quads]
    assert np.allclose(np.ptp(uv, axis=1), [1 / 8, 1 / 6])
    assert "stitched" not in subfield("convert", "out.ply", "back.h5").stderr
    subfield("convert", ring, "ring.h5")
    for path in ["mesh/vertices", "mesh/faces", "attributes/face/group", "attributes/face/material"]:
        assert np.array_equal(read("back.h5", path), read("ring.h5", path))


def test_meshio_reads_a_property_of_a_plys_faces():
    header = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
    faces = "element face 2\nproperty list uchar int vertex_indices\nproperty float stress\nend_header\n"
    Path("in.ply").write_text(header + faces + "0 0 0\n1 0 0\n0 1 0\n1 1 0\n3 0 1 2 0.25\n3 1 3 2 7\n")
    subfield("convert", "in.ply", "out.ply")
    assert meshio.read("out.ply").cell_data["stress"][0].tolist() == [0.25, 7]
    assert_opens_everywhere("out.ply", 1)


def test_quiet_hides_notes_and_no_loss(ring):  # noqa: F811
    Path("spare.obj").write_text(Path(ring).read_text() + "\nv 9 9 9\n")
    assert "unused vertices" in subfield("convert", "spare.obj", "out.h5").stderr
    assert not subfield("convert", "spare.obj", "out.h5", "--quiet").stderr
    for source in [ring, "out.h5"]:
        (line,) = subfield("convert", source, "out.stl", "--quiet").stderr.splitlines()
        assert "warning: .stl cannot hold the polygons" in line and "the UVs" in line
    Path("lines.obj").write_text(MIXED + "l 1 2\n")
    assert "warning: not kept: the lines" in subfield("convert", "lines.obj", "out.obj", "--quiet").stderr


# Those of assimp's test models that are malformed on purpose, or hold no surface, or are glTF 1.0.
REFUSED = {
    r"invalid/.*|OFF/invalid|OBJ/number_formats": "empty|no faces|:\\d+: ",
    r"glTF/.*": "glTF [01].*, and only 2.0 is read",
    r"glTF2/(wrongTypes|SchemaFailures)/.*": ": /\\w+.* must be",
    r"glTF2/(IndexOutOfRange|IncorrectVertexArrays|MissingBin).*": "(buffer|accessor) \\d",
    r"glTF2/(RecursiveNodes|BoxWithInfinites).*": "(node|vertex) \\d",
    r"glTF2/TestNoRootNode/.*|.*PrimitiveMode_(0[0-37-9]|10)|OBJ/(point_cloud|testline|testpoints)": "it has no faces",
    r"PLY/(issue623|points|pond.0)": ":\\d+: the header",
}


def test_every_test_model_of_assimp_converts_or_is_refused_with_its_cause():
    written = []
    ours = {".obj", ".off", ".ply", ".stl", ".gltf", ".glb"}
    for model in some(path for path in sorted(MODELS.rglob("*")) if path.suffix.lower() in ours):
        name = str(model.relative_to(MODELS).with_suffix(""))
        cause = next((cause for names, cause in REFUSED.items() if re.fullmatch(names, name)), None)
        output = name.replace("/", "_") + ".glb"
        error = subfield("convert", model, output, "-q", status=1 if cause else 0).stderr
        if cause:
            assert str(model) in error and re.search(cause, error) and not os.path.exists(output), error
        else:
            written.append(output)
    issues = dict(zip(written, gltf_issues(written, 0)))
    # That one has a normal map on its coat but no tangents, as it had.
    assert {name for name in some(issues) if issues[name]} <= {"glTF2_ClearCoat-glTF_ClearCoatTest.glb"}


def test_draco_is_read():
    subfield("convert", MODELS / "glTF2/draco/2CylinderEngine.gltf", "out.glb")
    unpacked = three("out.glb").points
    plain = three(MODELS / "glTF2/2CylinderEngine-glTF-Binary/2CylinderEngine.glb").points
    assert area_of(unpacked) == pytest.approx(area_of(plain), rel=1e-3)
    assert np.allclose(np.ptp(unpacked, axis=(0, 1)), np.ptp(plain, axis=(0, 1)), rtol=1e-3)
