'use strict';

// The page's data, as report/viewer/ writes it. Positions lie in the unit ball.

const dataLines = document.getElementById('scene').textContent.split('\n');
const data = JSON.parse(dataLines[0]);

function decode(ArrayType, line) {
  if (line === null || line === undefined) return null;
  const text = atob(dataLines[line]);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  return new ArrayType(bytes.buffer);
}

function fromHalfPrecision(bits) {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  if (exponent === 31) return NaN;
  return (bits >> 15 ? -1 : 1) * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

/** A point of the page, in the units of the user's mesh. */
function toMeshUnits(point) {
  return point.toArray().map((x, axis) => data.space.centre[axis] + data.space.radius * x);
}

/** N vectors on each face, or on one in `stride`. */
class VectorLayer {
  constructor(layer) {
    Object.assign(this, layer, {values: decode(Uint16Array, layer.values)});
  }

  isOn(face) {
    return face % this.stride === 0;
  }

  /** Those that are not stored are the opposites of those that are. */
  vector(face, k) {
    const first = 3 * (this.stored * face / this.stride + k % this.stored);
    const [x, y, z] = [0, 1, 2].map(axis => fromHalfPrecision(this.values[first + axis]));
    return new THREE.Vector3(x, y, z).multiplyScalar(k < this.stored ? this.unit : -this.unit);
  }

  vectors(face) {
    return Array.from({length: this.n}, (_, k) => this.vector(face, k));
  }
}

/** Triangles or quads, with their values. A scalar has `at(face, corner)`; one that numbers patches has `colours`. */
class Surface {
  constructor(surface) {
    this.element = surface.element;
    this.sides = surface.sides;
    this.points = decode(Float32Array, surface.points);
    this.corners = decode(Int32Array, surface.corners);
    this.pointOfWedge = decode(Int32Array, surface.pointOfWedge);
    this.numbers = decode(Int32Array, surface.numbers);
    /** Per wedge, in squares of the checkerboard. */
    this.uv = decode(Float32Array, surface.uv);
    this.square = surface.square;
    /** Places in the atlas, in 65,535ths: per wedge of triangles, and per corner of quads. */
    this.atlas = decode(Uint16Array, surface.atlas);
    this.faceCount = this.corners.length / this.sides;
    this.vectors = surface.vectors.map(layer => new VectorLayer(layer));
    this.scalars = surface.scalars.map(layer => {
      const values = decode(Float32Array, layer.values);
      const colours = decode(Uint8Array, layer.colours);
      return {...layer, colours, at: (face, corner) => values[layer.onFaces ? face : this.point(face, corner)]};
    });
    this.lengths = this.vectors.filter(layer => layer.n === 1 && layer.stride === 1).map(layer => {
      return {name: `length of ${layer.name}`, scale: layer.scale, at: face => layer.vector(face, 0).length()};
    });
  }

  wedge(face, corner) {
    return this.corners[this.sides * face + corner];
  }

  point(face, corner) {
    return this.pointOfWedge ? this.pointOfWedge[this.wedge(face, corner)] : this.wedge(face, corner);
  }

  placeInAtlas(face, corner, axis) {
    return this.atlas[2 * (this.sides === 4 ? 4 * face + corner : this.wedge(face, corner)) + axis] / 65535;
  }

  position(face, corner, target = new THREE.Vector3()) {
    return target.fromArray(this.points, 3 * this.point(face, corner));
  }

  outline(face) {
    return Array.from({length: this.sides}, (_, corner) => this.position(face, corner));
  }

  /** In the result's own arrays. */
  numberOf(face) {
    return this.numbers ? this.numbers[face] : face;
  }
}

/** Twice the area of a triangle or a quad, along its normal. */
function areaVector(corners) {
  const diagonal = corners[2].clone().sub(corners[0]);
  return diagonal.cross(corners[corners.length - 1].clone().sub(corners[1]));
}
