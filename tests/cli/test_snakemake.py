"""The workflow on one machine. Set SNAKEMAKE to test a release other than Debian's."""

import os
import resource
import subprocess
from pathlib import Path

from conftest import ROOT, SUBFIELD, make_inputs, megabytes_to_start, subfield, summary


def snakemake(*config):
    command = [os.environ.get("SNAKEMAKE", "snakemake"), "--snakefile", ROOT / "configs/Snakefile", "--cores", "2"]
    return subprocess.run([*command, "--config", *config], capture_output=True, text=True)


def test_snakemake_runs_each_job_and_merges_the_summary():
    config = make_inputs(2)
    Path("it's {bad} $(x).obj").write_text("")
    Path(config).write_text(Path(config).read_text() + '[sweep]\n"fine.levels" = [0, 1]\n')
    done = snakemake(f"config={config}", f"subfield={SUBFIELD}")
    assert done.returncode != 0 and "2 of 6 jobs failed" in done.stderr and "mem_mb" in done.stderr
    assert Path("out/summary.csv").read_text() == subfield("summary", "out").stdout
    assert [row["status"] for row in summary().values()] == ["failed"] * 2 + ["done"] * 4
    assert "integrable: reused" in Path("out/m0_fine.levels=1/job.log").read_text()


def test_snakemake_retries_a_job_that_ran_out_of_memory_and_not_a_bad_mesh():
    config = make_inputs(2)
    Path("z.obj").write_text("")
    # The first job is starved once, and the second always.
    little = (megabytes_to_start(resource.RLIMIT_AS) + 50) * 10**6
    Path("starved").write_text(
        f"""#!/bin/sh
        [ "$1" = run ] && echo "$4" >> runs
        if [ "$4" = 1/3 ] || {{ [ "$4" = 0/3 ] && mkdir once; }}; then limit="prlimit --as={little}"; fi
        exec $limit "{SUBFIELD}" "$@"
        """
    )
    os.chmod("starved", 0o755)
    Path(config).write_text(Path(config).read_text().replace("levels = 2", "levels = 6"))
    done = snakemake(f"config={config}", "subfield=./starved", "retries=2")
    assert done.returncode != 0 and "2 of 3 jobs failed" in done.stderr
    assert [Path("runs").read_text().split().count(f"{job}/3") for job in range(3)] == [2, 3, 1]
    assert "\nm0,done," in Path("out/summary.csv").read_text()


def test_snakemake_reports_a_job_that_left_no_trace():
    config = make_inputs(2)
    os.rename("m0.obj", "=odd\rname.obj")
    Path("failing").write_text(f'#!/bin/sh\n[ "$4" != 1/2 ] && exec "{SUBFIELD}" "$@"\n')
    os.chmod("failing", 0o755)
    done = snakemake(f"config={config}", "subfield=./failing")
    assert done.returncode != 0 and "1 of 2 jobs failed:\nm1: it could not start" in done.stderr


def test_snakemake_marks_a_job_that_has_left_although_none_is_to_run():
    subfield("run", make_inputs(2))
    os.remove("m1.obj")
    assert snakemake("config=config.toml", f"subfield={SUBFIELD}").returncode == 0
    assert "\nm1,stale," in Path("out/summary.csv").read_text()


def test_snakemake_reports_a_certificate_that_does_not_hold_and_does_not_retry():
    config = make_inputs(1)
    Path(config).write_text(Path(config).read_text().replace('type = "nrosy"', 'type = "nrosy"\nn = 1'))
    Path("counting").write_text(f'#!/bin/sh\n[ "$1" = run ] && echo "$4" >> runs\nexec "{SUBFIELD}" "$@"\n')
    os.chmod("counting", 0o755)
    done = snakemake(f"config={config}", "subfield=./counting")
    assert done.returncode != 0 and "m0: its certificate does not hold" in done.stderr
    assert Path("runs").read_text().split().count("0/1") == 1
