"""Each stage stores the operators that define its result."""

import contextlib
import re
import shutil
from pathlib import Path

import h5py
import pytest

from conftest import MAIN_JOB, datasets, make_inputs, read, some, subfield, write_config
import identities
import reference_jobs
from reference_jobs import stage
import shapes


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("jobs")):
        return [identities.Stored(file.absolute()) for file in reference_jobs.run_all().values()]


def test_every_type_that_computes_has_an_identity():
    types = set(re.findall(r"^(\w+) \(input", subfield("stages").stdout, re.MULTILINE))
    assert types - {"export", "report"} == set(identities.OF_TYPE)


@pytest.mark.parametrize("kind", identities.OF_TYPE)
def test_scipy_recomputes_the_identities_from_the_file_alone(results, kind):
    for stored in some(stored for stored in results if stored.type == kind):
        identities.OF_TYPE[kind](stored)


@pytest.mark.parametrize("kind", identities.OF_TYPE)
def test_check_passes_the_operators_and_fails_once_they_are_edited(results, kind):
    files = some(stored.file for stored in results if stored.type == kind)
    for file in files:
        subfield("check", file)
    shutil.copy(files[0], "edited.h5")
    with h5py.File("edited.h5", "r+") as opened:
        for path, values in datasets(files[0]).items():
            if path.startswith("operators/") and path.endswith("/data"):
                opened[path][::2] = 1.5 * values[::2]
    assert re.search(r"^FAILED", subfield("check", "edited.h5", status=1).stdout, re.MULTILINE)


@pytest.mark.parametrize("scheme", ["loop", "catmull-clark"])
def test_the_explicit_product_gives_a_guarded_field(scheme):
    fine = stage("subdivision", "integrable", levels=2, scheme=scheme, store_operators=True)
    mesh = shapes.noisy(shapes.blob(1), 0.4, 1).save(Path("rough.obj"))
    subfield("run", write_config({**MAIN_JOB, "fine": fine}, [mesh]), "--set", "rosy.n=3", "--until", "fine")
    stored = identities.Stored("out/rough/fine.h5")
    assert abs(stored("guard")).max() > 1e-3
    identities.subdivision(stored)
    subfield("check", stored.file)


def test_false_stores_none_and_the_default_is_within_three_times_that():
    mesh = shapes.blob(2).save(Path("blob.obj"))
    stages = {name: keys for name, keys in MAIN_JOB.items() if name != "obj"}
    subfield("run", write_config(stages, [mesh]), "--set", "fine.levels=3")
    off = [word for name in ["mesh", *stages] for word in ("--set", f"{name}.store_operators=false")]
    subfield("run", "config.toml", "--set", "fine.levels=3", "--set", "output=bare", *off)
    for file in some(Path("bare/blob").glob("*.h5")):
        assert not any(path.startswith(("operators", "operands")) for path in datasets(file))
        subfield("check", file)
    assert (read("bare/blob/uv.h5", "parameterization/uv") == read("out/blob/uv.h5", "parameterization/uv")).all()
    default, bare = (sum(file.stat().st_size for file in Path(out).rglob("*.h5")) for out in ("out", "bare"))
    assert bare < default < 3 * bare


def test_a_command_stores_none_unless_it_is_asked():
    make_inputs(1)
    subfield("param", "m0.obj", "--levels", 1, "-o", "plain.h5")
    assert "operators" not in identities.Stored("plain.h5")
    subfield("param", "m0.obj", "--levels", 1, "--store-operators", "-o", "asked.h5")
    identities.parameterization(identities.Stored("asked.h5"))
