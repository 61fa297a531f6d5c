"""Checks that each source of the command and its libraries compiles alone, as a unity build hides a missing include.

It takes the commands of the `debug` preset, which must be configured, and stops each before it makes any code.
"""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ["geometry", "formats", "report", "pipeline", "stages", "cli"]


def compiles(entry: dict[str, str]) -> bool:
    command = ["ccache", *shlex.split(entry["command"]), "-fsyntax-only"]
    return subprocess.run(command, cwd=entry["directory"]).returncode == 0


def main() -> int:
    entries = [
        entry
        for entry in json.loads((ROOT / "build-debug/compile_commands.json").read_text())
        if "mutation_tests" not in entry["command"]
        and any(Path(entry["file"]).resolve().is_relative_to(ROOT / folder) for folder in FOLDERS)
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = sum(pool.map(compiles, entries))
    print(f"{passed} of {len(entries)} sources compile alone")
    return int(not entries or passed < len(entries))


if __name__ == "__main__":
    sys.exit(main())
