"""What the end-to-end tests share. Each test runs in a folder of its own."""

import csv
import io
import itertools
import json
import os
import resource
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.sparse

ROOT = Path(__file__).resolve().parents[2]
SUBFIELD = os.environ.get("SUBFIELD", str(ROOT / "build" / "subfield"))
sys.path.insert(0, str(ROOT / "scripts"))
import shapes  # noqa: E402

MAIN_JOB = {
    "rosy": {"type": "nrosy", "input": "mesh"},
    "integrable": {"type": "curl_reduction", "input": "rosy"},
    "fine": {"type": "subdivision", "input": "integrable", "levels": 2},
    "uv": {"type": "parameterization", "input": "fine"},
    "obj": {"type": "export", "input": "uv", "path": "{job}.obj"},
}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def subfield(*words, status=0, **options):
    """`status` is the exit status that it must have, or a tuple of those that it may."""
    done = subprocess.run([SUBFIELD, *map(str, words)], capture_output=True, text=True, timeout=300, **options)
    assert done.returncode in (status if isinstance(status, tuple) else (status,)), done.stderr
    return done


def preloading(source):
    """An environment in which this C++ source takes the place of what the libraries define."""
    subprocess.run(["c++", "-shared", "-fPIC", "-x", "c++", "-", "-o", "shim.so"], input=source, text=True, check=True)
    return {**os.environ, "LD_PRELOAD": str(Path("shim.so").absolute())}


def limited(kind, megabytes):
    """Options of `subfield` for a limit on its memory."""
    return {"preexec_fn": lambda: resource.setrlimit(kind, (megabytes * 10**6,) * 2)}


def megabytes_to_start(kind, step=50):
    """A limit under which the libraries can just be loaded."""
    for megabytes in itertools.count(step, step):
        if subprocess.run([SUBFIELD, "--version"], capture_output=True, **limited(kind, megabytes)).returncode == 0:
            return megabytes
        assert megabytes < 1000


def start(*words):
    return subprocess.Popen([SUBFIELD, *map(str, words)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def write_config(stages=MAIN_JOB, inputs=("*.obj",), top="", name="config.toml"):
    """The stages, after an import named "mesh"."""
    lines = [f"inputs = {json.dumps([str(path) for path in inputs])}", top]
    for stage, keys in {"mesh": {"type": "import"}, **stages}.items():
        lines += [f"[stages.{stage}]"] + [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
    Path(name).write_text("\n".join(lines) + "\n")
    return name


def make_inputs(count):
    for seed in range(count):
        shapes.noisy(shapes.sphere(2), 0.1, seed).save(Path(f"m{seed}.obj"))
    return write_config()


def summary(folder="out"):
    return {row["job"]: row for row in csv.DictReader(io.StringIO(subfield("summary", folder).stdout))}


def computed(done):
    """The stages that the table of a single job shows as computed."""
    header, *rows = [line.split() for line in done.stdout.splitlines()]
    assert header[2] == "status" and rows
    return [row[0] for row in rows if row[2] == "computed"]


def some(items):
    """The items as a list. A loop over none would assert nothing, so there must be one."""
    items = list(items)
    assert items, "there is nothing to check"
    return items


def cannot_run(cause):
    """Skips a test that needs more of the machine than it gives. ctest shows that, and in CI it is a failure."""
    assert not os.environ.get("SUBFIELD_REQUIRE_ALL"), cause
    pytest.skip(cause)


def read(file, path):
    with h5py.File(file) as opened:
        return opened[path][()]


def matrix(file, path):
    with h5py.File(file) as opened:
        group = opened[path]
        assert group.attrs["encoding-type"] == "csr_matrix"
        return scipy.sparse.csr_matrix((group["data"], group["indices"], group["indptr"]), shape=group.attrs["shape"])


def datasets(file):
    found = {}
    with h5py.File(file) as opened:
        opened.visititems(lambda path, item: found.update({path: item[()]}) if isinstance(item, h5py.Dataset) else None)
    return found


def snapshot(folder):
    """Every file's name, with its arrays or its bytes; but no times and no logs."""

    def content(path):
        if path.suffix == ".h5":
            return {name: array.tobytes() for name, array in datasets(path).items() if "seconds" not in name}
        return None if path.name == "job.log" else path.read_bytes()

    files = some(path for path in Path(folder).rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): content(path) for path in files}


def assert_valid_map(file):
    """Recomputes validity from the arrays, with no help from subfield."""
    faces, uv = read(file, "mesh/faces"), read(file, "parameterization/uv") @ [1, 1j]
    turns = (np.roll(uv, 1, axis=1) - uv) * np.conj(np.roll(uv, -1, axis=1) - uv)
    assert len(turns) == len(faces) > 0 and (turns.imag > 0).all()
    sums = np.bincount(faces.ravel(), np.angle(turns).ravel())
    wanted = np.full(len(sums), 2 * np.pi)
    singularities = read(file, "field/singularities")
    with h5py.File(file) as opened:
        wanted[singularities[:, 0]] *= 1 - singularities[:, 1] / opened["field/vectors"].shape[1]
    tails, heads = faces.ravel().astype(np.int64), np.roll(faces, -1, axis=1).ravel().astype(np.int64)
    interior = np.ones(len(sums), dtype=bool)
    interior[tails[~np.isin(tails * len(sums) + heads, heads * len(sums) + tails)]] = False
    assert np.allclose(sums[interior], wanted[interior], atol=1e-6)


def isoline_share(file):
    """The share of the creases' length whose image runs along an axis of the map, on both sides."""
    vertices, faces = read(file, "mesh/vertices"), read(file, "mesh/faces").astype(np.int64)
    creases, uv = np.sort(read(file, "mesh/creases").astype(np.int64), axis=1), read(file, "parameterization/uv")
    ends = np.sort(np.stack([faces, np.roll(faces, -1, axis=1)], axis=2), axis=2)
    on_crease = np.isin(ends @ [len(vertices), 1], creases @ [len(vertices), 1])
    assert on_crease.sum() == 2 * len(creases) > 0
    images = abs(np.roll(uv, -1, axis=1) - uv)[on_crease]
    lengths = np.linalg.norm(np.diff(vertices[ends[on_crease]], axis=1)[:, 0], axis=1)
    return lengths[images.min(axis=1) < 1e-7 * images.max(axis=1)].sum() / lengths.sum()


def assert_usable(file, distance=0.005):
    assert_valid_map(file)
    assert read(file, "metrics/folded_faces") == 0
    assert read(file, "metrics/distance_to_input") < distance
    assert read(file, "metrics/distortion_mean") < 1.3
