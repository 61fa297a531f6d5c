"""What a PNG shows, by its pixels."""

from pathlib import Path

import h5py
import numpy as np
from PIL import Image

from conftest import subfield, write_config
import parts
import shapes

SEAM, BEYOND_SCALE, ALARM = (0x9A, 0x34, 0x12), (0xFF, 0x9D, 0x3B), (0xFF, 0x00, 0x44)
LEGEND = 1030  # The column at which it starts.


def picture(source, *options):
    subfield("convert", source, "picture.png", *options)
    return np.asarray(Image.open("picture.png"), dtype=int)


def count_of(pixels, colour):
    return (pixels == colour).all(axis=2).sum()


def test_a_picture_is_framed_and_anti_aliased():
    subfield("param", shapes.plate(4, 4).save(Path("in.obj")), "-o", "out.png")
    pixels = np.asarray(Image.open("out.png"))
    rows, columns = np.nonzero((pixels < 255).any(axis=2))
    assert (
        pixels.shape == (900, 1200, 3)
        and (rows.min(), rows.max()) == (40, 859)
        and columns.min() + columns.max() == 1199
    )
    assert len(np.unique(pixels.reshape(-1, 3), axis=0)) > 5  # A flat checkerboard has three colours without blending.


def test_tiles_and_threads_leave_no_trace():
    shapes.noisy(shapes.plate(37, 23), 0.2, 1).moved((1, 1, 0)).save(Path("in.obj"))
    config = write_config({"out": {"type": "export", "input": "mesh", "path": "a.png", "width": 1999}})
    for threads in 1, 2:
        subfield("run", config, "--threads", threads, "--set", f"output={threads}")
    assert Path("1/in/a.png").read_bytes() == Path("2/in/a.png").read_bytes()
    image = Image.open("1/in/a.png")
    assert image.size == (1999, 1499) and len(image.crop((500, 400, 1500, 1100)).getcolors()) == 1


def test_a_colour_bar_has_a_tip_only_if_it_clips():
    subfield("param", shapes.blob(2).save(Path("blob.obj")), "-o", "spikes.h5")
    subfield("param", shapes.plate(4, 4).save(Path("plate.obj")), "-o", "even.h5")
    assert count_of(picture("spikes.h5", "--show", "distortion")[:, LEGEND:], BEYOND_SCALE) > 100
    even = picture("even.h5", "--show", "distortion")
    assert count_of(even, BEYOND_SCALE) == 0
    assert len(np.unique(even[100:800, 200:850].reshape(-1, 3), axis=0)) == 1  # Rounding errors fill no bar.


def test_marks_on_the_far_side_of_a_thin_wall_do_not_show_through():
    sheet = shapes.thickened(shapes.plate(8, 8), 1e-4)
    behind = np.flatnonzero(sheet.vertices[:, 2] == sheet.vertices[:, 2].min())
    inner = [v for v in behind if (abs(sheet.vertices[v, :2] - sheet.vertices[:, :2].mean(axis=0)) < 0.3).all()]
    edges = [face[:2] for face in sheet.faces if set(face[:2]) <= set(inner)]
    np.savetxt("creases.txt", edges, "%d")
    sheet.save(Path("in.obj"))
    stages = {"creases": {"type": "creases", "input": "mesh", "path": "creases.txt"}}
    for side, azimuth in ("front", 0), ("back", 180):
        stages[side] = {"type": "export", "input": "creases", "path": f"{side}.png", "azimuth": azimuth}
    subfield("run", write_config(stages))
    front, back = (np.asarray(Image.open(f"out/in/{side}.png"))[:, :LEGEND].max(axis=2) for side in ("front", "back"))
    assert (front < 50).sum() == 0 and (back < 50).sum() > 500


def test_the_flat_faces_of_a_part_are_shaded_flat_without_creases():
    pixels = picture(parts.gear(12).save(Path("in.obj")))
    surface = pixels[(pixels < 255).any(axis=2)]
    assert np.unique(surface, axis=0, return_counts=True)[1].max() > 0.7 * len(surface)


def test_a_flipped_face_shows_on_the_checkerboard_and_in_the_legend():
    subfield("param", shapes.plate(4, 4).save(Path("in.obj")), "-o", "map.h5", "--levels", 0)
    assert count_of(picture("map.h5"), ALARM) == 0
    with h5py.File("map.h5", "r+") as file:
        file["parameterization/uv"][9] = file["parameterization/uv"][9][::-1]
    pixels = picture("map.h5")
    red, green, _ = pixels[:, :LEGEND].transpose(2, 0, 1)
    assert ((red > 200) & (green == 0)).sum() > 10_000 and count_of(pixels[:, LEGEND:], ALARM) > 100
    assert count_of(pixels[:, LEGEND:], SEAM) > 0  # The face is cut loose from its neighbours.


def test_convert_takes_a_width_and_a_view():
    plate = shapes.plate(4, 4).moved((1, 1, 0)).save(Path("in.obj"))
    front, slanted = (picture(plate, "--width", 400, *view) for view in ([], ["--elevation", -60]))
    assert front.shape == (300, 400, 3) and (slanted < 255).sum() != (front < 255).sum()
    assert "width" in subfield("convert", plate, "out.png", "--width", 7000, status=2).stderr
