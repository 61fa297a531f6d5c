// Lines and balls, whose size is in pixels at any zoom.

const lineVertexShader = `${markShaderParts}
  uniform vec2 resolution;
  attribute vec3 start, finish;

  // The position is that of a corner of the line's rectangle: which end, and which side.
  void main() {
    vec4 one = lifted(start), other = lifted(finish);
    vec2 along = normalize((other.xy - one.xy) * resolution + 1e-9);
    vec2 outward = (position.x - 0.5) * along + position.y * vec2(-along.y, along.x);
    gl_Position = showsThisSide() ? mix(one, other, position.x) + vec4(size * outward / resolution, 0.0, 0.0) : nowhere;
  }`;

const lineFragmentShader = `
  uniform vec3 colour;

  void main() { gl_FragColor = vec4(colour, 1.0); }`;

const ballVertexShader = `${markShaderParts}
  uniform float density;

  void main() {
    gl_Position = showsThisSide() ? lifted(position) : nowhere;
    gl_PointSize = size * density;
  }`;

const ballFragmentShader = `
  uniform vec3 colour;

  void main() {
    vec2 offset = 2.0 * gl_PointCoord - 1.0;
    if (dot(offset, offset) > 1.0) discard;
    float light = max(0.0, dot(vec3(offset, sqrt(1.0 - dot(offset, offset))), vec3(-0.35, -0.5, 0.79)));
    gl_FragColor = vec4(colour * (0.5 + 0.55 * light) + 0.4 * pow(light, 24.0), 1.0);
  }`;

/** Marks of one colour and size. Those with a higher `order` are drawn over the others. */
class Marks extends THREE.Group {
  /** With `inFront`, nothing hides them while their faces are turned to the eye. */
  constructor(view, Drawable, shaders, {colour, size, order, inFront = false}) {
    super();
    for (const side of inFront ? sides.slice(0, 1) : sides) {
      const material = new THREE.ShaderMaterial({
        ...shaders,
        uniforms:
            {...view.uniforms, side: {value: side.sign}, size: {value: size}, colour: {value: new THREE.Color(colour)}},
        side: THREE.DoubleSide,
        depthWrite: false,
        ...(inFront ? {depthTest: false} : testingStencil(side)),
      });
      const drawable = new Drawable(new THREE.BufferGeometry(), material);
      this.add(Object.assign(drawable, {frustumCulled: false, renderOrder: order, visible: false}));
    }
  }

  setGeometry(geometry, count) {
    this.children[0].geometry.dispose();
    for (const child of this.children) Object.assign(child, {geometry, visible: count > 0});
    return this;
  }
}

class Lines extends Marks {
  constructor(view, style) {
    super(view, THREE.Mesh, {vertexShader: lineVertexShader, fragmentShader: lineFragmentShader}, style);
  }

  /** Two points for each line, and its normal in signed bytes. */
  setArrays(points, normals) {
    const geometry = new THREE.InstancedBufferGeometry();
    const ends = new THREE.InstancedInterleavedBuffer(points, 6);
    geometry.setIndex([0, 1, 2, 2, 1, 3]);
    geometry.setAttribute('position', new THREE.Float32BufferAttribute([0, -1, 0, 1, -1, 0, 0, 1, 0, 1, 1, 0], 3));
    geometry.setAttribute('start', new THREE.InterleavedBufferAttribute(ends, 3, 0));
    geometry.setAttribute('finish', new THREE.InterleavedBufferAttribute(ends, 3, 3));
    geometry.setAttribute('normal', new THREE.InstancedBufferAttribute(normals, 3, true));
    return this.setGeometry(geometry, points.length);
  }

  /** Each is `{from, to, normal}`. Without a normal, it shows from both sides. */
  set(strokes) {
    const points = new Float32Array(6 * strokes.length);
    const normals = new Int8Array(3 * strokes.length);
    strokes.forEach(({from, to, normal}, i) => {
      from.toArray(points, 6 * i);
      to.toArray(points, 6 * i + 3);
      if (normal) normal.clone().multiplyScalar(127).toArray(normals, 3 * i);
    });
    return this.setArrays(points, normals);
  }
}

class Balls extends Marks {
  constructor(view, style) {
    super(view, THREE.Points, {vertexShader: ballVertexShader, fragmentShader: ballFragmentShader}, style);
  }

  setArrays(points, normals) {
    const geometry = new THREE.BufferGeometry();
    geometry.setAttribute('position', new THREE.BufferAttribute(points, 3));
    geometry.setAttribute('normal', new THREE.BufferAttribute(normals, 3, true));
    return this.setGeometry(geometry, points.length);
  }
}

/** The lines or balls of a list in the page's data. */
function marksOf(Kind, view, list, size, order) {
  const marks = new Kind(view, {colour: list.colour, size, order});
  return marks.setArrays(decode(Float32Array, list.points), decode(Int8Array, list.normals));
}

/** The strokes of an arrow in the plane with this normal. */
function arrow(from, to, normal, headLength) {
  const back = from.clone().sub(to).setLength(headLength);
  const barbs = [-0.45, 0.45].map(angle => back.clone().applyAxisAngle(normal, angle).add(to));
  return [from, ...barbs].map(end => ({from: end, to, normal}));
}
