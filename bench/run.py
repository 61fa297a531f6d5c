"""The figures of docs/performance.md and docs/peers.md, as Markdown. Use it through scripts/bench."""

import argparse
import json
import math
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.figure

import shapes
from batches import batches
from atlas import atlases
from cad import cad_parts
from fit import fit_meshes, time_cages
from harness import ROOT, SUBFIELD, Cost, cost, metrics, row, run, table, write_config
from imports import time_imports
from jobs import time_jobs
from operators import operators
from pictures import time_pictures
from quads import quad_meshes
from unwrap import unwrap_meshes
from wild import wild

# Directional 1.7.0 on the job of `param`, measured separately: total seconds, PolyCurl's seconds, its largest jump.
DIRECTIONAL = {
    "bunny1k.obj": (61, 12.0, 3.7e-5),
    "rocker-arm1250.off": (43, 7.5, 9.3e-5),
    "cheburashka-subdivision.off": (125, 16.2, 2.2e-3),
    "decimated-knight.off": (64, 4.0, 1.9e-4),
}


def micro(pattern: str, *options: str) -> dict[str, dict[str, Any]]:
    """The C++ benchmarks that match, by name, with "seconds" added; of repeated ones, the median."""
    report = json.loads(
        run(ROOT / "build" / "subfield_bench", f"--benchmark_filter={pattern}", "--benchmark_format=json", *options)
    )
    return {
        "/".join(entry["run_name"].split("/")[:2]): {**entry, "seconds": entry["real_time"] / 1e9}
        for entry in report["benchmarks"]
        if entry.get("aggregate_name", "median") == "median"
    }


def cage_of(faces: int, work: Path) -> Path:
    """An irregular mesh of the project's own."""
    dense = shapes.blob(5).save(work / "dense.obj")
    run(
        SUBFIELD,
        "run",
        write_config(work / "cage", [dense], {"cage": {"type": "cage", "input": "mesh", "faces": faces}}),
    )
    run(SUBFIELD, "convert", work / "cage/out/dense/cage.h5", work / f"cage{faces}.obj")
    return work / f"cage{faces}.obj"


def bunny_or_stand_in(work: Path, data: Path) -> Path:
    return data / "bunny1k.obj" if (data / "bunny1k.obj").exists() else cage_of(2090, work)


def main_job(work: Path, data: Path) -> None:
    table(
        "`param`", "mesh", "seconds", "MB", "Directional's time over ours", "mean distortion", "worst distortion"
    )
    out = work / "out.h5"
    for mesh in [data / name for name in DIRECTIONAL if (data / name).exists()] or [cage_of(2090, work)]:
        spent = cost(SUBFIELD, "param", mesh, "-o", out, output=out, repeats=15)
        figures = metrics(out)
        row(
            mesh.stem,
            f"{spent.seconds:.3f}",
            f"{spent.megabytes:.0f}",
            f"{DIRECTIONAL[mesh.name][0] / spent.seconds:.0f}" if mesh.name in DIRECTIONAL else "",
            f"{figures['distortion_mean']:.3f}",
            f"{figures['distortion_max']:.1f}",
        )


def levels(work: Path, data: Path) -> None:
    mesh = bunny_or_stand_in(work, data)
    table(f"Levels, on {mesh.stem}", "level", "faces", "seconds", "MB", "output MB", "time over cp of the output")
    out, copy = work / "out.h5", work / "copy.h5"
    points = []
    for level in range(7):
        spent = cost(SUBFIELD, "param", mesh, "-o", out, "--levels", level, output=out, repeats=5)
        copying = cost("cp", "--reflink=never", out, copy, output=copy, repeats=5)
        points.append((metrics(out)["faces"], spent.seconds, copying.seconds))
        row(
            level,
            f"{points[-1][0]:,.0f}",
            f"{spent.seconds:.3f}",
            f"{spent.megabytes:.0f}",
            f"{out.stat().st_size / 1e6:.0f}",
            f"{spent.seconds / copying.seconds:.1f}",
        )
    out.unlink()
    copy.unlink()
    figure = matplotlib.figure.Figure(figsize=(6, 3.6), layout="tight")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="fine faces", ylabel="seconds")
    faces, ours, copies = zip(*points)
    axes.plot(faces, ours, "o-", label="subfield param, whole process")
    axes.plot(faces, copies, "o--", label="cp of its output")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(ROOT / "build" / "time_against_faces.png", dpi=110)


