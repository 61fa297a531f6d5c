"""Stage files that h5py has copied or edited: what is whole is read, and `check` says what it cannot vouch for."""

from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import computed, make_inputs, read, some, subfield, write_config
import reference_jobs
from reference_jobs import stage
import shapes

UV = "out/m0/uv.h5"


@pytest.fixture
def config():
    subfield("run", make_inputs(1))
    return "config.toml"


def rows_of_check(file, status=0):
    """What is said of each invariant."""
    lines = subfield("check", file, status=status).stdout.splitlines()
    return {line.split("  ", 1)[1].strip().split("  ")[0]: line.split("  ")[0] for line in lines}


def rewrite(file, copy, **options):
    with h5py.File(file) as source, h5py.File("copy.h5", "w", **options) as target:
        target.attrs.update(source.attrs)
        source.visititems(lambda path, item: copy(item, target, path))
    Path("copy.h5").replace(file)


def copy_with(**storage):
    def copy(item, target, path):
        if isinstance(item, h5py.Group):
            made = target.require_group(path)
        else:
            made = target.create_dataset(path, data=item[()], **(storage if item.size > 1 else {}))
        made.attrs.update(item.attrs)

    return copy


@pytest.mark.parametrize(
    "options, storage",
    [
        ({"libver": "latest"}, {}),
        ({"libver": "latest", "track_order": True}, {"compression": "gzip", "shuffle": True}),
        ({"libver": "earliest", "userblock_size": 512}, {}),
        ({"fs_strategy": "page", "fs_persist": True}, {}),
    ],
)
def test_a_copy_in_any_layout_is_read_and_reused(config, options, storage):
    rewrite(UV, copy_with(**storage), **options)
    assert rows_of_check(UV)["no face is flipped"] == "ok"
    assert computed(subfield("run", config, "--force", "obj")) == ["obj"]


def test_a_filter_that_only_h5py_has_is_named(config):
    rewrite(UV, copy_with(compression="lzf"))
    assert "is packed with the filter lzf" in subfield("check", UV, status=1).stderr


def test_what_another_program_added_is_skipped_or_kept(config):
    with h5py.File(UV, "r+") as file:
        file.create_dataset("empty", (10, 3), "f8")
        file.create_dataset("mine/vast", (10**6, 10**6), "f8", chunks=(10, 10)).attrs["description"] = "described"
        file.create_dataset("mesh/empty", (10,), "i4")
        file.create_dataset("metrics/unset", (), "f8")
        file.create_dataset("null", data=h5py.Empty("f8"))
        file.create_dataset("packed", data=np.zeros(1000), compression="lzf")
        file["names"], file["flags"], file["kept"] = ["a", "b"], [True, False], np.arange(3, dtype="f2")
        file["elsewhere"] = h5py.ExternalLink("missing.h5", "/")
        file.create_group("table").attrs["encoding-type"] = "dataframe"
        file.attrs.update({"flag": True, "nothing": h5py.Empty("i4"), "real": 0.5, "words": ["a", "b"]})
    assert rows_of_check(UV)["another program's datasets"] == "not checked"
    assert computed(subfield("run", config, "--force", "obj")) == ["obj"]
    assert ",done," in subfield("summary", "out").stdout and "kept" in subfield("info", UV).stdout
    assert "left out: /empty" in subfield("convert", UV, "again.h5").stderr
    assert list(read("again.h5", "kept")) == [0, 1, 2]


def test_a_mirrored_map_fails_without_its_field_too(config):
    with h5py.File(UV, "r+") as file:
        del file["field"]
    rows = rows_of_check(UV, status=1)
    assert rows["the stage's parts are all there"] == "FAILED" and rows["no face is flipped"] == "ok"
    assert rows["the map is seamless"] == rows["every angle sum is right"] == "not checked"
    with h5py.File(UV, "r+") as file:
        file["parameterization/uv"][..., 0] *= -1
        file.attrs["stage_type"] = "convert"
    assert rows_of_check(UV, status=3)["no face is flipped"] == "FAILED"


def test_a_malformed_part_does_not_hide_the_others(config):
    with h5py.File(UV, "r+") as file:
        del file["field/matching"]
    rows = rows_of_check(UV, status=1)
    assert rows["/field is well formed"] == "FAILED" and rows["distortion_mean is as stored"] == "ok"


def test_every_stage_passes_check_and_none_does_without_its_result():
    results = ("field", "parameterization", "grid", "quads", "hodge", "spectrum", "convergence", "emd", "advection")
    for file in reference_jobs.run_all().values():
        assert subfield("check", file, status=(0, 3)).stdout.count("not checked") <= 1, file
        with h5py.File(file) as opened:
            present = [] if opened.attrs["stage_type"] == "operators" else [name for name in results if name in opened]
        for name in present:
            Path("less.h5").write_bytes(file.read_bytes())
            with h5py.File("less.h5", "r+") as opened:
                del opened[name]
            if name != "grid" or "fine" not in file.name:  # A subdivision cannot tell that it had one.
                assert f"it lacks /{name}" in subfield("check", "less.h5", status=(1, 3)).stdout, (file, name)


@pytest.mark.parametrize(
    "vector, everywhere", [(["0", "0", "0"], True), (["z > 0 ? y : 0", "z > 0 ? -x : 0", "0"], False)]
)
def test_an_index_is_undefined_where_the_field_vanishes(vector, everywhere):
    shapes.sphere(2).save(Path("ball.obj"))
    stages = {"flow": stage("formula", "mesh", vector=vector), "fine": stage("subdivision", "flow", levels=2)}
    assert "the index is undefined where the field vanishes" in subfield("run", write_config(stages)).stderr
    for file in some(Path("out/ball").glob("f*.h5")):
        undefined, singular = read(file, "field/undefined_indices"), read(file, "field/singularities")
        assert (len(undefined) == 162) == everywhere
        assert list(singular[:, 1]) == ([] if everywhere else [1]), "the north pole"
        assert rows_of_check(file)["the indices add up to the Euler characteristic"] == "not checked"
