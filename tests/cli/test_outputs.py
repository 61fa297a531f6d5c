"""Writing a file never costs the user another."""

import os
import shutil
import stat
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import meshio
import pytest
import scipy.io
from PIL import Image

from conftest import MAIN_JOB, SUBFIELD, computed, some, start, subfield, write_config
from reference_jobs import stage
import shapes

MINE = b"the user's own\n"
FLOW = {
    "flow": stage("formula", "mesh", vector=["y", "-x", "0"]),
    "operators": stage("operators", "mesh", levels=1),
    "carried": stage("advection", ["flow", "operators"], initial="x", steps=2),
}


@pytest.fixture
def mesh():
    return shapes.blob(1).save(Path("m.obj"))


@pytest.fixture
def stage_files(mesh):
    subfield("run", write_config(FLOW))


def files_here():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def export_to(path, inputs=("m.obj",), top=""):
    return write_config({"copy": stage("export", "mesh", path=path)}, inputs, top)


def save_textured(folder, colour):
    """A triangle whose texture is wood.png."""
    Path(folder).mkdir()
    Image.new("RGB", (2, 2), colour).save(f"{folder}/wood.png")
    Path(folder, "m.mtl").write_text("newmtl wood\nmap_Kd wood.png\n")
    path = Path(folder, f"{folder}.obj")
    path.write_text("mtllib m.mtl\nusemtl wood\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n")
    return path


@pytest.mark.parametrize("path", ["../../alias/m.obj", "../../link.obj", "../../hard.obj", "new/../../../alias/m.obj"])
def test_an_export_that_reaches_the_input_by_another_path_is_refused(mesh, path):
    before = mesh.read_bytes()
    os.symlink(".", "alias")
    os.symlink("m.obj", "link.obj")
    os.link("m.obj", "hard.obj")
    assert "which is an input" in subfield("run", export_to(path), status=2).stderr
    assert mesh.read_bytes() == before and not Path("out").exists()


def test_a_stage_file_may_not_replace_an_input(mesh):
    os.makedirs("out/mesh")
    subfield("convert", mesh, "out/mesh/mesh.h5")
    assert "which is an input" in subfield("run", write_config({}, ["out/mesh/mesh.h5"]), status=2).stderr


def test_a_link_in_a_late_job_of_a_sweep_fails_that_job_alone(mesh):
    before = mesh.read_bytes()
    config = export_to("copy.obj")
    Path(config).write_text(Path(config).read_text() + '[sweep]\n"copy.width" = [16, 17, 18]\n')
    os.makedirs("out/m_copy.width=18")
    os.symlink("../../m.obj", "out/m_copy.width=18/copy.obj")
    assert "1 of 3 jobs failed" in subfield("run", config, status=1).stderr
    assert mesh.read_bytes() == before


def test_no_command_writes_over_any_file_that_it_reads(mesh):
    textured = save_textured("chair", "red")
    subfield("param", mesh, "-o", "m.h5", "--levels", 0)
    for extension in ("rawfield", "matching"):
        subfield("convert", "m.h5", f"f.{extension}")
    os.symlink("m.obj", "link.obj")
    before = files_here()
    for command in ("param", "unwrap", "atlas", "quads"):
        subfield(command, mesh, "-o", "link.obj", status=2)
    subfield("convert", "f.matching", "f.rawfield", "--mesh", mesh, status=2)
    subfield("convert", "f.rawfield", "f.matching", "--mesh", mesh, "--matching", "f.matching", status=2)
    subfield("convert", textured, "chair/wood.png", status=2)
    assert files_here() == before and Image.open("chair/wood.png").size == (2, 2)


def test_two_jobs_may_not_write_one_file(mesh):
    shutil.copy(mesh, "n.obj")
    assert "another job's file" in subfield("run", export_to("../all.ply", ["?.obj"]), status=2).stderr


@pytest.mark.parametrize(
    "source, output, side, instead",
    [
        ("uv.h5", "a.obj", "a.mtl", "a_1.mtl"),
        ("uv.h5", "a.obj", "a_checker.png", "a_checker_1.png"),
        ("uv.h5", "a.xdmf", "a.xdmf.h5", "a_1.xdmf.h5"),
        ("out/m/carried.h5", "a.vtu", "a.pvd", "a_1.pvd"),
        ("out/m/carried.h5", "a.vtu", "a_0001.vtu", "a_1.pvd"),
        ("out/m/operators.h5", "a.mtx", "a.coarse.d0.mtx", "a_1.coarse.d0.mtx"),
    ],
)
def test_only_a_side_file_that_we_wrote_is_replaced(stage_files, source, output, side, instead):
    subfield("param", "m.obj", "-o", "uv.h5", "--levels", 0)
    subfield("convert", source, output)
    ours = files_here()
    assert "left as it is" not in subfield("convert", source, output).stderr and files_here() == ours

    for own in (MINE, ours[side] + MINE, bytes([ours[side][0] ^ 1]) + ours[side][1:]):
        Path(side).write_bytes(own)
        assert f"{side} is not this output's own" in subfield("convert", source, output).stderr
        assert Path(side).read_bytes() == own and Path(instead).exists()
    assert not list(Path().glob("a_2*")), "the second name is ours, and is used again"


