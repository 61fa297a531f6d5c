"""The viewer, as a user has it: in a browser, with a mouse."""

import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from selenium.webdriver.common.keys import Keys

from browser import NO_WEBGL, Browser
from conftest import MAIN_JOB, read, some, subfield, write_config
from textured import bake, each_job, save_textured
import parts
import shapes

MARKUP = "<img src=x onerror=document.title='hacked'><!--<script>&\"{0}"


@pytest.fixture(scope="module")
def chromium():
    with Browser() as started:
        yield started


@pytest.fixture
def browser(chromium):
    yield chromium
    assert chromium.errors() == []


def page_of(command, mesh, *options):
    """Writes the result as out.h5 and as out.html."""
    for output in "out.h5", "out.html":
        subfield(command, mesh.save(Path("in.obj")), "-o", output, *options)
    return "out.html"


def covered(pixels):
    return (pixels < 250).any(axis=2)


def changed(before, after):
    return (abs(before - after).max(axis=2) > 20).sum()


def centre_of(pixels):
    return np.argwhere(covered(pixels)).mean(axis=0)[::-1]


def shown_values(browser):
    title, *rows = browser.text("#inspector").splitlines()
    values = {name: numbers for name, numbers in (re.match(r"(\D+(?: \d)?) (-?\d.*)", row).groups() for row in rows)}
    return title, {name: np.array(numbers.split(", "), dtype=float) for name, numbers in values.items()}


def test_it_opens_with_the_streamlines_which_can_be_hidden(browser):
    stages = {"rosy": MAIN_JOB["rosy"], "lines": {"type": "streamlines", "input": "rosy"}}
    subfield("run", write_config(stages, [shapes.blob(2).save(Path("in.obj"))]))
    subfield("convert", "out/in/lines.h5", "out.html")
    shown = browser.open("out.html").pixels()
    browser.toggle("streamlines")
    assert changed(shown, browser.pixels()) > 0.1 * covered(shown).sum()


def test_it_draws_turns_zooms_and_pans(browser):
    start = browser.open(page_of("param", shapes.amphora(), "--levels", 1)).pixels()
    assert "Valid: the map is locally injective." in browser.text() and "distortion_mean" in browser.text("#figures")
    assert not browser.find("#still").is_displayed() and 0.1 < covered(start).mean() < 0.8
    assert 0.3 < (start[..., 2] > start[..., 0] + 30).sum() / covered(start).sum() < 0.7  # The blue squares.

    browser.drag((0, 0), (150, 60))
    assert changed(start, browser.pixels()) > 0.5 * covered(start).sum()
    browser.find("#reset").click()
    assert changed(start, browser.pixels()) < 100
    browser.drag((0, 0), (80, 0), Keys.SHIFT)
    assert np.allclose(centre_of(browser.pixels()) - centre_of(start), (80, 0), atol=2)
    browser.scroll(3)
    assert covered(browser.pixels()).sum() > 1.3 * covered(start).sum()


def test_each_layer_changes_the_picture(browser):
    browser.open(page_of("quads", parts.flange(), "--quads", 1500, "--symmetry", "off"))
    layers = browser.layers()
    assert [name for name, is_on in layers.items() if is_on] == ["quads", "irregular vertices"]
    assert set(layers) >= {"checkerboard", "seams", "glyphs", "singularities", "creases", "edges"}
    assert "valence" in browser.text("#legend") and "Valid: the quads" in browser.text()
    before = browser.pixels()
    for name in ["irregular vertices", "quads", "checkerboard", "creases", "seams", "singularities", "glyphs", "edges"]:
        browser.toggle(name)
        after = browser.pixels()
        assert changed(before, after) > 100, name
        before = after
    assert re.search(r"index\n\+1/4 \(\d+\)\n-1/4", browser.text("#legend"))
    browser.choose("#scalar", "distortion")
    assert changed(before, browser.pixels()) > 10_000 and not browser.layers()["checkerboard"]
    assert re.search(r"distortion\nmax \d", browser.text("#legend"))
    before = browser.pixels()
    browser.choose("#scalar", "patch")
    assert changed(before, browser.pixels()) > 10_000 and browser.layers()["quads"]


