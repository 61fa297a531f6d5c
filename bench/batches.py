"""What a batch pays for being safe: flushing its files, and verifying those that nothing vouches for."""

import os
import shutil
import statistics
import time
from pathlib import Path
from typing import Any

import shapes
from harness import SUBFIELD, cost, row, run, table, write_config


def main_job(levels: int) -> dict[str, dict[str, Any]]:
    return {
        "rosy": {"type": "nrosy", "input": "mesh"},
        "curl": {"type": "curl_reduction", "input": "rosy"},
        "fine": {"type": "subdivision", "input": "curl", "levels": levels},
        "uv": {"type": "parameterization", "input": "fine"},
        "obj": {"type": "export", "input": "uv", "path": "{job}.obj"},
    }


def seconds_from_scratch(config: Path, *launcher: str, command: Path = SUBFIELD) -> float:
    shutil.rmtree(config.parent / "out", ignore_errors=True)
    os.sync()
    start = time.perf_counter()
    run(*launcher, command, "run", config)
    return time.perf_counter() - start


def flushing(work: Path, title: str, inputs: list[Path], levels: int) -> None:
    config = write_config(work / f"level{levels}", inputs, main_job(levels))
    # eatmydata makes every flush return at once. The two take turns.
    turns = [(seconds_from_scratch(config, "eatmydata"), seconds_from_scratch(config)) for _ in range(5)]
    files = [path for path in (config.parent / "out").rglob("*") if path.is_file()]
    trusting = cost(SUBFIELD, "run", config).seconds
    for path in files:
        path.chmod(path.stat().st_mode)  # It then counts as changed.
    row(
        title,
        f"{sum(path.stat().st_size for path in files) / 1e6:,.0f}",
        f"{statistics.median(flushed for _, flushed in turns):.2f}",
        f"{statistics.median(flushed / unflushed for unflushed, flushed in turns):.2f}",
        f"{trusting:.3f}",
        f"{cost(SUBFIELD, 'run', config).seconds:.3f}",
    )


def sweeps(work: Path, mesh: Path) -> None:
    table("One job of a sweep, by `--shard`", "jobs", "seconds", "MB")
    for count in (2, 100):
        config = write_config(work / f"sweep{count}", [mesh], main_job(1))
        axes = [f'"obj.{name}" = {list(range(100, 100 + count))}' for name in ("width", "azimuth", "elevation")]
        config.write_text("\n".join([config.read_text(), "[sweep]", *axes]))
        spent = cost(SUBFIELD, "run", config, "--shard", f"1/{count**3}", "--force", "rosy")
        row(f"{count**3:,}", f"{spent.seconds:.2f}", f"{spent.megabytes:.0f}")


def batches(work: Path, data: Path) -> None:
    columns = ["MB written", "seconds", "over the time without flushing", "rerun, seconds", "rerun that verifies all"]
    table("Flushing and verifying", "batch", *columns)
    small = [shapes.noisy(shapes.sphere(2), 0.1, seed).save(work / f"small{seed}.obj") for seed in range(200)]
    cages = [shapes.noisy(shapes.blob(3), 0.1, seed).save(work / f"cage{seed}.obj") for seed in range(20)]
    flushing(work, "200 jobs of 1,280 fine faces", small, 1)
    flushing(work, "20 jobs of 82,000", cages, 3)
    flushing(work, "1 job of 1.3 million", cages[:1], 5)
    sweeps(work, small[0])
