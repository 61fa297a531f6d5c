import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import unquote

from browser import QUIET
from conftest import MAIN_JOB, some, subfield, write_config
import shapes

MARKUP = "<img src=x onerror=document.title='hacked'>&\"#?"


def in_chromium(page):
    """The page's DOM after its scripts have run."""
    profile = f"--user-data-dir={Path('profile').absolute()}"
    command = [shutil.which("chromium"), *QUIET, "--disable-gpu", profile, "--dump-dom", page.absolute().as_uri()]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


def test_report_and_index_show_markup_as_text_and_need_no_network():
    shapes.blob(1).save(Path(MARKUP + ".obj"))
    shapes.torus(12, 9).save(Path("a.obj"))
    Path("broken.obj").write_text("<b>")
    subfield("run", write_config({**MAIN_JOB, "report": {"type": "report", "input": "uv"}}), status=1)

    report = in_chromium(Path("out", MARKUP, "report.html"))
    assert "<h1>&lt;img src=x" in report and "<title>hacked" not in report
    sources = some(re.findall(r'(?:src|href)="([^"]*)"', report))
    assert [source for source in sources if not source.startswith("data:")] == ["report.viewer.html"]
    assert (
        report.index("Valid:") < report.index("<img alt") < report.index("<svg") < report.index("distortion histogram")
    )

    index = Path("out/index.html")
    links = re.findall(r'(?:src|href)="(?!data:)([^"]*)"', index.read_text())
    assert len(links) == 6 and all(Path("out", unquote(link)).exists() for link in links)
    click = "<script>[...document.querySelectorAll('th')].find(th => th.textContent == 'faces').click()</script>"
    for clicks, order in [(1, ["1280", "3456"]), (2, ["3456", "1280"])]:
        Path("out/clicked.html").write_text(index.read_text() + click * clicks)
        page = in_chromium(Path("out/clicked.html"))
        assert re.findall(r'data-value="(1280|3456)"', page) == order
        assert "&lt;b&gt;" in page and "<title>hacked" not in page
