"""A job counts as done only while that is true."""

import os
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

from conftest import (
    MAIN_JOB,
    SUBFIELD,
    cannot_run,
    computed,
    limited,
    make_inputs,
    preloading,
    snapshot,
    subfield,
    summary,
)
from conftest import write_config
from reference_jobs import stage
import shapes

WITH_REPORT = {"obj": stage("export", "mesh", path="deep/{job}.obj"), "report": stage("report", "mesh")}


def states():
    return {job: row["status"] for job, row in summary().items()}


def zero_a_block(path):
    """As a power failure can: the size and the modification time stay."""
    before = os.stat(path)
    with open(path, "r+b") as file:
        file.seek(before.st_size // 2)
        file.write(bytes(4096))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("name, again", [("fine.h5", "fine"), ("m0.obj", "obj")])
def test_a_zeroed_block_is_found_and_computed_again(name, again):
    subfield("run", make_inputs(1))
    whole = snapshot("out")
    zero_a_block(f"out/m0/{name}")
    assert states() == {"m0": "unfinished"} and f'stage "{again}"' in summary()["m0"]["error"]
    subfield("run", "config.toml", "--until", "rosy", "--force", "rosy")
    assert states() == {"m0": "unfinished"}
    assert computed(subfield("run", "config.toml")) == [again] and snapshot("out") == whole


def test_every_file_is_flushed_before_the_job_is_done():
    trace = ["strace", "--follow-forks", "--decode-fds=path", "--trace=fsync,rename", "--output=trace"]
    if subprocess.run([*trace, "true"]).returncode != 0:
        cannot_run("processes cannot be traced here")
    subprocess.run([*trace, SUBFIELD, "run", make_inputs(1)], check=True)
    before_done, _ = Path("trace").read_text().rsplit("job.toml", 1)
    flushes = [line for line in before_done.splitlines() if "fsync(" in line]
    for name in ["", *(f"/{name}" for name in os.listdir("out/m0") if not name.startswith("job."))]:
        assert any(f"out/m0{name}>" in line for line in flushes), name


def end_a_worker(by_signal, **options):
    """Returns the run's exit status and its messages."""
    shapes.sphere(6).save(Path("large.obj"))
    command = [SUBFIELD, "run", write_config(), "--memory-status", "75"]
    run = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options)
    while not Path("out/large/mesh.h5").exists():
        assert run.poll() is None
        time.sleep(0.005)
    (worker,) = subprocess.check_output(["pgrep", "--parent", str(run.pid)]).split()
    os.kill(int(worker), by_signal)
    messages = run.communicate()[1]
    assert states() == {"large": "failed"}
    return run.returncode, messages


@pytest.mark.parametrize("children", [signal.SIG_DFL, signal.SIG_IGN])
def test_a_killed_worker_fails_its_job_even_if_the_launcher_ignores_sigchld(children):
    status, messages = end_a_worker(signal.SIGKILL, preexec_fn=lambda: signal.signal(signal.SIGCHLD, children))
    assert status == 75 and "its process was killed" in messages


@pytest.mark.parametrize("options, wanted", [({}, 1), (limited(resource.RLIMIT_AS, 8000), 75)])
def test_a_crash_counts_as_a_lack_of_memory_only_under_a_limit(options, wanted):
    status, messages = end_a_worker(signal.SIGSEGV, **options)
    assert status == wanted and "its process crashed" in messages


def test_a_job_whose_input_has_left_is_reported_and_then_pruned():
    make_inputs(3)
    config = write_config(WITH_REPORT)
    subfield("run", config)
    os.rename("m2.obj", "m2.away")
    assert "out/m2 is of a job that is no longer in the config" in subfield("run", config, "--dry-run").stderr
    assert states()["m2"] == "done"
    assert "out/m2 is of a job that is no longer in the config" in subfield("run", config).stderr
    assert states() == {"m0": "done", "m1": "done", "m2": "stale"}
    assert "1 more are no longer in the config" in Path("out/index.html").read_text()

    os.rename("m2.away", "m2.obj")
    assert "m2: up to date" in subfield("run", config).stderr and states()["m2"] == "done"
    os.remove("m2.obj")
    subfield("run", config, "--prune")
    assert not Path("out/m2").exists() and "m2" not in Path("out/index.html").read_text()


def test_pruning_spares_other_shards_and_all_that_we_did_not_write():
    make_inputs(2)
    config = write_config(WITH_REPORT)
    stages = Path(config).read_text()
    Path(config).write_text(stages + '[sweep]\n"obj.width" = [16, 17]\n')
    subfield("run", config)
    gone = Path("out/m0_obj.width=17")
    (gone / "notes.txt").write_text("the user's own")
    edited = gone / "deep" / f"{gone.name}.obj"
    edited.write_text(edited.read_text().replace("v ", "V "))
    shutil.copytree("out/m1_obj.width=17", "out/backup")
    os.symlink("m1_obj.width=16", "out/latest")
    os.mkdir("out/foreign")
    Path("out/foreign/job.toml").write_text("of another program = true")
    subfield("run", write_config({}, ["m0.obj"], name="other.toml"))
    others = {name: snapshot(f"out/{name}") for name in ("backup", "m1_obj.width=16", "m0", "foreign")}

    Path(config).write_text(stages + '[sweep]\n"obj.width" = [16]\n')
    assert "but for files that are not its own" in subfield("run", config, "--prune", "--shard", "0/2").stderr
    assert set(snapshot(gone)) == {"notes.txt", f"deep/{edited.name}"} and not Path("out/m1_obj.width=17").exists()
    assert others == {name: snapshot(f"out/{name}") for name in others}


