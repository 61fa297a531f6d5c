"""Small jobs that between them run every stage type, and whose results tests/stored/fingerprints.json records.

A raised version changes the keys of all later stages too, and would hide a change in one of those. So where a stage
can take an imported field, one case gives it that, with no other stage between.
"""

from pathlib import Path

import numpy as np

from conftest import subfield, write_config
import cages
import parts
import shapes


def stage(kind, inputs, **parameters):
    return {"type": kind, "input": inputs, **parameters}


def save(mesh, name):
    """With so few digits that the file, and so every key, is the same on every machine."""
    return shapes.Mesh(mesh.vertices.round(5) + 0.0, mesh.faces).save(Path(name), digits=7)


def save_frame_field(mesh, name):
    """Four vectors per face that are not symmetric and have curl."""
    corners = mesh.vertices[mesh.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    first = np.cross(normals, [0.3, 0.2, 1] + 0.3 * mesh.barycentres())
    second = np.cross(normals, first) + 0.2 * first
    rows = np.hstack([first, second, -0.9 * first, -second]).round(5) + 0.0
    np.savetxt(name, rows, "%.5f", header=f"4 {len(rows)}", comments="")


def main_job():
    exports = ["obj", "off", "ply", "stl", "vtu", "xdmf", "rawfield", "rosy", "matching", "sings"]
    return shapes.noisy(shapes.blob(2), 0.25, 1), {
        "rosy": stage("nrosy", "mesh"),
        "integrable": stage("curl_reduction", "rosy"),
        "fine": stage("subdivision", "integrable", levels=2),
        "uv": stage("parameterization", "fine"),
        "coarse_uv": stage("parameterization", "integrable"),
        "report": stage("report", "coarse_uv"),
        "png": stage("export", "coarse_uv", path="out.png", width=160),
        **{f"as_{kind}": stage("export", "coarse_uv", path=f"out.{kind}") for kind in exports},
    }


def steering():
    Path("constraints.txt").write_text("3 1 0 0.2\n40 0 1 1 2\n")
    Path("singularities.txt").write_text("")
    return shapes.noisy(shapes.thickened(shapes.perforated_plate(1), 0.3), 0.1, 2), {
        "aligned": stage("nrosy", "mesh", n=3, align=["features", "curvature"], constraints="constraints.txt"),
        "regular": stage("nrosy", "mesh", n=6, singularities="singularities.txt"),
        "lines": stage("nrosy", "mesh", n=2, constraints="constraints.txt"),
        "integrable": stage("curl_reduction", "aligned"),
        "projected": stage("curl_reduction", "lines"),
    }


def contradictions():
    """A hard constraint on every face, so that locks are eased and singularities move."""
    rows = [f"{f} {f * 7 % 11 - 5} {f * 5 % 13 - 6} {f % 3 + 1}" for f in range(80)]
    Path("everywhere.txt").write_text("\n".join(rows))
    return shapes.noisy(shapes.blob(1), 0.3, 3), {
        "rosy": stage("nrosy", "mesh", constraints="everywhere.txt"),
        "integrable": stage("curl_reduction", "rosy"),
    }


def imported_field():
    whole = shapes.noisy(shapes.blob(1), 0.05, 3)
    mesh = whole.keeping(whole.barycentres()[:, 2] < 0.5)
    save_frame_field(mesh, "frames.rawfield")
    return mesh, {
        "field": stage("import_field", "mesh", path="frames.rawfield"),
        "by_curl": stage("import_field", "mesh", path="frames.rawfield", matching="curl"),
        "exact": stage("curl_reduction", "field"),
        "polycurl": stage("curl_reduction", "field", method="polycurl", iterations=12),
        "fine": stage("subdivision", "field", levels=1, store_operators=True),
        "uv": stage("parameterization", "field", store_operators=True),
        "convergence": stage("convergence", "field", levels=2),
        "lines": stage("streamlines", "field", spacing=0.1),
        "own": stage("script", "field", command=["cp", "{input}", "{output}"]),
        "png": stage("export", "field", path="out.png", width=160),
        "mtx": stage("export", "field", path="out.mtx"),
    }


def calculus():
    Path("vectors.txt").write_text("0 1 1 0\n30 0 1 1 5\n")
    return shapes.noisy(shapes.torus(10, 6), 0.1, 4), {
        "field": stage("formula", "mesh", vector=["y * z", "sin(x)", "x + z"]),
        "operators": stage("operators", "field", levels=1, store_fine=True),
        "hodge": stage("hodge", ["field", "operators"]),
        "spectrum": stage("spectrum", "operators", count=3),
        "design": stage("design", "operators", constraints="vectors.txt"),
        "emd": stage("emd", "operators", source="2 + x", target="2 - y"),
        "advection": stage("advection", ["field", "operators"], initial="x * y", time=0.2, steps=2),
    }


def untidy():
    """Loose triangles, some of them turned over and one repeated."""
    mesh = shapes.noisy(shapes.blob(1), 0.05, 5)
    faces = np.arange(mesh.faces.size).reshape(-1, 3)
    faces[::7] = faces[::7, ::-1]
    return shapes.Mesh(mesh.vertices[mesh.faces.ravel()], np.vstack([faces, faces[:1]])), {}


def scan():
    with_speck = shapes.union([shapes.noisy(shapes.blob(3), 0.05, 6), shapes.tetrahedron().moved(0.01, (2, 0, 0))])
    return with_speck, {"clean": stage("clean", "mesh"), "cage": stage("cage", "clean", faces=120)}


def part():
    """A tapered recess, whose walls need pairs of cones."""
    return parts.pocket(), {
        "by_angle": stage("creases", "mesh", angle=70, corner_angle=50),
        "lines": stage("creases", "mesh", method="lines"),
        "rosy": stage("nrosy", "lines", align=["auto"]),
        "integrable": stage("curl_reduction", "rosy", distortion_goal=1.2),
        "fine": stage("subdivision", "integrable", levels=2),
        "uv": stage("parameterization", "fine"),
    }


def quads():
    return shapes.noisy(shapes.blob(2), 0.1, 7), {
        "rosy": stage("nrosy", "mesh", align=["quads"], cells=150, size="3 + z"),
        "integrable": stage("curl_reduction", "rosy"),
        "grid": stage("quantization", "integrable", cells=150),
        "fine": stage("subdivision", "grid", levels=1),
        "uv": stage("parameterization", "fine"),
        "quads": stage("quadrangulation", "uv", relax=False),
        "as_obj": stage("export", "quads", path="out.obj"),
    }


def unwrap():
    whole = shapes.noisy(shapes.blob(2), 0.1, 8)
    return whole.keeping(whole.barycentres()[:, 2] < 0.7), {
        "coarse": stage("decimation", "mesh", faces=100),
        "field": stage("field_choice", "coarse"),
        "fine": stage("prolongation", ["field", "coarse"]),
        "uv": stage("parameterization", "fine"),
        "as_obj": stage("export", "uv", path="out.obj"),
    }


def jobs():
    return shapes.noisy(shapes.blob(2), 0.1, 9), {
        "param": stage("param", "mesh", levels=1),
        "unwrap": stage("unwrap", "mesh"),
        "atlas": stage("atlas", "mesh", texture_size=128, bake=["occlusion"]),
        "quads": stage("quads", "mesh", quads=150, texture_size=128),
    }


def polygons():
    return cages.vase("polygons.obj"), {
        "rosy": stage("nrosy", "mesh"),
        "integrable": stage("curl_reduction", "rosy"),
        "fine": stage("subdivision", "integrable", levels=2, scheme="catmull-clark"),
        "param": stage("param", "mesh", levels=2),
        "two_vectors": stage("param", "mesh", levels=1, n=2),
    }


def run_all():
    """Runs the jobs in the current folder, and gives each stage's file by "job/stage"."""
    files = {}
    cases = (main_job, steering, contradictions, imported_field, calculus, untidy, scan, part, quads, unwrap, jobs)
    for job in (*cases, polygons):
        mesh, stages = job()
        subfield("run", write_config(stages, [mesh if isinstance(mesh, Path) else save(mesh, f"{job.__name__}.obj")]))
        files |= {f"{job.__name__}/{name}": Path("out", job.__name__, f"{name}.h5") for name in ["mesh", *stages]}
    return files
