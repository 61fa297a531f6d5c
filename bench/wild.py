"""How the jobs fare on a folder of real files, with no option; and how `quads` grows with an input's details."""

import os
import re
import statistics
import subprocess
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import h5py

import shapes
from harness import SUBFIELD, metrics, row, table

FORMATS = {".obj", ".off", ".ply", ".stl", ".glb", ".gltf"}
PATIENCE = 15  # Seconds.


class Outcome(NamedTuple):
    certified: bool
    seconds: float  # Of the processor.
    megabytes: float
    figures: dict[str, float]
    messages: str
    is_catmull_clark: bool


def attempt(command: Path, job: list[str], mesh: Path, work: Path) -> Outcome:
    """On one thread. A run that is cut counts with the time that it had."""
    out = work / f"{threading.get_ident()}.h5"
    out.unlink(missing_ok=True)
    words = ["prlimit", f"--cpu={PATIENCE}", command, *job, mesh, "-o", out, "--threads", "1"]
    with subprocess.Popen(list(map(str, words)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        messages = process.stderr.read().decode(errors="replace") if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
    seconds, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6
    if status != 0:
        return Outcome(False, seconds, megabytes, {}, messages, False)
    with h5py.File(out) as file:
        return Outcome(True, seconds, megabytes, metrics(out), messages, "mesh/catmull_clark_levels" in file)


def is_good(quads: Outcome) -> bool:
    found = quads.figures
    return (
        quads.certified
        and abs(found["quads"] - 10_000) <= 1000
        and found["distance_to_input"] <= 0.01
        and found["angle_deviation"] < 7
    )


def has_layout(figures: dict[str, float]) -> bool:
    return figures["layout_quads"] > figures["quads"] / 2


def has_few_patches(figures: dict[str, float]) -> bool:
    return figures["patches"] <= max(60, 10 * figures["irregular_vertices"])


def has_mirror(figures: dict[str, float]) -> bool:
    return figures["mirror_planes"] > 0


def is_usable(mapped: Outcome) -> bool:
    found = mapped.figures
    return (
        mapped.certified
        and found["folded_faces"] == 0
        and (found["distance_to_input"] <= 0.005 or mapped.is_catmull_clark)
        and found["distortion_mean"] < 1.3
    )


def has_no_flaw(mapped: Outcome) -> bool:
    """A run warns beyond the limits of its kind of cage, which are wider for the user's own."""
    flaws = "folded and point backwards|far from the input|badly stretched"
    return mapped.certified and not re.search(f"warning: .*({flaws})", mapped.messages)


def real_files(work: Path, folder: Path, baseline: Path | None) -> None:
    files = sorted(path for path in folder.rglob("*") if Path(path.name.lower().removesuffix(".gz")).suffix in FORMATS)
    if not files:
        return
    jobs = [(SUBFIELD, job) for job in ("unwrap", "atlas", "param", "param --fit", "quads --bake=off")]
    jobs += [(baseline, "quads")] if baseline else []
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        found = list(pool.map(lambda mesh: [attempt(command, job.split(), mesh, work) for command, job in jobs], files))
    unwrapped, packed, plain, fitted, quads, *released = ([runs[i] for runs in found] for i in range(len(jobs)))
    before = released[0] if released else []

    table(f"{len(files)} real files", "figure", "today", "baseline")

    def quads_row(name: str, figure: Callable[[list[Outcome]], object]) -> None:
        row(name, figure(quads), figure(before) if before else "")

    def spread(runs: list[Outcome]) -> float:
        return max(run.seconds for run in runs) / statistics.median(run.seconds for run in runs)

    quads_row(f"`quads` is certified within {PATIENCE} s", lambda runs: sum(run.certified for run in runs))
    for job, outcomes in [("param", plain), ("param --fit", fitted), ("unwrap", unwrapped), ("atlas", packed)]:
        row(f"`{job}` is certified within {PATIENCE} s", sum(run.certified for run in outcomes), "")
    quads_row("`quads` is good", lambda runs: sum(map(is_good, runs)))
    for name, has in [("a layout", has_layout), ("few patches", has_few_patches), ("a mirror plane", has_mirror)]:
        row(f"`quads` has {name}", sum(run.certified and has(run.figures) for run in quads), "")
    row("`param --fit` is usable", sum(map(is_usable, fitted)), "")
    row("`param` is usable", sum(map(is_usable, plain)), "")
    row("`param` is within the limits of its kind of cage", sum(map(has_no_flaw, plain)), "")
    for job, outcomes in [("atlas", packed), ("quads", quads)]:
        efficiencies = [run.figures.get("texture_efficiency", 0) for run in outcomes]
        row(f"`{job}`: the median texture efficiency", f"{statistics.median(efficiencies):.2f}", "")
    quads_row("`quads`: the slowest file over the median", lambda runs: f"{spread(runs):.1f}")
    quads_row("`quads`: processor-seconds, summed", lambda runs: f"{sum(run.seconds for run in runs):.0f}")
    goals = [("quads", quads, is_good), ("param", plain, is_usable), ("param --fit", fitted, is_usable)]
    for job, outcomes, passes in goals:
        print(f"\n`{job}` falls short on:", ", ".join(f.name for f, run in zip(files, outcomes) if not passes(run)))


def balls(count: int) -> shapes.Mesh:
    return shapes.union([shapes.sphere(1).moved(1 / 3, (i % 10, i // 10 % 10, i // 100)) for i in range(count)])


def torus_of(faces: int) -> shapes.Mesh:
    across = round((faces / 8) ** 0.5)
    return shapes.torus(4 * across, across)


def growth(work: Path) -> None:
    table("Ten times as many, for `quads`", "of", "from", "times the time", "times the memory")
    kinds: list[tuple[str, Callable[[int], shapes.Mesh], list[int]]] = [
        ("holes", partial(shapes.with_pinholes, 6), [5, 20, 50, 500]),
        ("parts", balls, [10, 100]),
        ("faces", torus_of, [2000, 100_000]),
    ]
    for name, make, counts in kinds:
        for count in counts:
            meshes = (make(n).save(work / "in.obj") for n in (count, 10 * count))
            few, many = (attempt(SUBFIELD, ["quads", "--bake=off"], mesh, work) for mesh in meshes)
            row(name, f"{count:,}", f"{many.seconds / few.seconds:.1f}", f"{many.megabytes / few.megabytes:.1f}")


def wild(work: Path, folder: Path, baseline: Path | None) -> None:
    real_files(work, folder, baseline)
    growth(work)
