import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import MAIN_JOB, ROOT, computed, matrix, read, some, subfield, write_config
import shapes


@pytest.fixture
def config():
    shapes.blob(2).save(Path("blob.obj"))
    return write_config()


def test_a_second_run_computes_nothing_and_a_changed_level_only_what_follows(config):
    assert computed(subfield("run", config)) == ["mesh", *MAIN_JOB]
    assert computed(subfield("run", config)) == []
    plan = subfield("run", config, "--set", "fine.levels=1", "--dry-run").stdout
    assert "parameter levels changed to 1" in plan and 'its input "fine" changed' in plan
    assert computed(subfield("run", config, "--set", "fine.levels=1")) == ["fine", "uv", "obj"]


def test_a_stage_that_reads_its_input_from_a_file_gives_the_same_bits(config):
    subfield("run", config)
    in_memory = read("out/blob/uv.h5", "parameterization/uv")
    shutil.rmtree("out")
    for stage in MAIN_JOB:
        assert computed(subfield("run", config, "--until", stage))[-1] == stage
    assert np.array_equal(in_memory, read("out/blob/uv.h5", "parameterization/uv"))


def test_scipy_recomputes_the_curl_from_the_stored_operator_and_field(config):
    subfield("run", config, "--set", "fine.store_operators=true")
    for stage, has_curl in [("rosy", True), ("integrable", False), ("fine", False)]:
        file = f"out/blob/{stage}.h5"
        curl = matrix(file, "operators/curl") @ read(file, "field/vectors").ravel()
        assert abs(curl).max() > 1e-3 if has_curl else abs(curl).max() < 1e-13


def test_a_stage_file_describes_and_checksums_itself(config):
    subfield("run", config)

    def inspect(path, item):
        assert h5py.h5g.get_objinfo(item.id).mtime == 0
        if isinstance(item, h5py.Dataset):
            assert item.attrs["description"] and (item.fletcher32 or item.shape == () or item.size == 0)

    for path in some(Path("out/blob").glob("*.h5")):
        with h5py.File(path) as file:
            assert (file.attrs["format"], file.attrs["format_version"]) == ("subfield", 1) and "mesh/faces" in file
            assert {"stage_type", "key", "parameters", "inputs", "software_version"} <= set(file.attrs)
            file.visititems(inspect)


def test_a_bad_config_is_refused_before_any_work(config):
    Path(config).write_text(Path(config).read_text().replace("levels", "level"))
    assert (
        'config.toml:14: stage "fine" has no parameter "level"; did you mean "levels"?'
        in subfield("run", config, status=2).stderr
    )
    assert not Path("out").exists()


@pytest.mark.parametrize("victim", ["in.obj", "in.rawfield"])
def test_an_export_never_replaces_a_file_that_the_run_reads(victim):
    shapes.blob(1).save(Path("in.obj"))
    subfield("param", "in.obj", "-o", "in.rawfield", "--levels", 0)
    stages = {
        "field": {"type": "import_field", "input": "mesh", "path": "in.rawfield"},
        "out": {"type": "export", "input": "field", "path": f"../../{victim}"},
    }
    assert "which is an input" in subfield("run", write_config(stages), status=2).stderr


def test_the_starter_config_runs_and_is_never_overwritten():
    subfield("init")
    subfield("init", status=1)
    Path("meshes").mkdir()
    shapes.blob(1).save(Path("meshes/a.obj"))
    assert "report" in computed(subfield("run", "subfield.toml"))
    assert '"mesh" -> "uv"' in subfield("graph", "subfield.toml").stdout


@pytest.mark.parametrize("path", some(sorted((ROOT / "configs").glob("*.toml"))), ids=lambda path: path.stem)
def test_an_example_config_runs_and_its_files_pass_check(path, tmp_path):
    assert "warning" not in subfield("run", path, "--set", f"output={tmp_path}").stderr
    for file in some(tmp_path.glob("*/*.h5")):
        if not file.name.endswith(".xdmf.h5"):
            subfield("check", file)
