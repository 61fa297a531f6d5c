"""The manual's page on Python, and a result in a notebook."""

import re
import shutil
from pathlib import Path

import pytest

from conftest import ROOT, run_script, some
from cli.browser import Browser
import subfield

PAGE = (ROOT / "docs/python.md").read_text()


@pytest.mark.parametrize("name", ["README.md", "docs/python.md"])
def test_the_snippets_run_one_after_the_other(name):
    shutil.copytree(ROOT / "configs", "configs", ignore=shutil.ignore_patterns("out"))
    shutil.copy("configs/meshes/blob.obj", "your_mesh.obj")
    page = (ROOT / name).read_text()
    run_script("\n".join(some(re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL))))


def test_the_page_names_all_that_is_public():
    assert [name for name in subfield.__all__ if not re.search(rf"[`.]{name}\b", PAGE)] == []


def test_a_notebook_shows_the_viewer_in_a_frame(blob):
    Path("notebook.html").write_text(subfield.unwrap(blob)._repr_html_() + "<p id=after>the next cell</p>")
    with Browser() as browser:
        assert browser.open("notebook.html").text() == "the next cell"
        browser.driver.switch_to.frame(0)
        assert "Valid" in browser.text() and (browser.pixels() < 200).mean() > 0.1
        assert browser.errors() == []
