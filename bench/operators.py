"""What its operators cost the main job, and what streamlines cost beside `param`."""

import statistics
from pathlib import Path

import shapes
from batches import main_job, seconds_from_scratch
from harness import SUBFIELD, cost, row, run, table, write_config


def operators(work: Path, data: Path, baseline: Path | None) -> None:
    mesh = data / "bunny1k.obj" if (data / "bunny1k.obj").exists() else shapes.blob(3).save(work / "blob.obj")
    stages = {"mesh": {"type": "import"}, **main_job(3)}
    del stages["obj"]
    ways: dict[str, tuple[Path, dict[str, bool]]] = {"the baseline": (baseline, {})} if baseline else {}
    ways |= {"by default": (SUBFIELD, {})}
    ways |= {f"`{choice}`".lower(): (SUBFIELD, {"store_operators": choice}) for choice in (False, True)}
    configs = [
        write_config(work / str(i), [mesh], {name: keys | choice for name, keys in stages.items()})
        for i, (_, choice) in enumerate(ways.values())
    ]
    commands = [command for command, _ in ways.values()]
    turns = [[seconds_from_scratch(c, command=command) for c, command in zip(configs, commands)] for _ in range(11)]
    table("Operators", "`store_operators`", "seconds", "MB written", "time over the first row's")
    for i, name in enumerate(ways):
        row(
            name,
            f"{statistics.median(turn[i] for turn in turns):.2f}",
            f"{sum(path.stat().st_size for path in configs[i].parent.rglob('*.h5')) / 1e6:.0f}",
            f"{statistics.median(turn[i] / turn[0] for turn in turns):.1f}",
        )

    config = write_config(work / "lines", [mesh], {**stages, "lines": {"type": "streamlines", "input": "fine"}})
    run(SUBFIELD, "run", config)
    lines = cost(SUBFIELD, "run", config, "--force", "lines").seconds
    param = cost(SUBFIELD, "param", mesh, "-o", work / "map.h5", output=work / "map.h5").seconds
    table("Streamlines", "seconds", "`param`, s", "ratio")
    row(f"{lines:.2f}", f"{param:.2f}", f"{lines / param:.1f}")
