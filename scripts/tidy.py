"""Runs clang-tidy on every source that the build compiles.

Most of clang-tidy's time goes to the headers of Eigen and of the standard library, so the sources of a target are
checked together, as one translation unit, and small targets share one. Names in anonymous namespaces must therefore
differ within a unit.
A unit that has passed is not checked again until something changes that clang-tidy would read.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED_UNITS = {
    "front": ["subfield_report", "subfield_pipeline", "subfield_stages", "subfield_cli", "subfield_python"],
    "tests": ["subfield_shapes", "subfield_bench", "formats_tests", "pipeline_tests", "stages_tests", "mutation_tests"],
    "cgal": ["subfield_geometry_cgal", "subfield_bench_cgal", "cgal_program"],
}
UNIT_OF = {target: unit for unit, targets in SHARED_UNITS.items() for target in targets}


def sources_in(file: str) -> list[str]:
    """The sources that a unity build's generated file stands for; any other file stands for itself."""
    if Path(file).parent.name != "Unity":
        return [file]
    return re.findall(r'^#include "(.*)"', Path(file).read_text(), re.MULTILINE)


def is_own(source: Path, target: str) -> bool:
    """Generated sources are not, nor are the parsers that the mutation tests compile a second time."""
    if source.is_relative_to(ROOT / "build"):
        return False
    return target != "mutation_tests" or source.is_relative_to(ROOT / "tests")


def units() -> dict[str, tuple[list[str], list[str]]]:
    """By name, the sources and the flags that matter to a parser."""
    found: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for entry in json.loads((ROOT / "build/compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        target = next(part for part in Path(words[words.index("-o") + 1]).parts if part.endswith(".dir")).removesuffix(
            ".dir"
        )
        name = target + "_cgal" * entry["file"].endswith("_cgal.cpp")
        sources, flags = found[UNIT_OF.get(name, name)]
        sources += [path for path in sources_in(entry["file"]) if is_own(Path(path), target) and path not in sources]
        for word in shlex.split(entry["command"].replace("-isystem ", "-isystem")):
            if word.startswith(("-I", "-D", "-std", "-isystem")) and word not in flags:
                flags.append(word)
    return found


def fingerprint(unit: Path, flags: list[str]) -> str:
    """Of all that the unit includes, as it is written, and of how it is checked."""
    listed = subprocess.check_output(["c++", "-M", "-MT", "unit", unit, *flags], cwd=ROOT / "build", text=True)
    digest = hashlib.sha256(subprocess.check_output(["clang-tidy", "--version"]) + " ".join(flags).encode())
    for name in [str(ROOT / ".clang-tidy"), *shlex.split(listed.replace("\\\n", " "))[1:]]:
        digest.update((ROOT / "build" / name).read_bytes())
    return digest.hexdigest()


def check(name: str, sources: list[str], flags: list[str]) -> bool:
    unit = ROOT / "build/tidy" / f"{name}.cpp"
    unit.parent.mkdir(exist_ok=True)
    unit.write_text(
        "".join(f'#include "{source}"  // NOLINT(bugprone-suspicious-include)\n' for source in sorted(sources))
    )
    passed, current = unit.with_suffix(".passed"), fingerprint(unit, flags)
    if passed.exists() and passed.read_text() == current:
        print(f"clang-tidy: {name}, {len(sources)} sources: unchanged", flush=True)
        return True
    done = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", unit, "--", *flags],
        capture_output=True,
        text=True,
    )
    print(
        f"clang-tidy: {name}, {len(sources)} sources: {'ok' if done.returncode == 0 else done.stdout + done.stderr}",
        flush=True,
    )
    if done.returncode == 0:
        passed.write_text(current)
    return done.returncode == 0


def main() -> int:
    """Arguments, if any, name the units to check."""
    largest_first = sorted(units().items(), key=lambda unit: -len(unit[1][0]))
    chosen = {name: unit for name, unit in largest_first if name in (sys.argv[1:] or [name])}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return int(not all(list(pool.map(lambda name: check(name, *chosen[name]), chosen))))


if __name__ == "__main__":
    sys.exit(main())
