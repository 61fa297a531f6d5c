"""What the tests of the Python package share. They compare it with the command."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS))
sys.path.append(str(TESTS.parent / "build" / "python"))  # Unless PYTHONPATH has another build.
from cli.conftest import MAIN_JOB, ROOT, assert_valid_map, own_folder, read, some, write_config  # noqa: E402, F401
from cli.conftest import subfield as command  # noqa: E402, F401
import shapes  # noqa: E402
import subfield  # noqa: E402

ENVIRONMENT = {**os.environ, "PYTHONPATH": f"{Path(subfield.__file__).parents[1]}:{ROOT / 'scripts'}"}


@pytest.fixture
def blob():
    return subfield.Mesh(*shapes.blob(2))


def start_script(code):
    """In an interpreter of its own, which has imported nothing."""
    words = [sys.executable, "-B", "-c", textwrap.dedent(code)]
    return subprocess.Popen(words, env=ENVIRONMENT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def run_script(code):
    with start_script(code) as process:
        try:
            output, errors = process.communicate(timeout=240)
        finally:
            process.kill()
    assert process.returncode == 0 and not errors, errors
    return output
