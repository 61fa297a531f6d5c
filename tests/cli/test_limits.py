"""What is too large is refused at once with its cause, and what is within the limits takes what was estimated."""

import json
import os
import re
import resource
import subprocess
from pathlib import Path

import pytest

from conftest import SUBFIELD, limited, make_inputs, megabytes_to_start, subfield, write_config
import memory_cases
from reference_jobs import stage
import shapes


@pytest.mark.parametrize("name", memory_cases.CASES)
def test_the_memory_estimate_is_above_the_peak_and_near_it(name):
    estimate, peak = memory_cases.estimate_and_peak(memory_cases.prepare(*memory_cases.CASES[name]))
    assert peak < estimate < 4.5 * peak


@pytest.mark.parametrize("name", memory_cases.BEYOND_THE_ESTIMATE)
def test_a_job_that_outgrows_its_estimate_fails_so_that_it_is_tried_again(name):
    config = memory_cases.prepare(*memory_cases.BEYOND_THE_ESTIMATE[name])
    (job,) = json.loads(subfield("jobs", config).stdout)["jobs"]
    its_share = limited(resource.RLIMIT_DATA, job["memory_mb"] + 150)  # OpenBLAS reserves what it does not use.
    assert "memory" in subfield("run", config, "--memory-status", 75, status=75, **its_share).stderr
    subfield("run", config)


def test_the_command_loads_only_the_serial_blas_whichever_is_the_systems():
    """A threaded one would hang under a limit on memory."""
    loaded = re.findall(r"=> (\S*(?:blas|lapack)\S*)", subprocess.check_output(["ldd", SUBFIELD], text=True))
    (folder,) = {Path(path).resolve().parent for path in loaded}
    is_debians = folder.is_relative_to("/usr/lib") and Path("/etc/debian_version").exists()
    assert folder.name == "openblas-serial" or not is_debians


def test_the_memory_cases_have_every_type_of_stage():
    covered = {keys["type"] for _, _, stages in memory_cases.CASES.values() for keys in stages.values()}
    headings = [line for line in subfield("stages", "--markdown").stdout.splitlines() if line.startswith("## ")]
    assert covered | {"import"} == {heading.strip("# `") for heading in headings}


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_under_any_memory_limit_a_job_finishes_or_names_the_cause(kind):
    mesh = shapes.blob(4).save(Path("m.obj"))
    config = write_config()
    statuses = set()
    least = megabytes_to_start(kind)
    for megabytes in range(least, least + 600, 30):
        for words in (["param", mesh, "-o", "uv.h5"], ["run", config, "--set", f"output={megabytes}"]):
            done = subfield(*words, status=(0, 1), **limited(kind, megabytes))
            assert done.returncode == 0 or "memory" in done.stderr, (megabytes, done.stderr)
            statuses.add(done.returncode)
    assert statuses == {0, 1}


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_a_limit_that_the_libraries_nearly_fill_is_refused_at_once(kind):
    config = make_inputs(1)
    least = megabytes_to_start(kind, step=5)
    for megabytes in range(least, least + 30, 3):
        done = subfield("run", config, "--memory-status", 75, status=75, **limited(kind, megabytes))
        assert "of the limit on memory" in done.stderr and not Path("out").exists()


def test_a_shard_of_a_million_jobs_needs_no_more_memory_than_one_job():
    make_inputs(1)
    config = write_config({"a": stage("export", "mesh", path="../{job}.off")})
    values = list(range(-50, 50))
    sweep = f'[sweep]\n"a.width" = {[100 + v for v in values]}\n"a.azimuth" = {values}\n"a.elevation" = {values}\n'
    Path(config).write_text(Path(config).read_text() + sweep)
    little = limited(resource.RLIMIT_DATA, megabytes_to_start(resource.RLIMIT_DATA) + 50)
    subfield("run", config, "--shard", "499999/500000", **little)
    last = "m0_a.width=149_a.azimuth=49_a.elevation=49"
    assert len(os.listdir("out")) == 4 and Path("out", f"{last}.off").exists()


@pytest.mark.parametrize(
    "parameters, cause",
    [
        ({"time": 1e9}, "use a shorter time"),
        ({"time": -1e6, "basis": "full"}, "use a shorter time"),
        ({"steps": 100_000}, "use fewer steps"),
        ({"initial": "x +"}, "nor an expression"),
        ({"input": ["rosy", "operators"]}, "needs a vector field"),
    ],
)
@pytest.mark.parametrize("mesh_is_stored", [False, True])
def test_advection_is_refused_before_its_operators_are_computed(parameters, cause, mesh_is_stored):
    make_inputs(1)
    stages = {"rosy": stage("nrosy", "mesh"), **memory_cases.advection(3)}
    stages["advection"] |= parameters
    if mesh_is_stored:
        subfield("run", write_config({}))
    assert cause in subfield("run", write_config(stages), status=1, **limited(resource.RLIMIT_AS, 2000)).stderr
    assert not Path("out/m0/operators.h5").exists()


def test_a_key_with_too_many_dots_is_refused_wherever_it_stands():
    key = ".".join(["a"] * 90_000)
    for text in (f"{key} = 1", f"[{key}]", f"[[{key}]]", f"x = {{{key} = 1}}"):
        Path("deep.toml").write_text(f"# A comment.\n{text}\n")
        assert "deep.toml:2: a dotted key is nested too deeply" in subfield("run", "deep.toml", status=2).stderr
    subfield("run", make_inputs(1), "--set", f"time_limit={{{key[:100_001]} = 1}}", status=2)
    subfield("run", "config.toml")
    Path("out/m0/job.toml").write_text(f"{key} = 1")
    assert "job.toml is damaged" in subfield("summary", "out").stdout


def test_too_long_a_chain_of_stages_is_refused():
    chain = {f"s{i}": stage("creases", f"s{i - 1}" if i > 0 else "mesh") for i in range(50_000, -1, -1)}
    assert "1000 stages at most" in subfield("graph", write_config(chain), status=2).stderr
