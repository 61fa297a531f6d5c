"""Jobs whose memory is mostly that of one stage or of one kind of input, for comparing estimates with peaks."""

import gzip
import json
import subprocess
from pathlib import Path

from conftest import SUBFIELD, subfield, write_config
from reference_jobs import stage
import shapes

FIELD = {"rosy": stage("nrosy", "mesh")}
INTEGRABLE = {**FIELD, "integrable": stage("curl_reduction", "rosy")}
FLOW = {"flow": stage("formula", "mesh", vector=["y", "-x", "0.1"])}


def with_operators(levels, source="mesh", **parameters):
    return {**FLOW, "operators": stage("operators", source, levels=levels, **parameters)}


def mapped(levels):
    fine = stage("subdivision", "integrable", levels=levels)
    return {**INTEGRABLE, "fine": fine, "uv": stage("parameterization", "fine")}


def advection(levels, **parameters):
    carried = stage("advection", ["flow", "operators"], initial="x", time=0.1, **parameters)
    return {**with_operators(levels), "advection": carried}


def transport(levels, **parameters):
    moved = stage("emd", "operators", source="2 + x", target="2 - y", iterations=5, **parameters)
    return {**with_operators(levels), "emd": moved}


def quads(cells, levels):
    return {
        "clean": stage("clean", "mesh"),
        "creases": stage("creases", "clean", method="lines"),
        "cage": stage("cage", "creases", faces=1000),
        "rosy": stage("nrosy", "cage", align=["quads"], cells=cells),
        "integrable": stage("curl_reduction", "rosy"),
        "grid": stage("quantization", "integrable", cells=cells),
        "fine": stage("subdivision", "grid", levels=levels),
        "uv": stage("parameterization", "fine"),
        "quads": stage("quadrangulation", ["uv", "creases"]),
        "out": stage("export", "quads", path="out.obj"),
    }


UNWRAP = {
    "coarse": stage("decimation", "mesh"),
    "field": stage("field_choice", "coarse"),
    "fine": stage("prolongation", ["field", "coarse"]),
    "uv": stage("parameterization", "fine"),
    "out": stage("export", "uv", path="out.glb"),
}


def hodge(field, levels):
    operators = stage("operators", field, levels=levels)
    return {**FIELD, **FLOW, "operators": operators, "hodge": stage("hodge", [field, "operators"])}


# By name: the input's levels of subdivision from an icosahedron; its format; and the stages.
CASES = {
    "import_small": (1, "obj", {}),
    "import_packed_obj": (7, "obj.gz", {}),
    "import_packed_ply": (7, "ply.gz", {}),
    "import_stl": (7, "stl", {}),
    "import_glb": (7, "glb", {}),
    "import_h5": (7, "h5", {}),
    "cage": (7, "ply", {"cage": stage("cage", "mesh", faces=2000)}),
    "param": (4, "obj", {"uv": stage("param", "mesh")}),
    "param_of_scan": (7, "ply", {"uv": stage("param", "mesh")}),
    "unwrap": (7, "ply", {"uv": stage("unwrap", "mesh")}),
    "atlas": (7, "ply", {"uv": stage("atlas", "mesh")}),
    "quads": (5, "obj", {"quads": stage("quads", "mesh", quads=100_000)}),
    "unwrap_steps": (7, "ply", UNWRAP),
    "quads_steps": (5, "obj", quads(20_000, 2)),
    "curl_reduction": (6, "obj", INTEGRABLE),
    "import_field": (6, "obj", {"field": stage("import_field", "mesh", path="field.rawfield")}),
    "subdivision": (3, "obj", {**mapped(5), "out": stage("export", "uv", path="out.obj")}),
    "streamlines": (3, "obj", {**mapped(4), "lines": stage("streamlines", "uv")}),
    "script": (7, "ply", {**FLOW, "own": stage("script", "flow", command=["cp", "{input}", "{output}"])}),
    "picture_of_map": (3, "obj", {**mapped(4), "out": stage("export", "uv", path="out.png")}),
    "viewer": (3, "obj", {**mapped(3), "out": stage("export", "uv", path="out.html")}),
    "reduced_viewer": (7, "ply", {"out": stage("export", "mesh", path="out.html")}),
    "report": (3, "obj", {**mapped(3), "report": stage("report", "uv")}),
    "operators": (3, "obj", with_operators(3)),
    "hodge": (3, "obj", hodge("rosy", 2)),
    "spectrum": (3, "obj", {**with_operators(1), "spectrum": stage("spectrum", "operators", count=20)}),
    "design": (5, "obj", {**with_operators(1), "design": stage("design", "operators", constraints="vectors.txt")}),
    "convergence": (2, "obj", {**FLOW, "convergence": stage("convergence", "flow", levels=3)}),
    "emd": (3, "obj", transport(3)),
    "advection": (3, "obj", advection(3)),
}

# These take far more than their faces tell.
BEYOND_THE_ESTIMATE = {
    "many_vectors": (2, "obj", {**mapped(5), "rosy": stage("nrosy", "mesh", n=48)}),
    "poisson": (3, "obj", {**mapped(4), "uv": stage("parameterization", "fine", method="poisson")}),
    "catmull_clark": (3, "obj", {**mapped(4), "fine": {**mapped(4)["fine"], "scheme": "catmull-clark"}}),
    "many_steps": (2, "obj", advection(3, steps=20_000)),
}


def prepare(levels, extension, stages):
    """Writes the inputs and the config, whose name it returns."""
    mesh = shapes.noisy(shapes.blob(levels), 0.1, 1).save(Path("input.obj"), digits=7)
    unpacked = extension.removesuffix(".gz")
    if unpacked != "obj":
        subfield("convert", mesh, f"input.{unpacked}")
    if extension != unpacked:
        Path(f"input.{extension}").write_bytes(gzip.compress(Path(f"input.{unpacked}").read_bytes(), 1))
    Path("vectors.txt").write_text("0 1 1 0\n30 0 1 1\n")
    if any(keys["type"] == "import_field" for keys in stages.values()):
        written = {**FIELD, "out": stage("export", "rosy", path="../../field.rawfield")}
        subfield("run", write_config(written, [mesh], 'output = "before"'))
    return write_config(stages, [f"input.{extension}"])


def estimate_and_peak(config):
    """In MB. The peak is that of the worker, with the threads that the estimate comes with."""
    (job,) = json.loads(subfield("jobs", config).stdout)["jobs"]
    command = ["time", "--format=%M", "--output=peak", SUBFIELD, "run", config, "--threads", str(job["threads"])]
    subprocess.run(command, capture_output=True, check=True)
    return job["memory_mb"], int(Path("peak").read_text()) * 1024 / 1e6
