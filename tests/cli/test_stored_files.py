"""Released versions wrote the files in tests/stored. They are never rewritten: each later release must open them."""

import json
import re

import numpy as np
import pytest

from conftest import ROOT, datasets, some, subfield

FILES = sorted((ROOT / "tests/stored").glob("*/*.h5"))


def test_there_is_a_file_of_each_stage_type():
    assert set(re.findall(r"^(\w+) \(input", subfield("stages").stdout, re.MULTILINE)) == {path.stem for path in FILES}


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_stored_file_opens_whole(path):
    assert json.loads(subfield("info", path, "--json").stdout)["stage_type"] == path.stem
    subfield("check", path)
    subfield("convert", path, "copy.h5")
    copy = datasets("copy.h5")
    for name, array in some(datasets(path).items()):
        assert np.array_equal(copy[name], array, equal_nan=True)
