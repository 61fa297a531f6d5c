"""Running a config. Its jobs run in processes of their own, so that none can take the interpreter with it."""

import json
import os
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Optional

import numpy as np

from . import _subfield
from ._arguments import FilePath, Words, number, path_of, whole, words
from .errors import Error, UsageError
from .files import read
from .results import Result, warn

COMMAND = Path(__file__).with_name("bin") / "subfield"


@dataclass(frozen=True)
class Job:
    """One input of a config, under one combination of its sweep. `job["uv"]` reads the result of that stage."""

    name: str
    folder: Path
    state: str
    """One of "done", "failed", or "unfinished" after a run with `until`."""
    error: str
    certified: Optional[bool]
    """Whether the certificates of all its results hold; None if they have none."""
    metrics: dict[str, float]
    """By "stage.metric"."""

    def __getitem__(self, stage: str) -> Result:
        return read(self.folder / f"{stage}.h5")


def _assignment(key: str, value: Any) -> bytes:
    def plain(item: Any) -> Any:
        return item.tolist() if isinstance(item, (np.generic, np.ndarray)) else os.fsdecode(item)

    return os.fsencode(f"{key}={json.dumps(value, ensure_ascii=False, default=plain)}")


def _run_command(arguments: list[bytes]) -> tuple[int, list[str]]:
    """Its exit status, and the lines that it printed. It does not outlive an interruption."""
    streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen([bytes(COMMAND), *arguments], **streams) as process:
        try:
            messages = process.communicate()[1]
        except BaseException:
            process.send_signal(signal.SIGINT)  # It then keeps the stages that are finished.
            process.communicate()
            raise
    return process.returncode, messages.decode(errors="replace").splitlines()


def run_config(
    path: FilePath,
    overrides: Optional[Mapping[str, Any]] = None,
    *,
    until: Optional[str] = None,
    force: Words = (),
    jobs: Optional[int] = None,
    threads: Optional[int] = None,
    time_limit: Optional[float] = None,
) -> list[Job]:
    """Runs a config as `subfield run` does, reusing what is current, and returns its jobs.

    `overrides` are those of `--set`, such as `{"fine.levels": 2, "inputs": ["a.obj"]}`. A job that fails does not stop
    the others: it is a warning, and its `state` is "failed". A config that is wrong is a UsageError. The `time_limit`
    is for each job.
    """
    config = path_of("path", path)
    assignments = [_assignment(key, value) for key, value in (overrides or {}).items()]
    output, names = _subfield.jobs_of_config(config, assignments)

    options = [f"--force={stage}" for stage in words("force", force)]
    options += [] if until is None else [f"--until={until}"]
    options += [f"--{name}={whole(name, n)}" for name, n in (("jobs", jobs), ("threads", threads)) if n is not None]
    options += [] if time_limit is None else [f"--time-limit={number('time_limit', time_limit)}"]
    sets = [b"--set=" + assignment for assignment in assignments]
    status, lines = _run_command([b"run", b"--quiet", *sets, *map(os.fsencode, options), b"--", config])
    cause = "\n".join(line.removeprefix("error: ") for line in lines) or f"the run ended with the status {status}"
    if status not in (0, 1, 3):
        raise UsageError(cause) if status == 2 else Error(cause)

    try:
        rows = {row[0]: row[1:] for row in _subfield.summary_of_folder(output)}
        found = [Job(os.fsdecode(name), Path(os.fsdecode(output), os.fsdecode(name)), *rows[name]) for name in names]
    except (Error, KeyError):
        raise Error(cause) from None
    if status == 1 and not any(job.state == "failed" for job in found):
        raise Error(cause)
    for line in dict.fromkeys(lines):
        warn(line)
    return found
