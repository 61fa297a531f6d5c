"""Running and timing the command, for the benchmarks and the validation."""

import json
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any, NamedTuple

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


def cost(*command: object, output: Path | None = None, repeats: int = 7) -> Cost:
    """The median wall time of the whole process, and its peak memory. `output` is removed before each run."""
    times = []
    for attempt in range(repeats + 1):
        if output:
            output.unlink(missing_ok=True)
        start = time.perf_counter()
        if attempt == 0:
            kilobytes = run("/usr/bin/time", "-f", "%M", "-o", "/dev/stdout", *command).split()[-1]
        else:
            run(*command)
        times.append(time.perf_counter() - start)
    return Cost(statistics.median(times[1:] or times), int(kilobytes) * 1024 / 1e6)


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
