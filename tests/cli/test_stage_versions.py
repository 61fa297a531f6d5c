"""A stage whose results change must raise its version, or users go on reusing stale files."""

import copy
import json
import re
from pathlib import Path

import h5py
import pytest

from conftest import some, subfield
import fingerprints
import reference_jobs

RECORDED = json.loads(fingerprints.RECORD.read_text())


@pytest.fixture(scope="module")
def current():
    return fingerprints.take()


def test_a_result_does_not_change_unless_its_key_does(current):
    assert fingerprints.broken_promises(RECORDED, current) == []


def test_the_record_has_todays_keys(current):
    recorded_keys, keys = ({name: stage["key"] for name, stage in stages.items()} for stages in (RECORDED, current))
    assert recorded_keys == keys, "run: tests/cli/fingerprints.py"


def test_the_reference_jobs_run_every_stage_type(current):
    types = set(re.findall(r"^(\w+) \(input", subfield("stages").stdout, re.MULTILINE))
    assert {stage["type"] for stage in current.values()} == types, "add a case to tests/cli/reference_jobs.py"


def test_one_changed_number_is_noticed_and_rounding_is_not():
    file = reference_jobs.run_all()["main_job/uv"]

    def complaints_after(change):
        with h5py.File(file, "r+") as opened:
            opened["parameterization/uv"][...] = change(opened["parameterization/uv"][()])
        return fingerprints.broken_promises(RECORDED, {"main_job/uv": fingerprints.of_stage(file)})

    def move_one_corner(uv):
        uv[100, 1, 0] += 0.01
        return uv

    assert complaints_after(lambda uv: uv * (1 + 1e-12)) == []
    assert complaints_after(move_one_corner) == [
        "main_job/uv has changed in parameterization/uv: raise the version in stages/parameterization.cpp"
    ]


def test_a_solvers_steps_are_no_part_of_a_result():
    parts = some(part for stage in RECORDED.values() for part in stage["parts"])
    assert not [part for part in parts if re.search("iterations|residual", part)]


def test_a_changed_result_can_be_recorded_only_under_a_new_key():
    path = Path("record.json")
    fingerprints.record(RECORDED, path)
    changed = copy.deepcopy(RECORDED)
    del changed["scan/cage"]["parts"]["metrics/rms"]
    with pytest.raises(SystemExit, match="metrics/rms: raise the version in stages/cage.cpp"):
        fingerprints.record(changed, path)
    assert json.loads(path.read_text()) == RECORDED
    changed["scan/cage"]["key"] = "that of a higher version"
    fingerprints.record(changed, path)
    assert json.loads(path.read_text()) == changed