def cages(work: Path, data: Path) -> None:
    table("Cage size, at level 1", "cage faces", "seconds", "MB", "exponent of time", "exponent of memory")
    before: Cost | None = None
    for around in (50, 158, 500):
        mesh = shapes.noisy(shapes.torus(around, round(0.4 * around)), 0.05, 1)
        spent = cost(
            SUBFIELD,
            "param",
            mesh.save(work / "cage.obj"),
            "-o",
            work / "out.h5",
            "--levels",
            1,
            output=work / "out.h5",
            repeats=3,
        )
        row(
            f"{len(mesh.faces):,}",
            f"{spent.seconds:.3f}",
            f"{spent.megabytes:.0f}",
            *([f"{math.log10(now / then):.2f}" for now, then in zip(spent, before)] if before else ["", ""]),
        )
        before = spent


def kernels(work: Path, data: Path) -> None:
    found = micro("^(field|mesh|loop|read|write)_", "--benchmark_repetitions=3")
    table(
        "Kernels, on 2.1 M fine faces, and files, of 1.3 M",
        "first",
        "seconds",
        "second",
        "seconds",
        "first over second",
    )
    for first, second in [
        ("field_kernel/2", "field_memcpy/1"),
        ("field_sparse/2", "field_kernel/2"),
        ("loop_opensubdiv/1", "loop_ours/2"),
        ("loop_opensubdiv/1", "loop_ours/1"),
        ("loop_cgal/1", "loop_ours/2"),
        ("mesh_and_field/1", "mesh_and_field/2"),
        ("read_obj/cgal_soup", "read_obj/our_soup"),
        ("read_obj/cgal_mesh", "read_obj/our_mesh"),
    ]:
        a, b = found[first]["seconds"], found[second]["seconds"]
        row(first, f"{a:.3f}", second, f"{b:.3f}", f"{a / b:.1f}")
    writing = found["write_textured_obj/real_time"]
    print(f"\nWriting OBJ with texture coordinates: {writing['bytes'] / writing['seconds'] / 1e6:.0f} MB/s.")


def route(prefix: str, mesh: str, method: str) -> dict[str, dict[str, Any]]:
    return {
        f"{prefix}rosy": {"type": "nrosy", "input": mesh},
        f"{prefix}curl": {"type": "curl_reduction", "input": f"{prefix}rosy", "method": method},
    }


def stages(work: Path, data: Path) -> None:
    table("Stages", "work", "seconds", "MB")
    config = write_config(
        work / "calculus",
        [cage_of(2000, work)],
        {
            "field": {"type": "formula", "input": "mesh", "vector": ["sin(pi*x)*y", "sin(pi*x*y)/r^2", "cos(pi*z)"]},
            "operators": {"type": "operators", "input": "mesh"},
            "hodge": {"type": "hodge", "input": ["field", "operators"]},
            "spectrum": {"type": "spectrum", "input": "operators", "count": 100},
        },
    )
    for stage in ("operators", "hodge", "spectrum"):
        spent = cost(SUBFIELD, "run", config, "--until", stage, "--force", stage, repeats=3)
        row(f"`{stage}`, 2,000 faces at level 3, with its files", f"{spent.seconds:.2f}", f"{spent.megabytes:.0f}")
    config = write_config(
        work / "advection",
        [cage_of(866, work)],
        {
            "field": {"type": "formula", "input": "mesh", "vector": ["-x", "0", "0"]},
            "operators": {"type": "operators", "input": "mesh", "levels": 5},
            "advection": {
                "type": "advection",
                "input": ["field", "operators"],
                "initial": "sin(0.8*pi*x)",
                "time": 0.5,
            },
        },
    )
    spent = cost(SUBFIELD, "run", config, repeats=0)
    row("`operators` and `advection`, 435 vertices at level 5", f"{spent.seconds:.2f}", f"{spent.megabytes:.0f}")
    for option in [["--levels", "0"], ["--cage-faces", "4000"]] if (data / "armadillo.obj").exists() else []:
        spent = cost(SUBFIELD, "param", data / "armadillo.obj", "-o", work / "out.h5", *option, repeats=1)
        row(f"`param {' '.join(option)}`, armadillo", f"{spent.seconds:.2f}", f"{spent.megabytes:.0f}")


def polycurl(work: Path, data: Path) -> None:
    table("PolyCurl", "mesh", "seconds", "Directional's time over ours", "largest jump", "Directional's")
    for name, (_, seconds, jump) in DIRECTIONAL.items():
        if (data / name).exists():
            run(SUBFIELD, "run", write_config(work / "polycurl", [data / name], route("", "mesh", "polycurl")))
            ours = metrics(work / "polycurl/out" / Path(name).stem / "curl.h5")
            row(
                Path(name).stem,
                f"{ours['seconds']:.2f}",
                f"{seconds / ours['seconds']:.0f}",
                f"{ours['curl_jump']:.1e}",
                f"{jump:.1e}",
            )


