#!/usr/bin/python3
"""A stage's key promises its result: a run reuses any file that has the right key. This holds that promise.

tests/stored/fingerprints.json has the key and a fingerprint of each result of the reference jobs. Run this file to
record them anew. It refuses while a result has changed under its old key, as that needs a higher `version`.

A fingerprint of integers is a hash. One of reals is their size and a fixed random combination of them, so that another
processor's rounding passes for the same result.
"""

import contextlib
import json
import re
import sys
import tempfile
import zlib
from urllib.parse import unquote

import h5py
import meshio
import numpy as np
import scipy.io
from PIL import Image

from conftest import ROOT, datasets, matrix
import reference_jobs

RECORD = ROOT / "tests/stored/fingerprints.json"

RELATIVE_TOLERANCE = 1e-6
# The jobs' meshes are of size 1, so below this an array holds only rounding, as the curl of a curl-free field does.
ABSOLUTE_TOLERANCE = 1e-9
# Rounding can put a sample on the other side of an edge. This lets a few do that.
PIXEL_TOLERANCE = 2e-3

# How long a solver took, and by which way, is no result: one step more or less turns on the processor's rounding.
EFFORT = r"history/(?!curl_per_level).*|metrics/(\w*seconds|iterations)"

NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"


def generic_vector(size):
    """Unrelated numbers in (-1/2, 1/2), by integer arithmetic alone."""
    state = np.arange(1, size + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    state = (state ^ state >> np.uint64(31)) * np.uint64(0xBF58476D1CE4E5B9)
    return (state >> np.uint64(11)) / 2.0**53 - 0.5


def of_text(text):
    return [f"{zlib.crc32(text.encode()):08x}"]


def of_array(values):
    """What must be equal, then what must be close."""
    values = np.asarray(values)
    if values.dtype.kind in "iu" or values.size == 0:
        return of_text(str((values.shape, values.tolist())))
    weights = generic_vector(values.size)
    size, combination = np.sqrt(np.mean(values**2)), values.ravel() @ weights / np.linalg.norm(weights)
    return [str(values.shape), *(float(f"{round(number, 12) + 0.0:.9g}") for number in (size, combination))]


def of_matrix(sparse):
    """By its action, as rounding decides whether an entry that cancels is stored."""
    return [str(sparse.shape), *of_array(sparse @ generic_vector(sparse.shape[1]))[1:]]


def of_stored_arrays(file):
    for path, values in datasets(file).items():
        if path.startswith("operators/"):
            if path.endswith("/data"):
                yield path.removesuffix("/data"), of_matrix(matrix(file, path.removesuffix("/data")))
        elif re.fullmatch(r"spectrum/\w+/(vectors|fields)", path):
            yield path, of_array(abs(values))  # An eigenvector has no sign.
        elif not re.fullmatch(EFFORT, path):
            yield path, of_array(values)


def of_written_file(file):
    if file.suffix == ".png":
        yield file.name, of_array(np.asarray(Image.open(file), dtype=float))
    elif file.suffix == ".mtx":
        yield file.name, of_matrix(scipy.io.mmread(file))
    elif file.suffix == ".h5":
        yield from ((f"{file.name}/{path}", found) for path, found in of_stored_arrays(file))
    elif file.suffix in (".ply", ".vtu"):
        mesh = meshio.read(file)
        arrays = {"points": mesh.points, "faces": mesh.cells[0].data, **mesh.point_data, **mesh.cell_data}
        yield from ((f"{file.name}/{name}", of_array(values)) for name, values in arrays.items())
    elif file.suffix == ".html":
        # Its numbers and plots hold times, and its pictures are drawn as the thumbnail is. A viewer's scripts hold
        # the bits of floats, and the system's three.js.
        unsteady = f'<script.*?</script>|<svg.*?</svg>|src="[^"]*"|{NUMBER}'
        yield file.name, of_text(re.sub(unsteady, "", file.read_text(), flags=re.DOTALL))
    else:
        text = file.read_text()
        yield file.name, of_text(re.sub(NUMBER, "0", text)) + of_array(np.array(re.findall(NUMBER, text), float))[1:]


def of_stage(file):
    with h5py.File(file) as opened:
        attributes = dict(opened.attrs)
    parts = dict(of_stored_arrays(file))
    for line in attributes.get("files", "").splitlines():
        parts.update(of_written_file(file.parent / unquote(line.split()[1])))
    return {"type": attributes["stage_type"], "key": attributes["key"], "parts": parts}


def take():
    """The fingerprints of today's results, by "job/stage"."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return {name: of_stage(file) for name, file in reference_jobs.run_all().items()}


def is_same(part, old, new):
    if old is None or new is None or old[0] != new[0]:
        return False
    relative = PIXEL_TOLERANCE if part.endswith(".png") else RELATIVE_TOLERANCE
    return all(abs(a - b) <= relative * old[1] + ABSOLUTE_TOLERANCE for a, b in zip(old[1:], new[1:], strict=True))


def broken_promises(recorded, current):
    """A line for each stage whose result has changed while its key has not."""
    lines = []
    for name, new in current.items():
        old = recorded.get(name)
        if old is None or old["key"] != new["key"]:
            continue
        parts = sorted(old["parts"] | new["parts"])
        if changed := [part for part in parts if not is_same(part, old["parts"].get(part), new["parts"].get(part))]:
            lines.append(f"{name} has changed in {', '.join(changed)}: raise the version in stages/{new['type']}.cpp")
    return lines


def record(current, path=RECORD):
    if path.exists() and (broken := broken_promises(json.loads(path.read_text()), current)):
        sys.exit("\n".join([*broken, "Start with the first: its new key passes on to the stages after it."]))
    # A line for each part.
    path.write_text(re.sub(r"\n {4}|\n {3}(?=\])", " ", json.dumps(current, indent=1)) + "\n")


if __name__ == "__main__":
    record(take())
