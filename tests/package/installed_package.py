"""Runs the four jobs on a mesh with the package as pip installed it, and leaves map.h5.

The arguments are the mesh and the folder under which the package must lie.
"""

import sys
from pathlib import Path

import subfield

package = Path(subfield.__file__).parent
assert package.is_relative_to(sys.argv[2]), package
assert (package / "py.typed").exists() and (package / "_subfield.pyi").exists()

mesh = subfield.read_mesh(sys.argv[1])
rosy = subfield.smoothest_rosy(mesh, n=4)
fine, field = subfield.subdivide(mesh, subfield.remove_curl(mesh, rosy), levels=3)
uv = subfield.integrate(fine, field)
assert uv.shape == (64 * len(mesh.faces), 3, 2)
result = subfield.measure(fine, field, uv)
assert result.valid and result.write("map.h5") and "three.js" in result.html()

assert subfield.unwrap(mesh).valid
assert subfield.atlas(mesh, texture_size=128, bake="occlusion").valid
assert subfield.quads(mesh, count=1000).sound
assert subfield.operators(mesh)["coarse/L_V"].shape == (len(mesh.vertices),) * 2
