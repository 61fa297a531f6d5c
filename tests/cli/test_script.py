"""A step of the user's own, as a program on HDF5 files."""

import csv
import io
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import MAIN_JOB, ROOT, computed, make_inputs, read, start, subfield, summary, write_config
from reference_jobs import stage

PRELUDE = """
import os, shutil, sys, time
import h5py, numpy as np
given = h5py.File(sys.argv[1])
def write(**arrays):
    with h5py.File(sys.argv[2], "a") as result:
        for name, values in arrays.items():
            result.pop(name.replace("__", "/"), None)
            result[name.replace("__", "/")] = values
"""

HALVE = 'write(field__vectors=given["field/vectors"][()] / 2)'
COMMAND = [sys.executable, "own.py", "{input}", "{output}"]


def with_program(code, source="integrable", top="", count=1, after=None, **parameters):
    """The main job up to `source`, the program as the stage "own", and by default a map of its field."""
    make_inputs(count)
    Path("own.py").write_text(PRELUDE + textwrap.dedent(code))
    before = dict(list(MAIN_JOB.items())[: ["mesh", *MAIN_JOB].index(source)])
    own = stage("script", source, **{"command": COMMAND, **parameters})
    after = {"map": stage("parameterization", "own")} if after is None else after
    return write_config({**before, "own": own, **after}, top=top)


def test_the_dag_goes_on_from_its_result_which_is_sealed_and_its_output_is_logged():
    subfield("run", with_program(f"print('to stdout'); print('to stderr', file=sys.stderr); {HALVE}"))
    assert np.array_equal(read("out/m0/own.h5", "field/vectors"), read("out/m0/integrable.h5", "field/vectors") / 2)
    assert read("out/m0/map.h5", "metrics/certified") == 1
    subfield("check", "out/m0/own.h5")
    assert b"subfield-seal-1" in Path("out/m0/own.h5").read_bytes()[-200:]
    assert all(f"own> to {name}" in Path("out/m0/job.log").read_text() for name in ("stdout", "stderr"))
    assert not list(Path("out/m0").glob(".*"))


def test_its_key_has_the_command_and_the_files_that_it_names():
    for name in "weights.txt", "helper.txt":
        Path(name).write_text("1")
    config = with_program(HALVE, command=[*COMMAND, "--weights=weights.txt"], files=["helper.txt"])
    subfield("run", config)
    assert computed(subfield("run", config)) == []
    for name, addition in ("own.py", "\n# more"), ("weights.txt", "2"), ("helper.txt", "2"):
        Path(name).write_text(Path(name).read_text() + addition)
        assert computed(subfield("run", config)) == ["own", "map"]
    Path(config).write_text(Path(config).read_text().replace("--weights", "--other"))
    assert computed(subfield("run", config)) == ["own", "map"]


def test_what_follows_a_program_is_computed_whenever_that_runs():
    after = {"map": stage("parameterization", "own"), "obj": stage("export", "map", path="map.obj")}
    config = with_program('write(field__vectors=given["field/vectors"][()] * (1 + np.random.rand()))', after=after)
    subfield("run", config)
    subfield("run", config, "--force", "own", "--until", "own")
    assert computed(subfield("run", config)) == ["map", "obj"]
    lengths = (np.linalg.norm(read(f"out/m0/{name}.h5", "field/vectors")) for name in ("own", "map"))
    assert np.isclose(*lengths)


def test_it_takes_part_in_sweeps_and_shards():
    commands = ", ".join(str([*COMMAND, factor]) for factor in "23")
    code = 'write(field__vectors=given["field/vectors"][()], metrics__factor=float(sys.argv[3]))'
    config = with_program(code, top=f'[sweep]\n"own.command" = [{commands}]')
    for shard in "0/2", "1/2":
        subfield("run", config, "--shard", shard)
    assert sorted(row["own.factor"] for row in summary().values()) == ["2", "3"]


def test_no_shell_reads_its_arguments():
    words = ["$HOME", "a b; touch made", "*", "{unknown}"]
    subfield("run", with_program(f"assert sys.argv[3:] == {words}; {HALVE}", command=COMMAND + words))
    assert not Path("made").exists()


def test_nothing_stale_survives_in_an_edited_copy():
    code = """
        shutil.copy(sys.argv[1], sys.argv[2])
        corners = given["mesh/vertices"][()][given["mesh/faces"][()]]
        east = np.cross(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), [0.1, 0.2, 1])
        write(field__vectors=east[:, None], metrics__curl_max=0.0, metrics__certified=1, mine__table=[1, 2])
    """
    subfield("run", with_program(code, after={}))
    assert read("out/m0/own.h5", "field/singularities")[:, 1].sum() == 2
    assert read("out/m0/own.h5", "metrics/curl_max") > 0.1 and list(read("out/m0/own.h5", "mine/table")) == [1, 2]
    with h5py.File("out/m0/own.h5") as file:
        assert not {"certified", "flipped_faces", "distortion_mean"} & set(file["metrics"]) and "history" not in file
    subfield("check", "out/m0/own.h5")


