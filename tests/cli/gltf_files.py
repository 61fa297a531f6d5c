"""Making glTF files, and looking into them, with none of our code."""

import base64
import io
import json
import struct
from pathlib import Path

import numpy as np
from PIL import Image

import shapes

COMPONENTS = {"i1": 5120, "u1": 5121, "i2": 5122, "u2": 5123, "u4": 5125, "f4": 5126}
SHAPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}


def image_bytes(texels, kind="PNG"):
    stream = io.BytesIO()
    Image.fromarray(np.array(texels, dtype="u1")).save(stream, kind, lossless=True)
    return stream.getvalue()


class Gltf(dict):
    """The JSON, with the bytes of its one buffer."""

    def __init__(self, **parts):
        super().__init__({"asset": {"version": "2.0"}, **parts})
        self.bytes = b""

    @classmethod
    def load(cls, name):
        content = Path(name).read_bytes()
        length = struct.unpack_from("<I", content, 12)[0]
        is_binary = content.startswith(b"glTF")
        gltf = cls(**json.loads(content[20:][:length] if is_binary else content))
        gltf.bytes = content[28 + length:] if is_binary else base64.b64decode(gltf["buffers"][0]["uri"].split(",")[1])
        return gltf

    def save(self, name):
        uri = "data:application/octet-stream;base64," + base64.b64encode(self.bytes).decode()
        Path(name).write_text(json.dumps({**self, "buffers": [{"byteLength": len(self.bytes), "uri": uri}]}))
        return name

    def add(self, kind, item):
        self.setdefault(kind, []).append(item)
        return len(self[kind]) - 1

    def add_view(self, content):
        view = {"buffer": 0, "byteOffset": len(self.bytes), "byteLength": len(content)}
        self.bytes += content + bytes(-len(content) % 4)
        return self.add("bufferViews", view)

    def add_array(self, values, dtype="f4", **more):
        rows = np.array(values, dtype=dtype).reshape(len(values), -1)
        bounds = {"min": rows.min(axis=0).tolist(), "max": rows.max(axis=0).tolist()}
        layout = {"componentType": COMPONENTS[dtype], "count": len(rows), "type": SHAPES[rows.shape[1]]}
        return self.add("accessors", {"bufferView": self.add_view(rows.tobytes()), **layout, **bounds, **more})

    def add_texture(self, texels):
        image = self.add("images", {"bufferView": self.add_view(image_bytes(texels)), "mimeType": "image/png"})
        return {"index": self.add("textures", {"source": image})}

    def primitive(self, mesh, material=None, **attributes):
        attributes = {"POSITION": self.add_array(mesh.vertices), **attributes}
        primitive = {"attributes": attributes, "indices": self.add_array(mesh.faces.ravel(), "u4")}
        return primitive if material is None else {**primitive, "material": self.add("materials", material)}

    def show(self, *primitives, **node):
        """As the only mesh of the only scene."""
        mesh = self.add("meshes", {"primitives": primitives})
        self["scenes"] = [{"nodes": [self.add("nodes", {"mesh": mesh, **node})]}]
        return self

    def view(self, index):
        view = self["bufferViews"][index]
        return self.bytes[view.get("byteOffset", 0):][: view["byteLength"]]

    def array(self, index):
        accessor = self["accessors"][index]
        dtype = np.dtype(next(name for name, code in COMPONENTS.items() if code == accessor["componentType"]))
        width = next(width for width, name in SHAPES.items() if name == accessor["type"])
        stride = self["bufferViews"][accessor["bufferView"]].get("byteStride", width * dtype.itemsize)
        content, offset = self.view(accessor["bufferView"]), accessor.get("byteOffset", 0)
        return np.ndarray((accessor["count"], width), dtype, content, offset, (stride, dtype.itemsize))

    def at_corners(self, primitive, semantic):
        return self.array(primitive["attributes"][semantic])[self.array(primitive["indices"]).reshape(-1, 3)]

    def texels(self, reference):
        image = self["images"][self["textures"][reference["index"]]["source"]]
        return np.asarray(Image.open(io.BytesIO(self.view(image["bufferView"]))).convert("RGBA"))


