"""The manual says what the product does."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from conftest import ROOT, SUBFIELD, some, subfield

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def test_the_stage_reference_is_current():
    assert (ROOT / "docs/stages.md").read_text() == subfield(
        "stages", "--markdown"
    ).stdout, "run: subfield stages --markdown > docs/stages.md"


# tests/python/ runs the Python of the README and of python.md, as that needs the package.
@pytest.mark.parametrize(
    "name", some(str(page.relative_to(ROOT)) for page in PAGES if any(language == "sh" for language, _ in blocks(page)))
)
def test_the_commands_and_snippets_of_a_page_run(name):
    shutil.copytree(ROOT / "configs", "configs", ignore=shutil.ignore_patterns("out"))
    os.symlink(Path(SUBFIELD).parent, "build")
    shutil.copy("configs/meshes/blob.obj", "your_mesh.obj")
    for language, code in blocks(ROOT / name):
        if language == "toml":
            Path(code.split()[1]).write_text(code)  # Its first line is a comment with its name.
        elif language == "python" and "import subfield" not in code:
            subprocess.run([sys.executable, "-c", code], check=True)
        elif language == "sh" and not code.startswith("scripts/"):  # Those run these tests; .ci/run runs them.
            subprocess.run(["bash", "-e", "-c", code], check=True)


def test_the_cpp_of_the_manual_is_from_the_compiled_examples():
    examples = "".join("".join(path.read_text().split()) for path in (ROOT / "examples").glob("*.cpp"))
    pages = (ROOT / "README.md", ROOT / "docs/library.md")
    for code in some(code for page in pages for language, code in blocks(page) if language == "cpp"):
        assert "".join(code.split()) in examples


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for target, anchor in re.findall(r'(?:(?<!\[)\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)', page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            assert not anchor or anchor in anchors(linked), f"{page.name}: {target}#{anchor}"
    assert all(f"({page.relative_to(ROOT)})" in PAGES[0].read_text() for page in PAGES[1:])


@pytest.mark.parametrize("job", ["param", "unwrap", "atlas", "quads"])
def test_the_page_of_a_job_has_its_options_and_only_warnings_that_exist(job):
    page = (ROOT / "docs" / f"{job}.md").read_text()
    common = {"--output", "--weld", "--assets", "--threads", "--quiet", "--help", *(["--n"] if job == "quads" else [])}
    for option in some(set(re.findall(r"--[\w-]+", subfield(job, "--help").stdout)) - common):
        assert f"`{option}" in page, option

    sources = (ROOT / "geometry/jobs").glob("*.cpp")
    messages = re.sub(r'"\s+"', "", "".join(path.read_text() for path in sources))
    table = page.split("## Warnings")[1].split("\n## ")[0]
    for cell in some(re.findall(r"^\| (`.*?`) \|", table, re.MULTILINE)):
        for phrase in re.findall(r"`(.*?)`", cell):
            assert phrase in messages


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
