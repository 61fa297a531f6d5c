import os
import pty
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest

from conftest import (
    MAIN_JOB,
    SUBFIELD,
    cannot_run,
    computed,
    make_inputs,
    snapshot,
    start,
    subfield,
    summary,
    write_config,
)
import shapes


@pytest.fixture
def clean():
    """Six jobs, and the snapshot of an undisturbed run."""
    subfield("run", make_inputs(6), "--set", "output=clean", "--jobs", 1, "--threads", 1)
    return snapshot("clean")


@pytest.fixture
def single():
    subfield("run", make_inputs(1))
    return snapshot("out")


def test_a_bad_mesh_fails_only_its_job_and_is_listed_last():
    config = make_inputs(5)
    Path("=bad.obj").write_text("v 0 0 0\nf 1 2 3\n")
    assert "=bad.obj:2: face uses vertex 3" in subfield("run", config, status=1).stderr.splitlines()[-1]
    rows = summary()
    assert rows["'=bad"]["status"] == "failed" and rows["'=bad"]["error"].startswith("'=bad.obj:2")
    assert [rows[f"m{seed}"]["uv.flipped_faces"] for seed in range(5)] == ["0"] * 5
    assert "face uses vertex 3" in Path("out/=bad/job.log").read_text()


def test_the_summary_never_mixes_old_results_with_new(single):
    subfield("run", "config.toml", "--until", "rosy")
    assert summary()["m0"]["status"] == "done"
    subfield("run", "config.toml", "--until", "rosy", "--set", "rosy.n=6")
    assert summary()["m0"]["status"] == "unfinished" and "uv.flipped_faces" not in summary()["m0"]


def test_results_do_not_depend_on_jobs_or_shards(clean):
    subfield("run", "config.toml", "--jobs", 4, "--threads", 3)
    assert snapshot("out") == clean
    for first in (0, 1):
        for shard in range(first, first + 4):
            subfield("run", "config.toml", "--shard", f"{shard}/4", "--set", f"output=from{first}")
        assert snapshot(f"from{first}") == clean


def test_a_rerun_after_sigkill_at_random_moments_is_the_clean_run(clean):
    moments = random.Random(11)
    for _ in range(25):
        process = start("run", "config.toml", "--force", moments.choice(list(MAIN_JOB)))
        time.sleep(moments.uniform(0.01, 0.09))
        process.kill()
        process.wait()
    for job in Path("out").glob("*/job.toml"):
        subprocess.run(["flock", job.parent, "true"], check=True)  # Its worker may not have died yet.
    subfield("run", "config.toml")
    assert snapshot("out") == clean


def test_ctrl_c_stops_the_work_and_leaves_no_litter():
    shapes.sphere(6).save(Path("large.obj"))
    process = start("run", write_config())
    while not Path("out/large/mesh.h5").exists():
        assert process.poll() is None
        time.sleep(0.005)
    process.send_signal(signal.SIGINT)
    assert process.wait() == -signal.SIGINT
    assert sorted(os.listdir("out/large")) == ["job.log", "job.toml", "mesh.h5"]
    assert summary()["large"]["status"] == "unfinished"


def test_two_runs_on_one_folder_do_not_harm_each_other(clean):
    assert [process.wait() for process in [start("run", "config.toml") for _ in range(3)]] == [0, 0, 0]
    assert snapshot("out") == clean


def test_a_failed_write_is_an_error_and_keeps_the_previous_file(single):
    error = subfield(
        "run",
        "config.toml",
        "--set",
        "fine.levels=3",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000)),
    ).stderr
    assert "fine.h5: cannot be written: File too large" in error
    subfield("check", "out/m0/fine.h5")
    assert computed(subfield("run", "config.toml")) == [] and snapshot("out") == single


def test_a_full_disk_is_an_error_and_keeps_the_previous_file():
    config = make_inputs(1)
    os.mkdir("out")
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    if subprocess.run([*private, "mount -t tmpfs tmpfs out"], capture_output=True).returncode != 0:
        cannot_run("a small file system cannot be mounted here")
    script = """mount -t tmpfs -o size=5m tmpfs out && "$0" run "$1" && ! "$0" run "$1" --set fine.levels=4 &&
        "$0" check out/m0/fine.h5 && ls -A out/m0"""
    done = subprocess.run([*private, script, SUBFIELD, config], capture_output=True, text=True)
    assert (
        done.returncode == 0
        and "cannot be written: No space left on device" in done.stderr
        and "tmp" not in done.stdout
    )


def test_a_read_only_folder_is_an_error_and_keeps_the_previous_file(single):
    os.chmod("out/m0", 0o555)
    without_root_powers = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []
    done = subprocess.run(
        [*without_root_powers, SUBFIELD, "run", "config.toml", "--force", "uv"], capture_output=True, text=True
    )
    os.chmod("out/m0", 0o755)
    assert done.returncode == 1 and "cannot be written: Permission denied" in done.stderr
    assert snapshot("out") == single


def test_a_file_held_open_in_h5py_is_replaced_safely(single):
    with h5py.File("out/m0/fine.h5") as held:
        subfield("run", "config.toml", "--set", "fine.levels=1")
        assert held["mesh/faces"][()].tobytes() == single["m0/fine.h5"]["mesh/faces"]
    assert summary()["m0"]["fine.faces"] == "1280"


def test_a_damaged_file_and_a_deleted_export_are_made_again(single):
    os.truncate("out/m0/rosy.h5", 9000)
    flipped = bytearray(Path("out/m0/fine.h5").read_bytes())
    flipped[len(flipped) // 2] ^= 1
    Path("out/m0/fine.h5").write_bytes(flipped)
    os.remove("out/m0/m0.mtl")
    assert computed(subfield("run", "config.toml")) == ["rosy", "fine", "obj"]
    assert snapshot("out") == single


def test_a_moved_or_copied_output_still_counts_as_computed(single):
    shutil.copytree("out", "copied", copy_function=shutil.copyfile)
    os.rename("out", "moved")
    for folder in ("moved", "copied"):
        assert computed(subfield("run", "config.toml", "--set", f"output={folder}")) == []


def test_files_of_a_removed_stage_are_reported_and_removed_on_request(single):
    Path("out/m0/notes.txt").write_text("the user's own")
    write_config({name: stage for name, stage in MAIN_JOB.items() if name != "obj"})
    assert "obj.h5 is of a stage that is no longer in the config" in subfield("run", "config.toml").stderr
    assert Path("out/m0/obj.h5").exists()
    subfield("run", "config.toml", "--prune")
    assert {path.name for path in Path("out/m0").iterdir() if path.suffix != ".h5" or path.stem == "obj"} == {
        "job.log",
        "job.toml",
        "notes.txt",
    }


def test_progress_is_a_bar_on_a_terminal_lines_elsewhere_and_nothing_when_quiet():
    config = make_inputs(3)
    master, terminal = pty.openpty()
    subprocess.run([SUBFIELD, "run", config], stderr=terminal, stdout=subprocess.DEVNULL, check=True)
    assert b"left" in os.read(master, 65536)
    assert "[3/3] m2: up to date" in subfield("run", config).stderr
    quiet = subfield("run", config, "--force", "uv", "--quiet")
    assert quiet.stdout + quiet.stderr == ""
