"""STEP files of flat faces, each with its name and its colour. Every face is a shell of its own, as many programs write
sheets, so a reader has to find where they meet."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

Outline = Sequence[Sequence[float]]
MILLIMETRES = {"inch": 25.4, "metre": 1000.0}


class Entities:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, text: str) -> str:
        self.lines.append(f"#{len(self.lines) + 1}={text};")
        return f"#{len(self.lines)}"

    def triple(self, kind: str, numbers: Sequence[float]) -> str:
        return self.add(f"{kind}('',({','.join(f'{float(number):#.12G}' for number in numbers)}))")

    def face(self, name: str, outline: Outline) -> str:
        corners = np.array(outline, dtype=float)
        sides = np.roll(corners, -1, axis=0) - corners
        points = [self.triple("CARTESIAN_POINT", corner) for corner in corners]
        vertices = [self.add(f"VERTEX_POINT('',{point})") for point in points]
        ways = [self.triple("DIRECTION", side / np.linalg.norm(side)) for side in sides]
        edges = []
        for point, way, start, end in zip(points, ways, vertices, vertices[1:] + vertices[:1]):
            vector = self.add(f"VECTOR('',{way},1.)")
            line = self.add(f"LINE('',{point},{vector})")
            curve = self.add(f"EDGE_CURVE('',{start},{end},{line},.T.)")
            edges.append(self.add(f"ORIENTED_EDGE('',*,*,{curve},.T.)"))
        loop = self.add(f"EDGE_LOOP('',({','.join(edges)}))")
        bound = self.add(f"FACE_OUTER_BOUND('',{loop},.T.)")
        area = np.cross(corners, sides).sum(axis=0)
        normal = self.triple("DIRECTION", area / np.linalg.norm(area))
        frame = self.add(f"AXIS2_PLACEMENT_3D('',{points[0]},{normal},{ways[0]})")
        plane = self.add(f"PLANE('',{frame})")
        return self.add(f"ADVANCED_FACE('{name}',({bound}),{plane},.T.)")

    def style(self, face: str, colour: Sequence[float]) -> str:
        item = self.add(f"COLOUR_RGB('',{','.join(f'{float(part):#.6G}' for part in colour)})")
        for wrapper in (
            "FILL_AREA_STYLE_COLOUR('',{})",
            "FILL_AREA_STYLE('',({}))",
            "SURFACE_STYLE_FILL_AREA({})",
            "SURFACE_SIDE_STYLE('',({}))",
            "SURFACE_STYLE_USAGE(.BOTH.,{})",
            "PRESENTATION_STYLE_ASSIGNMENT(({}))",
        ):
            item = self.add(wrapper.format(item))
        return self.add(f"STYLED_ITEM('',({item}),{face})")

    def context(self, unit: str) -> str:
        length = self.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        if unit in MILLIMETRES:
            measure = self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({MILLIMETRES[unit]}),{length})")
            exponents = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
            length = self.add(f"(CONVERSION_BASED_UNIT('{unit}',{measure})LENGTH_UNIT()NAMED_UNIT({exponents}))")
        angle = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
        return self.add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))"
            "REPRESENTATION_CONTEXT('',''))"
        )

    def product(self, name: str, shape: str) -> None:
        application = self.add("APPLICATION_CONTEXT('automotive design')")
        context = self.add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
        product = self.add(f"PRODUCT('{name}','{name}','',({context}))")
        formation = self.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        design = self.add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
        definition = self.add(f"PRODUCT_DEFINITION('','',{formation},{design})")
        aspect = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        self.add(f"SHAPE_DEFINITION_REPRESENTATION({aspect},{shape})")


def save_faces(
    path: Path,
    faces: Sequence[tuple[str, Outline]],
    unit: str = "millimetre",
    colours: Mapping[str, Sequence[float]] = {},
) -> Path:
    """Each face is its name, as STEP spells it, and its corners. The colours are by those names."""
    entities = Entities()
    context = entities.context(unit)
    made = [(name, entities.face(name, outline)) for name, outline in faces]
    shells = ",".join(entities.add(f"OPEN_SHELL('',({face}))") for _, face in made)
    model = entities.add(f"SHELL_BASED_SURFACE_MODEL('',({shells}))")
    entities.product(path.stem, entities.add(f"MANIFOLD_SURFACE_SHAPE_REPRESENTATION('',({model}),{context})"))
    if styles := ",".join(entities.style(face, colours[name]) for name, face in made if name in colours):
        entities.add(f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({styles}),{context})")
    header = "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));"
    data = "\n".join(entities.lines)
    path.write_text(f"ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n")
    return path


def ribbed_panel() -> list[tuple[str, Outline]]:
    """A cantilever, 1,000 long: a skin with a rib on it, and the plate by which both are fixed to a wall."""
    return [
        ("skin", [(0, -50, 0), (1000, -50, 0), (1000, 50, 0), (0, 50, 0)]),
        ("rib", [(0, 0, 0), (1000, 0, 0), (1000, 0, 40), (0, 0, 40)]),
        ("wall", [(0, -70, -20), (0, 70, -20), (0, 70, 60), (0, -70, 60)]),
    ]
