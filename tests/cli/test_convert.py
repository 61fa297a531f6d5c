import os
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
import scipy.io
from vtk.util.numpy_support import vtk_to_numpy

from conftest import ROOT, matrix, read, some, subfield, write_config
from readers import read_with_vtk
import shapes


@pytest.fixture
def result():
    subfield("param", shapes.blob(1).save(Path("in.obj")), "-o", "result.h5", "--levels", 1, "--no-fit")
    return "result.h5"


def corners(file):
    return read(file, "mesh/vertices")[read(file, "mesh/faces")]


@pytest.mark.parametrize("name", ["a.obj", "a.off", "a.ply", "a.stl", "a.vtu", "a.xdmf"])
def test_meshio_reads_every_corner_exactly(name):
    mesh = shapes.blob(1)
    subfield("convert", mesh.save(Path("in.obj")), name)
    back = meshio.read(name)
    assert np.array_equal(back.points[back.cells_dict["triangle"]], mesh.vertices[mesh.faces])


def test_xdmf_has_the_arrays_of_the_vtu(result):
    """Debian's VTK has no XDMF reader."""
    for name in ("a&b.vtu", "a&b.xdmf"):
        subfield("convert", result, name)
    vtu, xdmf = meshio.read("a&b.vtu"), meshio.read("a&b.xdmf")
    assert np.array_equal(vtu.points[vtu.cells[0].data], xdmf.points[xdmf.cells[0].data])
    xdmf.point_data["uv"] = xdmf.point_data["uv"][:, :2]
    for ours, theirs in [(xdmf.point_data, vtu.point_data), (xdmf.cell_data, vtu.cell_data)]:
        assert ours.keys() == theirs.keys() and all(np.array_equal(ours[key], theirs[key]) for key in some(ours))


def test_vtk_sees_the_field_the_singularities_the_uvs_and_the_distortion(result):
    subfield("convert", result, "a.vtu")
    grid = read_with_vtk("a.vtu")
    faces = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 3)
    at_points, on_cells = (
        lambda key, data=data: vtk_to_numpy(data.GetArray(key)) for data in (grid.GetPointData(), grid.GetCellData())
    )
    assert np.array_equal(vtk_to_numpy(grid.GetPoints().GetData())[faces], corners(result))
    assert np.array_equal(at_points("uv")[faces][..., :2], read(result, "parameterization/uv"))
    assert np.array_equal(on_cells("field_1"), read(result, "field/vectors")[:, 1])
    assert at_points("singularity_index")[: len(read(result, "mesh/vertices"))].sum() == 2
    assert on_cells("distortion").max() == pytest.approx(read(result, "metrics/distortion_max"))


@pytest.mark.parametrize("name", ["a.obj", "a.ply", "a.stl"])
def test_vtk_reads_the_plain_formats_and_the_loss_is_told(result, name):
    assert "cannot hold" in subfield("convert", result, name).stderr
    assert read_with_vtk(name).GetNumberOfCells() == 320


def test_advection_is_a_time_series(tmp_path):
    subfield("run", ROOT / "configs/advection.toml", "--set", f"output={tmp_path}", "--until", "paraview")
    values = read("sphere/advection.h5", "advection/values")
    with meshio.xdmf.TimeSeriesReader("sphere/sphere.xdmf") as series:
        series.read_points_cells()
        time, point_data, _ = series.read_data(4)
    assert time == pytest.approx(0.4) and np.array_equal(point_data["values"], values[4])
    subfield("convert", "sphere/advection.h5", "series.vtu")
    assert Path("series.pvd").read_text().count("<DataSet") == 13
    assert np.array_equal(meshio.read("series_0004.vtu").point_data["values"], values[4])


def test_a_field_goes_out_and_comes_back_exactly(result):
    for name in ("a.off", "a.rawfield", "a.matching", "a.sings"):
        subfield("convert", result, name)
    subfield("convert", "a.matching", "back.h5", "--mesh", "a.off")
    for path in ("field/vectors", "field/matching", "field/singularities"):
        assert np.array_equal(read("back.h5", path), read(result, path))
    subfield("convert", "a.sings", "smooth.h5", "--mesh", "a.off")
    assert np.array_equal(read("smooth.h5", "field/singularities"), read(result, "field/singularities"))
    subfield("convert", "a.rawfield", "a.rosy")
    assert np.array_equal(np.loadtxt("a.rosy", skiprows=2), read(result, "field/vectors")[:, 0])
    assert "--mesh" in subfield("convert", "a.rawfield", "a.vtu", status=2).stderr


