// A mark is drawn a little in front of its place, or the surface would cut it. One on the far side of a thin wall would
// then show through. So the surface writes to the stencil buffer which of its sides each pixel shows, and a mark is
// drawn only on the sides that its own faces turn to the eye.

const sides = [
  {sign: 1, faces: THREE.FrontSide, stencil: 1, otherStencil: 2},
  {sign: -1, faces: THREE.BackSide, stencil: 2, otherStencil: 1},
];

function writingStencil(side) {
  return {side: side.faces, stencilWrite: true, stencilRef: side.stencil, stencilZPass: THREE.ReplaceStencilOp};
}

function testingStencil(side) {
  return {stencilWrite: true, stencilRef: side.otherStencil, stencilFunc: THREE.NotEqualStencilFunc};
}

/** `normal` is the mean of the unit normals of the mark's faces. The shorter it is, the more they differ. */
const markShaderParts = `
  uniform float side, pixel, size;

  bool showsThisSide() {
    return side * (normalMatrix * normal).z > -sqrt(max(0.0, 1.0 - dot(normal, normal)));
  }

  vec4 lifted(vec3 point) {
    vec4 seen = modelViewMatrix * vec4(point, 1.0);
    seen.z += 0.003 + pixel * (2.0 + size);
    return projectionMatrix * seen;
  }

  const vec4 nowhere = vec4(2.0, 2.0, 2.0, 1.0);`;