@pytest.mark.parametrize(
    "edit, status",
    [("uv @ [[0, 2], [-2, 0]]", 0), ("uv * [1, -1]", 3), ("uv + 1e-4 * np.random.default_rng(1).random(uv.shape)", 3)],
    ids=["turned", "mirrored", "torn"],
)
def test_a_map_is_certified_by_us(edit, status):
    code = f'uv = given["parameterization/uv"][()]; write(parameterization__uv={edit}, metrics__certified=1)'
    subfield("run", with_program(code, source="uv", after={}), status=status)
    assert read("out/m0/own.h5", "metrics/certified") == (status == 0)


def test_it_can_give_a_new_mesh_and_take_several_inputs():
    make_inputs(1)
    code = "write(**{f'mesh__{name}': h5py.File(sys.argv[3])['mesh'][name][()] for name in ('vertices', 'faces')})"
    Path("own.py").write_text(PRELUDE + code)
    stages = {
        "fine": stage("subdivision", "mesh", levels=1),
        "own": stage("script", ["mesh", "fine"], command=[*COMMAND, "{input.fine}"], gives=["mesh"]),
        "uv": stage("param", "own", levels=1, fit=False),
    }
    subfield("run", write_config(stages))
    assert read("out/m0/uv.h5", "metrics/faces") == 16 * 320


@pytest.mark.parametrize(
    "fault, cause",
    [
        ("os.abort()", "crashed with signal 6"),
        ("1 / 0", "exited with the status 1, after it printed: ZeroDivisionError"),
        ("pass", "has not written its {output}"),
        ("open(sys.argv[2], 'w').write('text')", "what the program wrote"),
        ("write(vectors=v)", "there is no /field/vectors"),
        ("write(field__vectors=v, field__matching='text')", "/field/matching must be stored numbers"),
        ("write(field__vectors=v[1:])", "/field/vectors has the shape (319, 4, 3)"),
        ("v[7, 1, 2] = np.nan; write(field__vectors=v)", "/field/vectors holds a NaN, in its row 7"),
        ("time.sleep(60)", "time limit"),
    ],
)
def test_a_fault_fails_that_job_alone_with_its_cause(fault, cause):
    code = f'v = given["field/vectors"][()]\nif sys.argv[3] == "m0":\n    {fault}\nelse:\n    {HALVE}'
    top = "time_limit = 6" if "sleep" in fault else ""
    subfield("run", with_program(code, count=2, top=top, command=[*COMMAND, "{stem}"]), status=1)
    rows = summary()
    assert cause in rows["m0"]["error"] and rows["m1"]["certified"] == "1"
    assert not Path("out/m0/own.h5").exists() and not list(Path("out/m0").glob(".*"))


def test_the_program_and_its_children_end_with_a_killed_run():
    code = "import subprocess\nopen('pid', 'w').write(str(subprocess.Popen(['sleep', '60']).pid))\ntime.sleep(60)"
    run = start("run", with_program(code))

    def wait_until(condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    wait_until(lambda: Path("pid").exists() and Path("pid").read_text())
    run.kill()
    run.wait()
    state = ["ps", "-o", "state=", "-p", Path("pid").read_text()]
    wait_until(lambda: subprocess.run(state, capture_output=True, text=True).stdout.strip() in ("", "Z"))


def test_only_run_starts_a_program():
    config = with_program("open('started', 'w')")
    for words in ("graph", config), ("jobs", config), ("run", config, "--dry-run"):
        subfield(*words)
    assert not Path("started").exists()


@pytest.mark.parametrize(
    "command, cause",
    [
        ("python3 own.py {input} {output}", "no shell splits it"),
        (["python3", "own.py"], "it needs {output}"),
        (["python3", "{input.rosie}", "{output}"], "no input has that name"),
    ],
)
def test_a_wrong_command_is_refused_before_any_work(command, cause):
    assert cause in subfield("run", with_program(HALVE, command=command), status=2).stderr


def test_the_worked_example_compares_its_baseline_in_one_table(tmp_path):
    assert len((ROOT / "configs/baseline.py").read_text().splitlines()) <= 20
    subfield("run", ROOT / "configs/baseline.toml", "--set", f"output={tmp_path}/out")
    rows = list(csv.DictReader(io.StringIO(subfield("summary", "out").stdout)))
    assert len(rows) == 4 and all(float(row["baseline.curl_max"]) < 1e-10 for row in rows)
    assert all(float(row["ours.distortion_mean"]) < float(row["baseline.distortion_mean"]) for row in rows)
