"""The manual says what the product does."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from conftest import ROOT, SUBFIELD, some, subfield

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def test_the_stage_reference_is_current():
    assert (ROOT / "docs/stages.md").read_text() == subfield(
        "stages", "--markdown"
    ).stdout, "run: subfield stages --markdown > docs/stages.md"


@pytest.mark.parametrize(
    "name", ["README.md", *(f"docs/{page}.md" for page in ("tutorial", "fit", "unwrap", "quads", "viewer", "hdf5"))]
)
def test_the_commands_and_snippets_of_a_page_run(name):
    shutil.copytree(ROOT / "configs", "configs", ignore=shutil.ignore_patterns("out"))
    os.symlink(Path(SUBFIELD).parent, "build")
    shutil.copy("configs/meshes/blob.obj", "your_mesh.obj")
    runnable = [(language, code) for language, code in blocks(ROOT / name) if language in ("sh", "python", "toml")]
    assert runnable
    for language, code in runnable:
        if language == "toml":
            Path(code.split()[1]).write_text(code)  # Its first line is a comment with its name.
        elif not code.startswith("scripts/"):  # Those build the project and run these tests; .ci/run runs them.
            subprocess.run(
                [sys.executable, "-c", code] if language == "python" else ["bash", "-e", "-c", code], check=True
            )


def test_the_cpp_of_the_manual_is_from_the_compiled_examples():
    examples = "".join("".join(path.read_text().split()) for path in (ROOT / "examples").glob("*.cpp"))
    pages = (ROOT / "README.md", ROOT / "docs/library.md")
    for code in some(code for page in pages for language, code in blocks(page) if language == "cpp"):
        assert "".join(code.split()) in examples


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
    assert all(f"({page.relative_to(ROOT)})" in PAGES[0].read_text() for page in PAGES[1:])


def test_every_command_has_help_a_manual_entry_and_completion():
    names = re.findall(r"^  (\w+)  ", subfield("--help").stdout, re.MULTILINE)
    assert {"param", "run", "convert", "info", "check", "stages", "init", "graph", "summary"} <= set(names)
    for name in names:
        assert subfield(name, "--help").stdout.startswith(f"Usage: subfield {name}")
        assert f"subfield {name}" in subfield("manual", "man").stdout
    script = (
        subfield("manual", "bash").stdout
        + 'COMP_WORDS=(subfield param --le) COMP_CWORD=2; _subfield; echo "${COMPREPLY[@]}"'
    )
    assert subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout == "--levels\n"