def test_a_click_shows_the_face_and_its_stored_values(browser):
    browser.open(page_of("param", shapes.blob(1).moved(1e-3, (5, 6, 7)), "--levels", 1, "--no-fit")).click((30, -20))
    title, values = shown_values(browser)
    face = int(title.removeprefix("face "))
    corners = read("out.h5", "mesh/vertices")[read("out.h5", "mesh/faces")[face]]
    weights = np.linalg.lstsq((corners[1:] - corners[0]).T, values["position"] - corners[0], rcond=None)[0]
    weights = np.array([1 - weights.sum(), *weights])
    assert (weights > -0.01).all()
    assert np.allclose(values["uv"], weights @ read("out.h5", "parameterization/uv")[face], atol=1e-5)
    assert np.allclose([values[f"field {k}"] for k in range(4)], read("out.h5", "field/vectors")[face], atol=6e-3)
    browser.click((-400, -300))
    assert not browser.find("#inspector").is_displayed()


def test_one_click_goes_to_the_worst_face_which_is_flipped_here(browser):
    page_of("param", shapes.blob(2), "--levels", 1)
    with h5py.File("out.h5", "r+") as file:
        file["parameterization/uv"][777] = file["parameterization/uv"][777][::-1]
    subfield("convert", "out.h5", "out.html")
    browser.open("out.html").find("#worst").click()
    assert browser.text("#inspector").startswith("face 777\nflipped") and "flipped" in browser.text("#legend")
    pixels = browser.pixels()
    red, green, _ = pixels[pixels.shape[0] // 2, pixels.shape[1] // 2]
    assert red > 150 and green < 10
    assert "Not valid" in browser.text(".verdict")


@pytest.mark.parametrize("command", [["param", "--levels", 0], ["unwrap"]])
def test_a_drawn_direction_steers_the_next_run(browser, command):
    plate = shapes.plate(12, 12).moved(40, (1000, -2000, 5))
    browser.open(page_of(command[0], plate, *command[1:])).find("#draw").click()
    browser.drag((-200, 100), (0, 90))
    browser.find("#undo").click()
    before = browser.pixels()
    browser.drag((10, 20), (120, -60))
    assert 100 < changed(before, browser.pixels()) < 3000  # An arrow, and no turn.
    saved = browser.download("#save", "*.constraints")
    (row,) = np.loadtxt(saved, ndmin=2)
    assert saved.name == "in.constraints" and np.allclose(row[3:], np.array([2, 1, 0]) / 5**0.5, atol=0.01)

    subfield(command[0], "in.obj", "-o", "steered.h5", "--constraints", saved, *command[1:])
    face = np.linalg.norm(plate.barycentres() - row[:3], axis=1).argmin()

    def largest_cosine(file):
        vectors = read(file, "field/vectors")[face]
        return (vectors @ row[3:] / np.linalg.norm(vectors, axis=1)).max()

    assert largest_cosine("out.h5") < 0.99 and largest_cosine("steered.h5") > 0.9999


def test_a_name_full_of_markup_stays_text_and_the_page_loads_nothing(browser):
    subfield("convert", shapes.torus(12, 9).save(Path(MARKUP + ".obj")), "out.html")
    assert covered(browser.open("out.html").pixels()).any() and list(browser.layers()) == ["edges"]
    assert browser.driver.title == browser.text("h1") == MARKUP + ".obj"
    assert browser.driver.execute_script("return performance.getEntriesByType('resource').length") == 0
    sources = re.findall(r' (?:src|href)="([^"]*)"', Path("out.html").read_text())
    assert all(source.startswith("data:") for source in some(sources))


def test_without_webgl_it_shows_the_still_picture():
    with Browser(NO_WEBGL) as browser:
        browser.open(page_of("unwrap", shapes.blob(2)))
        assert browser.find("#still img").get_property("naturalWidth") == 960 and browser.find("#still").is_displayed()
        assert "Valid" in browser.text() and "WebGL" in browser.text() and not browser.find("#controls").is_displayed()
        assert browser.errors() == []


@pytest.mark.parametrize("n", [4, 7, 24])
def test_a_page_of_134_000_faces_is_whole_and_below_10_mb(n):
    subfield("param", shapes.torus(35, 30).save(Path("in.obj")), "-o", "out.html", "--n", n, status=(0, 3))
    page = Path("out.html").read_text()
    assert "in 134400 faces" in page and "is reduced" not in page and Path("out.html").stat().st_size < 10e6


def test_many_layers_of_vectors_share_the_room_of_a_page():
    subfield("convert", shapes.blob(6).save(Path("in.obj")), "many.h5")
    with h5py.File("many.h5", "r+") as file:
        for kind in "exact", "coexact":
            file[f"spectrum/{kind}/fields"] = np.ones((12, len(file["mesh/faces"]), 3))
    subfield("convert", "many.h5", "out.html")
    assert Path("out.html").stat().st_size < 10e6 and "There is no room for" in Path("out.html").read_text()


@pytest.mark.parametrize("command, levels", [(["param", "--levels", 4], 3), (["unwrap"], 7)])
def test_a_larger_result_is_reduced_and_keeps_its_numbers(browser, command, levels):
    browser.open(page_of(command[0], shapes.blob(levels), *command[1:]))
    assert Path("out.html").stat().st_size < 10e6 and "reduced for viewing, from 327680 faces" in browser.text()
    browser.click((50, 50))
    title, values = shown_values(browser)
    face = int(title.removeprefix("face "))
    corners = read("out.h5", "mesh/vertices")[read("out.h5", "mesh/faces")[face]]
    assert np.linalg.norm(corners.mean(axis=0) - values["position"]) < 0.03
    assert np.linalg.norm(read("out.h5", "parameterization/uv")[face].mean(axis=0) - values["uv"]) < 0.05
    browser.find("#worst").click()
    assert shown_values(browser)[1]["distortion"] == pytest.approx(read("out.h5", "metrics/distortion_max"), rel=1e-3)


def test_the_report_links_to_the_page_of_an_export_or_else_to_its_own(browser):
    shapes.blob(1).save(Path("in.obj"))
    stages = {
        **MAIN_JOB,
        "page": {"type": "export", "input": "uv", "path": "a #b/view.html", "show": "distortion"},
        "plain": {"type": "report", "input": "uv"},
        "after": {"type": "report", "input": "page"},
    }
    subfield("run", write_config(stages))
    for report, legend in ("plain", "seams"), ("after", "distortion"):
        browser.open(f"out/in/{report}.html").find("a").click()
        assert legend in browser.text("#legend") and covered(browser.pixels()).any()
    assert not Path("out/in/after.viewer.html").exists()


@each_job
def test_it_shows_the_textured_model_and_its_atlas(browser, job):
    def magenta(pixels):
        return (pixels[..., ::2].min(axis=2) > 3 * pixels[..., 1]).sum() / covered(pixels).sum()

    bake(job, save_textured(shapes.blob(3), paint=[[[220, 20, 200]]]), "out.html", size=128)
    assert magenta(browser.open("out.html").pixels()) > 0.9 and browser.layers()["texture"]
    assert browser.find("#atlas").is_displayed() and "texture_efficiency" in browser.text("#figures")
    browser.toggle("texture")
    assert magenta(browser.pixels()) < 0.01


def test_many_quads_are_shown_before_their_texture(browser):
    subfield("quads", shapes.blob(4).save(Path("in.obj")), "--quads", 130_000, "-o", "out.html")
    assert Path("out.html").stat().st_size < 10e6 and browser.open("out.html").layers()["quads"]
    assert "texture" not in browser.layers() and "no room for the texture" in browser.text()
