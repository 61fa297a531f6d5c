"""The package gives what the command does."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from conftest import MAIN_JOB, assert_valid_map, command, read, write_config
from cli.atlas_checks import assert_atlas
import parts
import shapes
import subfield


def misalignment(field, face, direction):
    """The sine of the angle between the direction, projected to the face, and the nearest vector."""
    vectors = field.vectors[face] / np.linalg.norm(field.vectors[face], axis=1, keepdims=True)
    normal = np.cross(*vectors[:2]) / np.linalg.norm(np.cross(*vectors[:2]))
    tangent = direction - normal * (normal @ direction)
    return np.linalg.norm(np.cross(vectors, tangent / np.linalg.norm(tangent)), axis=1).min()


def test_the_steps_give_the_map_of_the_command_to_the_bit(blob):
    command("param", shapes.blob(2).save(Path("in.obj")), "-o", "command.h5", "--levels", 2)
    rosy = subfield.smoothest_rosy(blob, n=4)
    fine, field = subfield.subdivide(blob, subfield.remove_curl(blob, rosy), levels=2)
    uv = subfield.integrate(fine, field)
    assert uv.shape == (16 * len(blob.faces), 3, 2) and fine.levels == 2
    assert np.array_equal(uv, read("command.h5", "parameterization/uv"))

    measured = subfield.measure(fine, field, uv)
    assert measured.valid and measured.metrics["distortion_max"] == read("command.h5", "metrics/distortion_max")
    assert measured.distortions().max() == pytest.approx(measured.metrics["distortion_max"], rel=1e-12)
    measured.write("python.h5")
    command("check", "python.h5")
    assert_valid_map("python.h5")


@pytest.mark.parametrize(
    "job, options, words, array",
    [
        (subfield.parameterize, {"fit": True, "levels": 1}, ["param", "--fit", "--levels=1"], "parameterization/uv"),
        (subfield.unwrap, {}, ["unwrap"], "parameterization/uv"),
        (subfield.unwrap, {"cells": 2000}, ["unwrap", "--cells=2000"], "parameterization/uv"),
        (subfield.quads, {"count": 800}, ["quads", "--quads=800"], "quads/vertices"),
        (subfield.quads, {"count": 800, "creases": "off"}, ["quads", "--quads=800", "--creases=off"], "quads/vertices"),
        (subfield.quads, {"count": 800, "creases": 15}, ["quads", "--quads=800", "--creases=15"], "quads/vertices"),
    ],
)
@pytest.mark.filterwarnings("ignore::subfield.ResultWarning")
def test_a_job_gives_the_result_of_its_command(job, options, words, array):
    command(*words, parts.flange().save(Path("in.obj")), "-o", "command.h5")
    result = job(subfield.read_mesh("in.obj"), **options)
    assert np.array_equal(result[array], read("command.h5", array))
    assert type(subfield.read("command.h5")) is type(result)


def test_quads_unpack_and_can_be_judged_again(blob):
    result = subfield.quads(blob, count=600)
    points, quads = result
    assert result.sound and quads.shape[1] == 4 and abs(len(quads) - 600) < 90 and quads.max() == len(points) - 1
    assert result.scaled_jacobians().min() == result.metrics["scaled_jacobian_min"] > 0
    assert subfield.Quads(blob, points, quads).metrics["irregular_vertices"] == result.metrics["irregular_vertices"]
    with pytest.warns(subfield.ResultWarning, match="not sound"):
        assert not subfield.Quads(blob, points, quads[1:]).sound


def test_quads_follow_sizes_and_the_creases_that_the_mesh_has(blob):
    points, quads = subfield.quads(blob, 1500, size=np.where(blob.vertices[:, 0] > 0, 2, 1))
    assert (points[quads, 0].mean(axis=1) < 0).mean() > 0.65
    tagged = subfield.tag_creases(subfield.Mesh(*parts.box(1, 2, 3)))
    result = subfield.quads(tagged, 400)
    assert len(tagged.creases) == 12 and result.metrics["irregular_vertices"] == 8
    assert not any("as creases" in note for note in result.notes)


def test_quads_can_be_made_step_by_step(blob):
    rosy = subfield.smoothest_rosy(blob, smoothing=0.1)
    fine, field = subfield.subdivide(*subfield.quantize(blob, subfield.remove_curl(blob, rosy), cells=300), levels=2)
    grid = subfield.measure(fine, field, subfield.integrate(fine, field))
    assert grid.valid and len(subfield.quadrangulate(grid).quads) == grid.metrics["cells"]


def test_a_spoiled_map_is_not_valid_and_warns_at_the_line_of_the_caller(blob):
    mesh, field, uv = subfield.unwrap(blob)
    spoiled = uv.copy()
    spoiled[7] = spoiled[7, ::-1]
    with pytest.warns(subfield.ResultWarning, match="not locally injective: 1 flipped") as caught:
        measured = subfield.measure(mesh, field, spoiled)
    assert not measured.valid and measured.distortions().argmin() == 7 and caught[0].filename == __file__
    assert "Not valid" in measured.html()


def test_constraints_hold_by_face_by_position_and_from_a_file(blob):
    direction = np.array([3.0, 1, 2])
    centre = blob.vertices[blob.faces[40]].mean(axis=0)
    np.savetxt("rows.txt", [[*centre, *direction]])
    assert misalignment(subfield.smoothest_rosy(blob), 40, direction) > 0.05
    for constraints in ([[40, *direction]], [[40, *direction, np.inf]], [[*centre, *direction]], Path("rows.txt")):
        assert misalignment(subfield.smoothest_rosy(blob, constraints=constraints), 40, direction) < 1e-9
        assert misalignment(subfield.unwrap(blob, constraints=constraints).field, 40, direction) < 1e-6
    mixed = subfield.smoothest_rosy(blob, constraints=[[40, *direction, 0.1], [41, 1, 2, 3, np.inf]])
    assert mixed["field/locks/faces"][:, 0].tolist() == [41] and misalignment(mixed, 40, direction) > 1e-3


def test_arrays_count_as_the_mesh_that_is_passed_does():
    vertices, faces = shapes.blob(2)
    with pytest.warns(subfield.ResultWarning, match="degenerate"):
        repaired = subfield.Mesh(vertices, [[0, 0, 1], *faces])
    assert repaired.source_faces[40] == 41
    for mesh in repaired, subfield.subdivide(repaired, levels=1), subfield.fit_cage(repaired, 100):
        field = subfield.smoothest_rosy(mesh, constraints=[[40, 1, 2, 3]])
        assert misalignment(field, 40, np.array([1.0, 2, 3])) < 1e-9


def test_singularities_can_be_prescribed(blob):
    wanted = [[v, 1] for v in range(8)]
    assert subfield.smoothest_rosy(blob, singularities=wanted).singularities.tolist() == wanted


def test_creases_stay_sharp_and_a_cage_keeps_its_tolerance():
    box = subfield.Mesh(*parts.box(1, 1, 1))
    tagged = subfield.tag_feature_lines(box)
    listed = subfield.with_creases(box, tagged.creases, tagged.corners)
    assert len(box.creases) == 0 and len(listed.creases) == 12 and len(listed.corners) == 8
    assert np.allclose(np.ptp(subfield.subdivide(listed, levels=2).vertices, axis=0), 1)
    # The creases are those of the mesh that is passed, not of the one that the field was designed on.
    assert len(subfield.subdivide(listed, subfield.smoothest_rosy(box), levels=1)[0].creases) == 24
    cage = subfield.fit_cage(subfield.Mesh(*shapes.blob(4)), tolerance=0.005)
    assert len(cage.faces) < 2000 and cage.metrics["hausdorff_relative"] <= 0.005


def test_a_field_whose_mesh_was_split_says_so_and_goes_on():
    part = subfield.tag_creases(subfield.Mesh(*shapes.tetrahedron()))
    with pytest.warns(subfield.ResultWarning, match="field.mesh"):
        rosy = subfield.smoothest_rosy(part, align="features")
    fine, field = subfield.subdivide(part, subfield.remove_curl(part, rosy), levels=1)
    assert len(fine.faces) == 4 * len(rosy.mesh.faces) == len(field.vectors) > 16
    with pytest.raises(subfield.InputError, match="give field.mesh"):
        subfield.integrate(part, rosy)


def test_results_are_written_in_any_format_and_read_again(blob):
    result = subfield.parameterize(blob, levels=1)
    assert result.write("a b.obj") == [Path("a b.obj"), Path("a_b.mtl"), Path("a_b_checker.png")]
    subfield.write_mesh("plain.obj", result.mesh, result.uv)
    assert Path("plain.obj").read_text().count("\nvt ") == Path("a b.obj").read_text().count("\nvt ") > 0
    result.write("picture.png", show="distortion", width=np.int16(400))
    assert Image.open("picture.png").size == (400, 300)
    result.field.write("field.rawfield")
    assert np.array_equal(subfield.read_field("field.rawfield", result.mesh).vectors, result.field.vectors)
    result.write(b"\xff.h5")
    again = subfield.read(b"\xff.h5")
    assert again.valid and again.metrics == result.metrics and again.keys() == result.keys()
    with pytest.raises(subfield.UsageError, match='no parameter "with"; did you mean "width"'):
        result.write("picture.png", **{"with": 3})


def test_unwrapping_keeps_the_polygons_of_the_file():
    Path("in.obj").write_text("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0.1\nv 2 1 0.1\nf 1 2 3 4\nf 2 5 6 3\n")
    subfield.unwrap(subfield.read_mesh("in.obj")).write("out.obj")
    assert [len(line.split()) for line in Path("out.obj").read_text().splitlines() if line[:2] == "f "] == [5, 5]


def test_a_config_runs_and_a_failed_job_is_a_warning():
    shapes.blob(1).save(Path("good.obj"))
    Path("bad.obj").write_text("v 0 0 0\nf 1 2 3\n")
    config = write_config(MAIN_JOB)
    with pytest.warns(subfield.ResultWarning, match="bad.obj"):
        bad, good = subfield.run_config(config, {"fine.levels": np.int64(1), "output": Path("a \"b\"")}, threads=1)
    assert (bad.state, good.state) == ("failed", "done") and "bad.obj:2" in bad.error
    assert good.folder.resolve() == Path('a "b"/good').resolve()
    assert good.metrics["uv.faces"] == len(good["uv"].uv) == 320
    assert json.loads(command("info", good.folder / "fine.h5", "--json").stdout)["metrics"]["faces"] == 320
    (only,) = subfield.run_config(config, {"inputs": ["good.obj"]}, until="rosy")
    assert only.state == "unfinished" and only["rosy"].n == 4
    with pytest.raises(subfield.UsageError, match='did you mean "levels"'):
        subfield.run_config(config, {"fine.level": 1})
    with pytest.raises(subfield.UsageError, match='there is no stage "nothing"'):
        subfield.run_config(config, until="nothing")


@pytest.mark.filterwarnings("ignore::subfield.ResultWarning")
def test_an_atlas_and_quads_bake_the_textures_of_the_file():
    Image.new("RGB", (4, 4), "red").save("paint.png")
    Path("in.mtl").write_text("newmtl paint\nmap_Kd paint.png\n")
    blob = shapes.blob(3)
    lines = ["mtllib in.mtl", "usemtl paint", *(f"v {x} {y} {z}\nvt {x} {y}" for x, y, z in blob.vertices)]
    Path("in.obj").write_text("\n".join(lines + [f"f {a}/{a} {b}/{b} {c}/{c}" for a, b, c in blob.faces + 1]))
    mesh = subfield.read_mesh("in.obj")
    packed = subfield.atlas(mesh, texture_size=128, padding=3)
    assert packed.valid and packed.chart.max() + 1 == packed.metrics["charts"]
    assert_atlas(packed.uv, 128, 3)
    packed.write("packed.h5")
    assert isinstance(subfield.read("packed.h5"), subfield.Atlas)

    remeshed = subfield.quads(mesh, 300, texture_size=128, bake=["auto", "normal"])
    assert remeshed.uv.shape == (len(remeshed.quads), 4, 2)
    assert subfield.quads(subfield.Mesh(*blob), 300, atlas=False).uv is None
    remeshed.write("quads.obj")
    assert Path("quads_color.png").exists() and Path("quads_normal.png").exists()
    with pytest.raises(subfield.UsageError, match="16384"):
        subfield.atlas(mesh, texture_size=20_000)
