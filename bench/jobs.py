"""The jobs beside a yardstick, and beside Instant Meshes, all timed in turns within one run."""

import statistics
from pathlib import Path

import shapes
from fit import noisy_scan
from harness import SUBFIELD, cost, metrics, row, run, seconds_of, table, write_config

Command = list[object]


def seconds_in_turns(commands: list[tuple[Command, Path]], turns: int) -> list[list[float]]:
    """Each command's times, with its output removed before each. A slow spell of the machine falls on all alike."""
    rounds = [[seconds_of(command, output) for command, output in commands] for _ in range(turns)]
    return [list(times) for times in zip(*rounds)]


class Jobs:
    """The yardstick is `param` on the cage, by the `baseline` build or else by this one."""

    def __init__(self, work: Path, cage: Path, baseline: Path | None) -> None:
        self.work = work
        self.out = work / "out.h5"
        self.baseline = baseline or SUBFIELD
        self.yardstick: tuple[Command, Path] = (
            [self.baseline, "param", cage, "-o", work / "unit.h5"],
            work / "unit.h5",
        )

    def time(self, title: str, words: Command, turns: int, peer: Command | None = None) -> None:
        command = [SUBFIELD, *words, "-o", self.out]
        megabytes = cost(*command, output=self.out, repeats=0).megabytes
        commands = [(command, self.out), *[self.yardstick] * 3]
        if peer:
            commands.append(([*peer, "-o", self.work / "peer.obj"], self.work / "peer.obj"))
        times = seconds_in_turns(commands, turns)
        ours = statistics.median(times[0])
        unit = statistics.median(seconds for runs in times[1:4] for seconds in runs)
        theirs = statistics.median(times[-1])
        of_peer = [f"{theirs:.2f}", f"{theirs / ours:.1f}"] if peer else ["", ""]
        row(title, f"{ours:.3f}", f"{megabytes:.0f}", f"{unit:.3f}", f"{ours / unit:.2f}", *of_peer)

    def time_over_copy(self, cage: Path) -> None:
        table("Level 5", "build", "seconds", "`cp` of the output, s", "time over that")
        copy = self.work / "copy.h5"
        builds = {"this": SUBFIELD, "baseline": self.baseline}
        commands: list[tuple[Command, Path]] = []
        for build in builds.values():
            commands.append(([build, "param", cage, "--levels", 5, "-o", self.out], self.out))
            commands.append((["cp", "--reflink=never", self.out, copy], copy))
        times = [statistics.median(runs) for runs in seconds_in_turns(commands, turns=15)]
        for name, ours, copying in zip(builds, times[::2], times[1::2]):
            row(name, f"{ours:.3f}", f"{copying:.3f}", f"{ours / copying:.1f}")
        copy.unlink()

    def time_hodge(self) -> None:
        """A slab with 210 holes has 420 harmonic fields."""
        table("`hodge`", "build", "faces", "harmonic dimensions", "seconds", "MB")
        sheet = shapes.perforated_plate(15)
        slab = shapes.quadrisect(shapes.thickened(sheet.keeping(sheet.barycentres()[:, 1] < 14 / 15), 0.02))
        stages: dict[str, dict[str, object]] = {
            "field": {"type": "formula", "input": "mesh", "vector": ["-y", "x", "z"]},
            "operators": {"type": "operators", "input": "mesh", "levels": 1},
            "hodge": {"type": "hodge", "input": ["field", "operators"]},
        }
        for name, build in {"this": SUBFIELD, "baseline": self.baseline}.items():
            config = write_config(self.work / name, [slab.save(self.work / "slab.obj")], stages)
            run(build, "run", config, "--until", "operators")
            spent = cost(build, "run", config, "--force", "hodge", repeats=3)
            dimensions = metrics(self.work / name / "out/slab/hodge.h5")["harmonic_dimension"]
            row(name, f"{len(slab.faces):,}", f"{dimensions:.0f}", f"{spent.seconds:.2f}", f"{spent.megabytes:.0f}")


def time_jobs(work: Path, data: Path, baseline: Path | None, instant_meshes: Path | None) -> None:
    def real_or_generated(name: str, levels: int) -> Path:
        if not (data / name).exists():
            return shapes.blob(levels).save(work / f"blob{levels}.obj")
        if (data / name).suffix == ".obj":
            return data / name
        converted = (work / name).with_suffix(".obj")  # Instant Meshes reads no OFF.
        run(SUBFIELD, "convert", data / name, converted)
        return converted

    def peer_on(mesh: Path) -> Command | None:
        # It subdivides its result once, which makes 10,000 quads of 2,500.
        return [instant_meshes, "-f", 2500, "-b", mesh] if instant_meshes else None

    cage = real_or_generated("bunny1k.obj", 3)
    statue = real_or_generated("fertility.off", 4)
    scan = noisy_scan(work, data)
    jobs = Jobs(work, cage, baseline)
    table("The jobs", "work", "seconds", "MB", "u, s", "time in u", "Instant Meshes, s", "its time over ours")
    jobs.time(f"`param`, {cage.stem}", ["param", cage], turns=31)
    jobs.time(f"`quads`, {statue.stem}", ["quads", statue, "--bake=off"], turns=11, peer=peer_on(statue))
    jobs.time("`quads`, the scan", ["quads", scan, "--bake=off"], turns=5, peer=peer_on(scan))
    jobs.time("`unwrap`, the scan", ["unwrap", scan], turns=5)
    jobs.time("`param --fit`, the scan", ["param", scan, "--fit"], turns=5)
    jobs.time_over_copy(cage)
    jobs.time_hodge()