def test_operators_are_written_as_matrix_market():
    shapes.blob(0).save(Path("in.obj"))
    subfield("run", write_config({"ops": {"type": "operators", "input": "mesh", "levels": 1}}))
    subfield("convert", "out/in/ops.h5", "one.mtx", "--operator", "coarse/L_V")
    subfield("convert", "out/in/ops.h5", "all.mtx")
    for name, path in [("one.mtx", "coarse/L_V"), ("all.subdivision.S_gamma.mtx", "subdivision/S_gamma")]:
        assert (scipy.io.mmread(name) != matrix("out/in/ops.h5", f"operators/{path}")).nnz == 0


def edit(change):
    def apply(path):
        with h5py.File(path, "r+") as file:
            change(file)

    return apply


@pytest.mark.parametrize(
    "spoil, message",
    [
        (edit(lambda file: file.attrs.modify("format_version", 2)), "newer"),
        (edit(lambda file: file.attrs.pop("format")), "not one of subfield's"),
        (edit(lambda file: file["mesh/faces"].__setitem__((3, 1), 9999)), "face 3 uses vertex 9999"),
        (edit(lambda file: file.pop("mesh/vertices")), "no /mesh/vertices"),
        (lambda path: os.truncate(path, 5000), "damaged"),
        (lambda path: Path(path).write_text("text"), "not an HDF5 file"),
    ],
)
def test_a_bad_h5_is_refused_by_name_and_leaves_no_output(result, spoil, message):
    spoil(result)
    for words in (["convert", result, "a.obj"], ["check", result]):
        error = subfield(*words, status=1).stderr
        assert message in error and result in error and len(error.splitlines()) == 1
    assert sorted(os.listdir()) == ["in.obj", result]


def test_directionals_layout_of_a_matching_is_consistent_and_reads_back():
    mesh = shapes.blob(1)
    shapes.Mesh(mesh.vertices, mesh.faces[1:]).save(Path("in.obj"))
    subfield("param", "in.obj", "--levels", 0, "-o", "in.h5")
    subfield("convert", "in.h5", "a.rawfield")
    subfield("convert", "in.h5", "a.matching")
    # Directional reads numbers in this order, whatever the lines are.
    numbers = np.array(Path("a.matching").read_text().split(), dtype=int)
    n, edge_count, face_count = numbers[:3]
    edges, face_edges = numbers[3:][: 5 * edge_count].reshape(-1, 5), numbers[3 + 5 * edge_count:].reshape(-1, 3)
    faces = read("in.h5", "mesh/faces")
    assert (n, face_count, len(face_edges)) == (4, len(faces), len(faces)) and (edges[:, :2] == -1).sum() == 3
    sides = np.stack([faces, np.roll(faces, -1, axis=1)], axis=2)
    assert np.array_equal(edges[face_edges, 2:4], np.sort(sides, axis=2))
    assert (edges[face_edges, (sides[..., 0] > sides[..., 1]).astype(int)] == np.arange(len(faces))[:, None]).all()
    subfield("convert", "in.h5", "plain.matching", "--matching-layout", "plain")
    assert Path("plain.matching").read_text().startswith(f"4 {edge_count}\n")
    for matching in ["a.matching", "plain.matching"]:
        subfield("convert", "a.rawfield", "back.h5", "--mesh", "in.obj", "--matching", matching)
        assert np.array_equal(read("back.h5", "field/matching"), read("in.h5", "field/matching"))


@pytest.mark.parametrize("command", [["convert"], ["param", "--levels", 0, "-o"], ["quads", "--quads", 200, "-o"]])
def test_the_weld_that_a_note_names_closes_the_gaps(command):
    mesh = shapes.blob(1)
    corners = mesh.vertices[mesh.faces].reshape(-1, 3)
    corners += np.random.default_rng(1).uniform(-1e-4, 1e-4, corners.shape)
    shapes.Mesh(corners, np.arange(len(corners)).reshape(-1, 3)).save(Path("in.obj"))
    weld = subfield("convert", "in.obj", "open.h5").stderr.split("--weld ")[1].split()[0]
    told = subfield(command[0], "in.obj", *command[1:], "out.h5", "--weld", weld).stderr
    assert f"welded across gaps: {len(corners) - len(mesh.vertices)} " in told and "nearly meet" not in told
    assert "0 or more" in subfield(command[0], "in.obj", *command[1:], "out.h5", "--weld=-1", status=2).stderr
