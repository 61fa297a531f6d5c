"""STEP and 3MF files for the tests, and the quads and groups of a result."""

import subprocess
import zipfile
from pathlib import Path

import h5py
import numpy as np


def gmsh(*words):
    done = subprocess.run(["gmsh", *map(str, words)], capture_output=True, text=True)
    assert done.returncode == 0 and "Error" not in done.stdout + done.stderr, done.stdout + done.stderr
    assert "Warning" not in done.stdout + done.stderr


def modelled(script, name="part.step"):
    """A STEP file of the shape that this script of Gmsh's builds."""
    Path("part.geo").write_text(f'SetFactory("OpenCASCADE");\n{script}\n')
    gmsh("part.geo", "-0", "-o", name)
    return name


def rectangle(corner, one, other):
    corner, one, other = map(np.array, (corner, one, other))
    return [corner, corner + one, corner + one + other, corner + other]


def save_3mf(resources, build, unit="millimeter", name="part.3mf", more_relationships=""):
    relationship = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr(
            "[Content_Types].xml",
            '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>',
        )
        package.writestr(
            "_rels/.rels",
            '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            f'<Relationship Target="/3D/3dmodel.model" Id="model" Type="{relationship}"/>'
            f"{more_relationships}</Relationships>",
        )
        package.writestr(
            "3D/3dmodel.model",
            f'<?xml version="1.0" encoding="UTF-8"?><model unit="{unit}" '
            'xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" '
            'xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02">'
            f"<resources>{resources}</resources><build>{build}</build></model>",
        )
    return name


def object_of_3mf(mesh, attributes, of_triangles=""):
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in mesh.vertices)
    triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}" {of_triangles}/>' for a, b, c in mesh.faces)
    mesh = f"<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>"
    return f"<object {attributes}>{mesh}</object>"


class Result:
    """The quads of an .h5, or else its triangles."""

    def __init__(self, file):
        with h5py.File(file) as opened:
            root = opened["quads"] if "quads" in opened else opened
            mesh = root if "quads" in opened else opened["mesh"]
            self.points, self.faces = mesh["vertices"][()], mesh["faces"][()]
            self.creases = mesh["creases"][()] if "creases" in mesh else np.zeros((0, 2), int)
            self.metrics = {name: value[()] for name, value in opened["metrics"].items()} if "metrics" in opened else {}
            tables = root.get("attributes/face", {})
            self.labels = {
                kind: np.array([*tables.attrs[f"{kind}_names"].split("\n"), ""])[tables[kind][()]] for kind in tables
            }

    def area_vectors(self):
        corners = self.points[self.faces]
        return np.cross(corners, np.roll(corners, -1, axis=1)).sum(axis=1) / 2

    def areas(self, kind="group"):
        areas, names = np.linalg.norm(self.area_vectors(), axis=1), self.labels[kind]
        return {name: areas[names == name].sum() for name in set(names)}

    def volume(self):
        return (self.area_vectors() * self.points[self.faces].mean(axis=1)).sum() / 3

    def edges(self):
        """Each edge's ends, and how many faces it has."""
        sides = np.stack([self.faces, np.roll(self.faces, -1, axis=1)], axis=2).reshape(-1, 2)
        return np.unique(np.sort(sides, axis=1), axis=0, return_counts=True)

    def lengths(self, edges):
        return np.linalg.norm(self.points[edges[:, 0]] - self.points[edges[:, 1]], axis=1)

    def length_with(self, faces):
        """Of the edges that have so many faces."""
        edges, counts = self.edges()
        return self.lengths(edges[counts == faces]).sum()

    def mean_edge(self):
        return self.lengths(self.edges()[0]).mean()
