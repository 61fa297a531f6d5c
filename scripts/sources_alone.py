"""Checks that each source of the command and its libraries compiles alone, as a unity build hides a missing include.

It takes the commands of the `debug` preset, which must be configured, and stops each before it makes any code. Most of
the time would go to a few libraries' headers. So those that a source includes anyway are precompiled, once for all
sources that include the same ones.
"""

import functools
import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from layout import LAYERS, Source

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build-debug"
SLOW_HEADERS = ["Eigen/Core", "Eigen/Geometry", "Eigen/SparseCore", "fmt/format.h", "nlohmann/json.hpp"]
# Precompiling takes as long as it saves in about this many sources.
LEAST_SHARERS = 5

Words = tuple[str, ...]


@functools.cache
def slow_headers_of(path: Path) -> frozenset[str]:
    """Those that a file of the project includes, itself or through others."""
    source = Source(ROOT, path)
    own = {name for name in SLOW_HEADERS if f"#include <{name}>" in source.lines}
    return frozenset(own).union(*(slow_headers_of(other) for _, other in source.includes() if (ROOT / other).is_file()))


def groups() -> dict[tuple[Words, Words], list[Path]]:
    """The sources, by their compiler with its flags and by their slow headers."""
    found = defaultdict(list)
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if "mutation_tests" in entry["command"] or not any(source.is_relative_to(ROOT / layer) for layer in LAYERS):
            continue
        words = shlex.split(entry["command"])
        compiler = tuple(word for word in words[: words.index("-o")] if word != "-g")
        found[compiler, tuple(sorted(slow_headers_of(source.relative_to(ROOT))))].append(source)
    return found


def succeeds(*command: object) -> bool:
    return subprocess.run([str(word) for word in command], cwd=BUILD).returncode == 0


def count_compiling(compiler: Words, headers: Words, sources: list[Path]) -> int:
    with tempfile.TemporaryDirectory() as folder:
        prelude = Path(folder, "prelude.h")
        prelude.write_text("".join(f"#include <{name}>\n" for name in headers))
        if headers and len(sources) >= LEAST_SHARERS and succeeds(*compiler, "-x", "c++-header", prelude):
            compiler += ("-include", str(prelude))
        return sum(succeeds(*compiler, "-fsyntax-only", source) for source in sources)


def main() -> int:
    largest_first = sorted(groups().items(), key=lambda group: -len(group[1]))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        counts = [pool.submit(count_compiling, *key, sources) for key, sources in largest_first]
    passed = sum(count.result() for count in counts)
    total = sum(len(sources) for _, sources in largest_first)
    print(f"{passed} of {total} sources compile alone")
    return int(not total or passed < total)


if __name__ == "__main__":
    sys.exit(main())
