"""Other programs' readers, by which our files are judged."""

import json
import subprocess
from pathlib import Path
from types import SimpleNamespace

import meshio
import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy

from conftest import ROOT

TOOLS = ROOT / "build/node-tools"

VALIDATE = """
const [folder, ...files] = process.argv.slice(1);
const validate = file => require(folder).validateBytes(new Uint8Array(require("fs").readFileSync(file)));
Promise.all(files.map(validate)).then(reports => console.log(JSON.stringify(reports.map(r => r.issues.messages))));
"""


def node(*words):
    assert TOOLS.exists(), "run: scripts/setup test"
    done = subprocess.run(["node", *map(str, words)], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def gltf_issues(files, most_severity):
    """For each file, the codes of Khronos's validator. Severity 0 is an error, 1 a warning and 2 a remark."""
    reports = json.loads(node("-e", VALIDATE, TOOLS / "node_modules/gltf-validator", *files))
    return [{issue["code"] for issue in issues if issue["severity"] <= most_severity} for issues in reports]


def assert_valid_gltf(*files):
    assert gltf_issues(files, 1) == [set()] * len(files)


def gltfpack(source, target, *options):
    node(TOOLS / "node_modules/gltfpack/cli.js", "-i", source, "-o", target, *options)
    return target


def three(file, *seconds):
    """Its triangles' `points`, `uv`, `texture_uv` and `colors`, each F x 3 x width; see three_loaders.mjs."""
    node(Path(__file__).with_name("three_loaders.mjs"), TOOLS, file, *seconds)
    corners = json.loads(Path("three.json").read_text())
    return SimpleNamespace(**{name: np.reshape(rows, (len(rows) // 3, 3, 2 if "uv" in name else 3))
                              for name, rows in corners.items()})


def read_with_vtk(name):
    readers = {".obj": vtk.vtkOBJReader, ".ply": vtk.vtkPLYReader, ".stl": vtk.vtkSTLReader,
               ".vtu": vtk.vtkXMLUnstructuredGridReader}
    reader = readers[Path(name).suffix]()
    reader.SetFileName(str(name))
    reader.Update()
    return reader.GetOutput()


def area_of(polygons):
    """Of an array of flat polygons, each with equally many points."""
    spokes = polygons - polygons[:, :1]
    return np.linalg.norm(np.cross(spokes[:, :-1], spokes[:, 1:]).sum(axis=1), axis=1).sum() / 2


def area_in_meshio(name):
    mesh = meshio.read(name)
    return sum(area_of(mesh.points[block.data, :3]) for block in mesh.cells)


def area_in_vtk(name):
    mesh = read_with_vtk(name)
    cells = mesh.GetCells() if Path(name).suffix == ".vtu" else mesh.GetPolys()
    points, corners = vtk_to_numpy(mesh.GetPoints().GetData()), vtk_to_numpy(cells.GetConnectivityArray())
    polygons = np.split(corners, vtk_to_numpy(cells.GetOffsetsArray())[1:-1])
    return sum(area_of(points[None, polygon]) for polygon in polygons)


def area_in_assimp(name):
    subprocess.run(["assimp", "export", name, "assimp.stl", "-fstlb", "-tri"], check=True, capture_output=True)
    return area_in_meshio("assimp.stl")


def area_in_three(name):
    return area_of(three(name).points)


def areas_in_readers(name):
    """By each reader that knows the format."""
    readers = {
        area_in_meshio: ".obj .off .ply .stl .vtu .xdmf",
        area_in_vtk: ".obj .ply .stl .vtu",
        area_in_assimp: ".obj .off .ply .stl .gltf .glb",
        area_in_three: ".obj .ply .stl .gltf .glb",
    }
    if Path(name).suffix == ".obj":  # meshio wants as many `vt` and `vn` as `v`, which no OBJ with a seam has.
        keywords = [line.split(maxsplit=1)[0] for line in Path(name).read_text().splitlines()]
        if {keywords.count("vt"), keywords.count("vn")} - {0, keywords.count("v")}:
            del readers[area_in_meshio]
    return {reader.__name__: reader(name) for reader, known in readers.items() if Path(name).suffix in known.split()}