def test_a_job_whose_config_is_gone_is_known_by_its_stages():
    make_inputs(3)
    subfield("run", write_config({"lines": stage("creases", "mesh")}, ["m2.obj"], name="other.toml"))
    subfield("run", write_config(WITH_REPORT, ["m0.obj", "m1.obj"], name="old.toml"))
    for gone in ("other.toml", "old.toml"):
        os.remove(gone)
    subfield("run", write_config(WITH_REPORT, ["m0.obj"]), "--prune")
    assert states() == {"m0": "done", "m2": "done"}


def test_pruning_spares_a_result_that_has_become_an_input():
    subfield("run", make_inputs(1))
    os.symlink("out/m0/m0.obj", "again.ply.obj")
    subfield("run", write_config({}, ["again.ply.obj"]), "--prune")
    assert Path("out/m0/m0.obj").exists() and not Path("out/m0/uv.h5").exists()


def test_a_run_on_some_inputs_neither_marks_nor_prunes_the_others():
    subfield("run", make_inputs(2))
    for mesh in ("m0.obj", "m1.obj"):
        done = subfield("run", "config.toml", "--set", f"inputs={mesh}", "--prune")
        assert "no longer" not in done.stderr and computed(done) == []
        assert states() == {"m0": "done", "m1": "done"}


def test_a_run_on_one_value_of_a_sweep_keeps_the_sweep():
    make_inputs(1)
    config = write_config(WITH_REPORT)
    Path(config).write_text(Path(config).read_text() + '[sweep]\n"obj.width" = [16, 17]\n')
    subfield("run", config)
    subfield("run", config, "--set", "obj.width=18", "--prune")
    assert states() == {"m0": "done", "m0_obj.width=16": "done", "m0_obj.width=17": "done"}


def test_a_job_that_has_left_the_inputs_of_an_override_is_pruned():
    words = ["run", make_inputs(2), "--set", "inputs=m?.obj"]
    subfield(*words)
    os.remove("m1.obj")
    subfield(*words)
    assert states() == {"m0": "done", "m1": "stale"}
    subfield(*words, "--prune")
    assert states() == {"m0": "done"}


def without_locks(*calls):
    """An environment in which these calls fail, as on some network file systems."""
    source = {
        "flock": "int flock(int, int) { errno = ENOLCK; return -1; }",
        "fcntl": """int fcntl(int file, int command, void* argument) {
            if (command == 37 || command == 38) { errno = ENOLCK; return -1; }  // F_OFD_SETLK and F_OFD_SETLKW
            return ((int (*)(int, int, ...))dlsym(RTLD_NEXT, "fcntl"))(file, command, argument); }""",
    }
    definitions = "\n".join(source[call] for call in calls)
    return preloading('#include <dlfcn.h>\n#include <errno.h>\nextern "C" {' + definitions + "\n}")


def test_runs_take_turns_where_a_folder_cannot_be_locked():
    shapes.sphere(4).save(Path("m.obj"))
    command, environment = [SUBFIELD, "run", write_config(), "--quiet"], without_locks("flock")
    runs = [subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) for _ in range(3)]
    assert [(run.communicate()[1], run.returncode) for run in runs] == [(b"", 0)] * 3
    assert Path("out/m/job.log").read_text().count(": computed") == 1 + len(MAIN_JOB)
    assert not list(Path("out/m").glob(".*"))


def test_a_run_warns_where_nothing_can_be_locked():
    done = subfield("run", make_inputs(1), "--quiet", env=without_locks("flock", "fcntl"))
    assert "out/m0 cannot be locked (No locks available)" in done.stderr and states() == {"m0": "done"}


# Whenever a worker is about to start, and so once its job is planned, each file NAME.next takes the place of NAME.
EDIT_AFTER_PLANNING = """
#include <cstdio>
#include <sys/syscall.h>
#include <unistd.h>
extern "C" int pipe2(int ends[2], int flags) noexcept {
  std::rename("m0.obj.next", "m0.obj");
  std::rename("strokes.txt.next", "strokes.txt");
  return syscall(SYS_pipe2, ends, flags);
}"""


@pytest.mark.parametrize("name", ["m0.obj", "strokes.txt"])
def test_a_file_that_is_edited_during_a_run_is_stored_under_the_key_of_what_was_read(name):
    make_inputs(1)
    Path("strokes.txt").write_text("3 1 0 0.5\n")
    config = write_config({"rosy": stage("nrosy", "mesh", constraints="strokes.txt")})
    old = Path(name).read_text()
    new = shapes.blob(2).save(Path("blob")).read_text() if name == "m0.obj" else "9 0 1 0.5\n"
    Path(f"{name}.next").write_text(new)
    assert "has changed meanwhile" in subfield("run", config, env=preloading(EDIT_AFTER_PLANNING)).stderr
    subfield("run", config, "--set", "output=calm")
    assert snapshot("out") == snapshot("calm") and computed(subfield("run", config)) == []
    Path(name).write_text(old)
    assert "rosy" in computed(subfield("run", config))