def coarse_against_fine(work: Path, data: Path) -> None:
    mesh = cage_of(1000, work)
    table(
        "Coarse-to-fine against direct, 1,000 faces at level 3",
        "method",
        "coarse-to-fine, s",
        "direct, s",
        "ratio",
        "integration errors",
    )
    for method in ("polycurl", "exact"):
        coarse = {
            **route("coarse_", "mesh", method),
            "coarse_fine": {"type": "subdivision", "input": "coarse_curl"},
            "coarse_uv": {"type": "parameterization", "input": "coarse_fine"},
        }
        fine = {
            "fine_mesh": {"type": "subdivision", "input": "mesh"},
            **route("fine_", "fine_mesh", method),
            "fine_uv": {"type": "parameterization", "input": "fine_curl"},
        }
        bare: dict[str, Any] = {"store_operators": False}
        timed = {name: bare | keys for name, keys in (coarse | fine).items()}
        run(SUBFIELD, "run", write_config(work / method, [mesh], timed), "--jobs", 1)
        results = [
            [metrics(work / method / "out" / mesh.stem / f"{stage}.h5") for stage in branch]
            for branch in (coarse, fine)
        ]
        quick, direct = (sum(stage["seconds"] for stage in branch) for branch in results)
        row(
            method,
            f"{quick:.3f}",
            f"{direct:.2f}",
            f"{direct / quick:.0f}",
            ", ".join(f"{branch[-1]['integration_error']:.1e}" for branch in results),
        )


def applications(work: Path, data: Path) -> None:
    table(
        "SHM against spectral bases, 435 cage vertices", "work", "basis", "seconds", "time over SHM's", "relative error"
    )
    found = micro("^(emd|advection)/")
    for name, entry in found.items():
        kind, size = name.split("/")
        row(
            kind,
            "SHM" if size == "0" else f"{size} eigenfunctions",
            f"{entry['seconds']:.2f}",
            f"{entry['seconds'] / found[kind + '/0']['seconds']:.1f}",
            f"{entry['error']:.1e}",
        )


def main() -> None:
    sections: dict[str, Callable[[Path, Path], None]] = {
        section.__name__: section
        for section in (main_job, levels, cages, kernels, stages, batches, polycurl, coarse_against_fine, applications)
    }
    sections["jobs"] = lambda work, data: time_jobs(work, data, arguments.baseline, arguments.instant_meshes)
    sections["operators"] = lambda work, data: operators(work, data, arguments.baseline)
    sections["fit"] = fit_meshes
    sections["cage_fitting"] = lambda work, data: time_cages(work, data, arguments.baseline)
    sections["imports"] = lambda work, data: time_imports(work, data, arguments.baseline)
    sections["pictures"] = lambda work, data: time_pictures(work, data, arguments.baseline)
    sections["quads"] = lambda work, data: quad_meshes(work, data, arguments.baseline)
    sections["unwrap"] = unwrap_meshes
    sections["atlas"] = lambda work, data: atlases(work, data, arguments.xatlas)
    sections["cad"] = lambda work, data: cad_parts(work, arguments.parts, arguments.gmsh)
    sections["wild"] = lambda work, data: wild(work, arguments.folder, arguments.baseline)
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(sections)}; all by default")
    parser.add_argument(
        "--meshes",
        type=Path,
        default=ROOT.parent / "shared/data/meshes",
        help="the meshes of Directional's tutorial; without them, a generated mesh stands in",
    )
    parser.add_argument(
        "--folder",
        type=Path,
        default=ROOT.parent / "shared/data/wild",
        help="for `wild`: any folder of mesh files, which may lie in folders of their own",
    )
    parser.add_argument("--baseline", type=Path, help="another build of the command, for the sections that compare")
    parser.add_argument("--instant-meshes", type=Path, help="the binary of Instant Meshes, to time it in `jobs`")
    parser.add_argument("--xatlas", type=Path, help="a program that runs xatlas on IN.obj OUT.obj, for `atlas`")
    parser.add_argument("--parts", type=Path, help="for `cad`: a folder of STEP files; the demo's by default")
    parser.add_argument("--gmsh", type=Path, default="gmsh", help="for `cad`: the binary of Gmsh, 4.11 or later")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(sections):
        parser.error(f"there is no section {unknown.pop()}")
    for name in arguments.sections or sections:
        with tempfile.TemporaryDirectory() as work:
            sections[name](Path(work), arguments.meshes.resolve())


if __name__ == "__main__":
    main()