def test_an_output_refers_to_its_renamed_side_files(stage_files):
    for name in ("a.mtl", "a_checker.png", "a.xdmf.h5", "a.pvd", "a.coarse.d0.mtx"):
        Path(name).write_bytes(MINE)
    subfield("param", "m.obj", "-o", "a.obj")
    assert "mtllib a_1.mtl" in Path("a.obj").read_text() and "a_checker_1.png" in Path("a_1.mtl").read_text()
    subfield("convert", "m.obj", "a.xdmf")
    assert len(meshio.read("a.xdmf").points) == 42
    subfield("convert", "out/m/carried.h5", "a.vtu")
    for frame in some(ElementTree.parse("a_1.pvd").iter("DataSet")):
        assert len(meshio.read(frame.get("file")).points) == 162
    subfield("convert", "out/m/operators.h5", "a.mtx")
    assert scipy.io.mmread("a_1.coarse.d0.mtx").shape == (120, 42)


def test_the_side_file_of_another_output_is_kept(mesh):
    subfield("param", mesh, "-o", "a b.obj", "--levels", 0)
    first = Path("a_b.mtl").read_bytes()
    subfield("param", mesh, "-o", "a_b.obj", "--levels", 2)
    assert Path("a_b.mtl").read_bytes() == first and "mtllib a_b_1.mtl" in Path("a_b.obj").read_text()


def test_a_material_without_a_signature_is_never_overwritten(mesh):
    subfield("param", mesh, "-o", "a.obj", "--levels", 0)
    unsigned = Path("a.mtl").read_text().split("\n", 1)[1]
    Path("a.mtl").write_text(unsigned)
    subfield("param", mesh, "-o", "a.obj", "--levels", 0)
    assert "mtllib a_1.mtl" in Path("a.obj").read_text() and Path("a.mtl").read_text() == unsigned


def test_jobs_that_want_one_name_for_different_textures_each_get_their_own():
    colours = {f"thing{i}": (20 * i, 0, 0) for i in range(12)}
    for name, colour in colours.items():
        save_textured(name, colour)
    config = export_to("../{job}.obj", ["thing*/*.obj"])
    assert [shard.wait() for shard in [start("run", config, "--shard", f"{i}/12") for i in range(12)]] == [0] * 12
    for name, colour in colours.items():
        texture = Path("out", f"{name}.mtl").read_text().split()[-1]
        assert Image.open(Path("out", texture)).getpixel((0, 0)) == colour


def test_a_side_file_avoids_the_name_of_another_stages_output(mesh):
    picture = stage("export", "obj", path="m_checker.png", width=100)
    config = write_config({**MAIN_JOB, "picture": picture})
    subfield("run", config)
    assert "m_checker_1.png" in Path("out/m/m.mtl").read_text() and Image.open("out/m/m_checker.png").width == 100
    assert computed(subfield("run", config)) == []


def test_the_users_own_index_page_is_kept(mesh):
    Path("index.html").write_bytes(MINE)
    config = write_config({"report": stage("report", "mesh")}, top='output = "."')
    for _ in range(2):
        assert "index_1.html is used instead" in subfield("run", config).stderr
    assert Path("index.html").read_bytes() == MINE


@pytest.mark.parametrize("extension", ["ply", "h5"])
def test_an_output_is_written_through_its_link_and_keeps_its_mode(mesh, extension):
    os.mkdir("store")
    target, link = Path(f"store/real.{extension}"), Path(f"link.{extension}")
    os.symlink(target, link)
    subfield("convert", mesh, link)
    assert link.is_symlink() and target.stat().st_size > 0
    for mode in (0o600, 0o664):
        target.write_bytes(MINE)
        target.chmod(mode)
        subfield("convert", mesh, link)
        assert link.is_symlink() and target.read_bytes() != MINE and stat.S_IMODE(target.stat().st_mode) == mode
    assert os.listdir("store") == [target.name]


def test_a_read_only_output_and_a_loop_of_links_are_refused(mesh):
    Path("kept.ply").write_bytes(MINE)
    os.chmod("kept.ply", 0o444)
    assert "kept.ply: cannot be written: it is read-only" in subfield("convert", mesh, "kept.ply", status=1).stderr
    assert "it is read-only" in subfield("run", export_to("../../kept.ply"), status=1).stderr
    assert Path("kept.ply").read_bytes() == MINE
    os.symlink("loop.ply", "loop.ply")
    assert "its links form a loop" in subfield("convert", mesh, "loop.ply", status=1).stderr


def test_messages_never_land_in_a_file_when_the_standard_streams_are_closed(mesh):
    config = write_config()
    subprocess.run(["sh", "-c", '"$0" run "$1" <&- >&- 2>&-', SUBFIELD, config])
    assert computed(subfield("run", config)) == []


def test_a_series_may_have_more_frames_than_the_usual_limit_on_open_files(mesh):
    series = {"carried": {**FLOW["carried"], "steps": 100}, "series": stage("export", "carried", path="a.vtu")}
    subprocess.run(["prlimit", "--nofile=50:", SUBFIELD, "run", write_config({**FLOW, **series})], check=True)
    assert Path("out/m/a_0100.vtu").exists()
