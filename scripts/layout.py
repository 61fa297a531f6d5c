"""Checks that the folders are one-way, and that only stage types lie directly in stages/.

Usage: layout.py [ROOT]. It prints each fault as file:line: cause, and exits with 1 if there is any.
"""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A file may include headers of its own folder and of the folders before it. docs/architecture.md says what each holds.
ORDER = [
    "geometry",
    "geometry/runtime",
    "geometry/solvers",
    "geometry/mesh",
    "geometry/repair",
    "geometry/remeshing",
    "geometry/cleaning",
    "geometry/symmetry",
    "geometry/fields",
    "geometry/cones",
    "geometry/rosy",
    "geometry/parameterization",
    "geometry/integrability",
    "geometry/subdivision",
    "geometry/cages",
    "geometry/prolongation",
    "geometry/quantization",
    "geometry/quads",
    "geometry/unwrapping",
    "geometry/atlas",
    "geometry/transfer",
    "geometry/conforming",
    "geometry/jobs",
    "geometry/calculus",
    "geometry/applications",
    "geometry/streamlines",
    "formats",
    "formats/io",
    "formats/hdf5",
    "formats/image",
    "formats/attributes",
    "formats/baking",
    "formats/results",
    "formats/check",
    "formats/scene",
    "formats/paraview",
    "formats/gltf",
    "formats/cad",
    "formats/cad/step",
    "formats/cad/3mf",
    "formats/mesh",
    "formats/solver",
    "formats/field",
    "formats/matrix",
    "formats/dressing",
    "formats/export",
    "report/parts",
    "report/picture",
    "report/viewer",
    "report",
    "pipeline",
    "stages/support",
    "stages",
    "cli",
    "python",
]
LAYERS = sorted({Path(folder).parts[0] for folder in ORDER})


INCLUDE = re.compile(r'\s*#\s*include\s*["<](?P<name>[^">]+)[">]')


class Source:
    """A C++ file, by its path from the project's root."""

    def __init__(self, root: Path, path: Path) -> None:
        self.path = path
        self.folder = path.parent.as_posix()
        self.lines = (root / path).read_text(encoding="utf-8").splitlines()

    def includes(self) -> Iterator[tuple[int, Path]]:
        """Each include's line, and the path that it names if it is one of the project's."""
        for number, line in enumerate(self.lines, start=1):
            if match := INCLUDE.match(line):
                name = Path(match["name"])
                path = name.relative_to("subfield") if name.is_relative_to("subfield") else self.path.parent / name
                yield number, Path(os.path.normpath(path))


def include_faults(source: Source, sources: dict[Path, Source]) -> Iterator[str]:
    if source.folder not in ORDER:
        yield f"{source.path}:1: {source.folder}/ has no place in the order of scripts/layout.py"
        return
    later_folders = ORDER[ORDER.index(source.folder) + 1:]
    for line, path in source.includes():
        if path in sources and sources[path].folder in later_folders:
            yield f"{source.path}:{line}: {source.folder}/ may not include {path}, as {path.parent}/ comes after it"


def stage_faults(source: Source) -> Iterator[str]:
    definition = f"StageType {source.path.stem}_stage() {{"
    if source.folder == "stages" and definition not in source.lines:
        yield f"{source.path}:1: it defines no {source.path.stem}_stage(); helpers belong in stages/support/"


def faults(root: Path) -> Iterator[str]:
    files = sorted(file for layer in LAYERS for file in (root / layer).rglob("*") if file.suffix in (".h", ".cpp"))
    sources = {file.relative_to(root): Source(root, file.relative_to(root)) for file in files}
    if not sources:
        yield f"{root}: there are no sources to check"
    for source in sources.values():
        yield from include_faults(source, sources)
        yield from stage_faults(source)


def main() -> int:
    found = list(faults(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent))
    for fault in found:
        print(fault, file=sys.stderr)
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