def map_areas(uv):
    """Of F x 3 x 2 UVs as glTF stores them, with v running down."""
    return -np.cross(uv[:, 1].astype(float) - uv[:, 0], uv[:, 2].astype(float) - uv[:, 0]) / 2


def add_creature(gltf):
    """A textured ball with a skin of two joints and a morph target."""
    ball = shapes.blob(1)
    bend = np.clip(ball.vertices[:, 1] / 2 + 0.5, 0.125, 0.875).round(2).astype("f4")
    skin = {"JOINTS_0": gltf.add_array([[0, 1, 0, 0]] * len(bend), "u1"),
            "WEIGHTS_0": gltf.add_array(np.stack([1 - bend, bend, 0 * bend, 0 * bend], axis=1))}
    texture = gltf.add_texture([[[200, 100, 0], [0, 50, 250]]])
    look = {"name": "fur", "pbrMetallicRoughness": {"baseColorTexture": texture},
            "extensions": {"KHR_materials_sheen": {"sheenColorTexture": dict(texture)}}}
    primitive = gltf.primitive(ball, look, TEXCOORD_0=gltf.add_array(ball.vertices[:, :2]), **skin)
    primitive["targets"] = [{"POSITION": gltf.add_array(ball.vertices**2)}]
    return gltf.add("meshes", {"name": "body", "primitives": [primitive], "weights": [0.25]})


def add_card(gltf):
    """Each of its sides has its own material, and its own diagonal."""
    corners = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    sides = {"front": [[0, 1, 2], [0, 2, 3]], "back": [[1, 0, 3], [1, 3, 2]]}
    primitives = [gltf.primitive(shapes.Mesh(corners, np.array(side)), {"name": name}) for name, side in sides.items()]
    return gltf.add("meshes", {"name": "card", "primitives": primitives})


def whole_asset():
    """A rigged creature, a two-sided card, instances, a camera, a light and a stranger's data."""
    gltf = Gltf(scene=0, scenes=[{"name": "stage", "nodes": [0, 1, 3]}], extras={"author": "nobody"})
    creature, card = add_creature(gltf), add_card(gltf)
    stone = gltf.add("meshes", {"name": "stone", "primitives": [gltf.primitive(shapes.sphere(0), {"name": "granite"})]})
    scattered = {"attributes": {"TRANSLATION": gltf.add_array([[0, 0, 10], [0, 3, 10]])}}
    gltf["nodes"] = [
        {"name": "creature", "mesh": creature, "skin": 0},
        {"name": "hip", "children": [2], "scale": [2, 2, 2]},
        {"name": "neck", "translation": [0, 0.5, 0]},
        {"name": "props", "children": [4, 5, 6, 7, 8], "translation": [20, 0, 0]},
        {"name": "sign", "mesh": card, "rotation": [0, 0.6, 0, 0.8], "extensions": {"ACME_notes": {"accessor": 0}}},
        {"name": "large", "mesh": stone, "translation": [0, 9, 0], "scale": [3, 3, 3]},
        {"name": "gravel", "mesh": stone, "extensions": {"EXT_mesh_gpu_instancing": scattered}},
        {"name": "eye", "camera": 0},
        {"name": "lamp", "extensions": {"KHR_lights_punctual": {"light": 0}}},
    ]
    gltf["nodes"][4]["extensions"]["ACME_notes"]["accessor"] = gltf.add_array([3, 1, 4])
    gltf["skins"] = [{"joints": [1, 2], "inverseBindMatrices": gltf.add_array([np.eye(4).ravel()] * 2)}]
    sampler = {"input": gltf.add_array([0, 1]), "output": gltf.add_array([[0, 0, 0, 1], [0, 0, 0.6, 0.8]])}
    channel = {"sampler": 0, "target": {"node": 2, "path": "rotation"}}
    gltf["animations"] = [{"name": "nod", "samplers": [sampler], "channels": [channel]}]
    gltf["cameras"] = [{"type": "perspective", "perspective": {"yfov": 0.5, "znear": 0.1}}]
    gltf["extensions"] = {"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 7}]}}
    gltf["extensionsUsed"] = ["ACME_notes", "EXT_mesh_gpu_instancing", "KHR_lights_punctual", "KHR_materials_sheen"]
    gltf["extensionsRequired"] = ["KHR_lights_punctual"]
    return gltf
