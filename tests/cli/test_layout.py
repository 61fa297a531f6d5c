"""The lint of the folders' order can fail, and says where."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from conftest import ROOT
import layout


@pytest.fixture(autouse=True)
def copy_of_the_sources(own_folder):
    for layer in layout.LAYERS:
        shutil.copytree(ROOT / layer, layer)


def lint():
    return subprocess.run([sys.executable, ROOT / "scripts/layout.py", "."], capture_output=True, text=True)


def test_the_project_passes():
    done = lint()
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "file, line, cause",
    [
        ("geometry/rosy/rosy.cpp", '#include "subfield/geometry/parameterization/validity.h"', "comes after it"),
        ("geometry/subdivision/loop.h", "#  include <subfield/geometry/calculus/operators.h>", "comes after it"),
        ("geometry/mesh/metric.cpp", '#include "../repair/stitch.h"', "comes after it"),
        ("formats/hdf5/seal.cpp", '#include "subfield/report/parts/html.h"', "comes after it"),
    ],
)
def test_an_include_against_the_order_fails_with_its_line(file, line, cause):
    Path(file).write_text(line + "\n" + Path(file).read_text())
    done = lint()
    assert done.returncode == 1 and re.fullmatch(f"{file}:1: .*{cause}.*\n", done.stderr)


@pytest.mark.parametrize("file, cause", [("geometry/new/a.cpp", "no place"), ("stages/helper.cpp", "stages/support/")])
def test_a_file_out_of_place_fails(file, cause):
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).write_text("int more();\n")
    done = lint()
    assert done.returncode == 1 and done.stderr.startswith(f"{file}:1: ") and cause in done.stderr


def test_the_architecture_page_lists_the_folders_in_the_lints_order():
    assert re.findall(r"^\| `([\w/]+)/` \|", (ROOT / "docs/architecture.md").read_text(), re.MULTILINE) == layout.ORDER
