"""Running and timing the command, for the benchmarks and the validation."""

import json
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any, Sequence, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SUBFIELD = ROOT / "build" / "subfield"


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


def seconds_of(command: Sequence[object], output: Path | None) -> float:
    """The wall time of the whole process, once `output` is removed."""
    if output:
        output.unlink(missing_ok=True)
    start = time.perf_counter()
    run(*command)
    return time.perf_counter() - start


def cost(*command: object, output: Path | None = None, repeats: int = 7) -> Cost:
    """The median wall time of the whole process, and its peak memory. `output` is removed before each run."""
    if output:
        output.unlink(missing_ok=True)
    start = time.perf_counter()
    kilobytes = run("/usr/bin/time", "-f", "%M", "-o", "/dev/stdout", *command).split()[-1]
    first = time.perf_counter() - start
    times = [seconds_of(command, output) for _ in range(repeats)]
    return Cost(statistics.median(times or [first]), int(kilobytes) * 1024 / 1e6)


def write_config(folder: Path, inputs: list[Path], stages: dict[str, dict[str, Any]]) -> Path:
    """The stages, after an import named "mesh". Results go to folder/out."""
    lines = [f"inputs = {json.dumps([str(path) for path in inputs])}"]
    for name, stage in {"mesh": {"type": "import"}, **stages}.items():
        lines += [f"[stages.{name}]"] + [f"{key} = {json.dumps(value)}" for key, value in stage.items()]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.toml").write_text("\n".join(lines))
    return folder / "config.toml"


def metrics(file: Path) -> dict[str, float]:
    return dict(json.loads(run(SUBFIELD, "info", file, "--json"))["metrics"])


def table(title: str, *columns: str) -> None:
    """Starts a Markdown table."""
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
