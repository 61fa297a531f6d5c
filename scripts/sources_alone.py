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
LEAST_SHARERS = 3

Words = tuple[str, ...]


@functools.cache
def slow_headers_of(path: Path) -> frozenset[str]:
    """Those that a file of the project includes, itself or through others."""
    source = Source(ROOT, path)
    own = {name for name in SLOW_HEADERS if f"#include <{name}>" in source.lines}
    return frozenset(own).union(*(slow_headers_of(other) for _, other in source.includes() if (ROOT / other).is_file()))


def compilers() -> dict[Path, Words]:
    """For each source, its compiler with the flags. All get -fPIC, as a precompiled header must agree in that."""
    found = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if "mutation_tests" not in entry["command"] and any(source.is_relative_to(ROOT / layer) for layer in LAYERS):
            words = shlex.split(entry["command"])
            found[source.relative_to(ROOT)] = (*(word for word in words[: words.index("-o")] if word != "-g"), "-fPIC")
    return found


def succeeds(*command: object) -> bool:
    return subprocess.run([str(word) for word in command], cwd=BUILD).returncode == 0


def precompiled(headers: frozenset[str], users: list[Words], folder: Path) -> Words:
    """The flags that include these headers. They are compiled with the macros that all their users define."""
    prelude = folder / f"{hash(headers)}.h"
    prelude.write_text("".join(f"#include <{name}>\n" for name in sorted(headers)))
    compiler = [word for word in users[0] if not word.startswith("-D") or all(word in user for user in users)]
    is_worth_it = bool(headers) and len(users) >= LEAST_SHARERS
    return ("-include", str(prelude)) if is_worth_it and succeeds(*compiler, "-x", "c++-header", prelude) else ()


def main() -> int:
    sources = compilers()
    users = defaultdict(list)
    for source, compiler in sources.items():
        users[slow_headers_of(source)].append(compiler)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        preludes = dict(zip(users, pool.map(lambda headers: precompiled(headers, users[headers], Path(folder)), users)))

        def compiles(source: Path) -> bool:
            return succeeds(*sources[source], *preludes[slow_headers_of(source)], "-fsyntax-only", ROOT / source)

        passed = sum(pool.map(compiles, sources))
    print(f"{passed} of {len(sources)} sources compile alone")
    return int(not sources or passed < len(sources))


if __name__ == "__main__":
    sys.exit(main())
