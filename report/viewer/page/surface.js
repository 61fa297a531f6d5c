const surfaceVertexShader = `
  attribute vec2 place;
  attribute vec3 value, fromEdges;
  varying vec2 vPlace;
  varying vec3 vNormal, vValue, vFromEdges;

  void main() {
    vNormal = normalMatrix * normal;
    vPlace = place;
    vValue = value;
    vFromEdges = fromEdges;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`;

// A value is its share of the colour bar, whether it is undefined, and whether it is an alarm.
const surfaceFragmentShader = `
  uniform bool showsChecker, showsScalar, showsEdges, showsTexture;
  uniform sampler2D picture;
  uniform float side, density;
  uniform vec3 plainColour, edgeColour, alarmColour, beyondColour, undefinedColour, checker[2], scale[STOPS];
  varying vec2 vPlace;
  varying vec3 vNormal, vValue, vFromEdges;

  float darkSquare() {
    vec2 wave = 0.5 - abs(2.0 * fract(0.5 * vPlace + 0.25) - 1.0);
    vec2 inside = clamp(2.0 * wave / (fwidth(vPlace) + 1e-9), -1.0, 1.0);
    return 0.5 - 0.5 * inside.x * inside.y;
  }

  vec3 colourOfValue() {
    vec3 colour = scale[0];
    for (int i = 1; i < STOPS; ++i) {
      colour = mix(colour, scale[i], clamp(vValue.x * float(STOPS - 1) - float(i - 1), 0.0, 1.0));
    }
    return vValue.y > 0.001 ? undefinedColour : vValue.x > 1.0001 ? beyondColour : colour;
  }

  // Lines get fainter on small faces, so that a fine mesh does not turn black.
  float ink() {
    vec3 dx = dFdx(vFromEdges), dy = dFdy(vFromEdges);
    vec3 perPixel = sqrt(dx * dx + dy * dy) + 1e-9;
    vec3 halfWidth = min(vec3(0.5 * density), 0.07 / perPixel);
    vec3 cover = clamp(halfWidth + 0.5 - vFromEdges / perPixel, vec3(0.0), 2.0 * halfWidth);
    return min(1.0, max(cover.x, max(cover.y, cover.z)));
  }

  void main() {
    vec3 normal = side * normalize(vNormal + 1e-9);
    float light = 0.42 + 0.42 * max(0.0, dot(normal, vec3(-0.4, 0.55, 0.733))) + 0.22 * max(0.0, normal.z);
    vec3 colour = showsScalar ? colourOfValue() * (0.6 + 0.4 * light)
                              : light * (showsChecker ? mix(checker[0], checker[1], darkSquare()) : plainColour);
    if (showsTexture) colour = light * texture2D(picture, vPlace).rgb;
    if (vValue.z > 0.5) colour = light * alarmColour;
    gl_FragColor = vec4(showsEdges ? mix(colour, edgeColour, ink()) : colour, 1.0);
  }`;

/** Gives `normalAt(face, corner)`: smooth over round parts, but not across a sharp edge. */
function cornerNormals(surface) {
  const leastCosine = 0.8;
  const mostFaces = 32;
  const faces = Array.from({length: surface.faceCount}, (_, face) => {
    const area = areaVector(surface.outline(face));
    return {weight: area.length(), normal: area.normalize()};
  });
  const around = Array.from({length: surface.points.length / 3}, () => []);
  faces.forEach((face, f) => {
    for (let corner = 0; corner < surface.sides; ++corner) around[surface.point(f, corner)].push(face);
  });
  const sum = new THREE.Vector3();
  return (face, corner) => {
    const own = faces[face].normal;
    const ring = around[surface.point(face, corner)];
    if (ring.length > mostFaces) return own;
    sum.set(0, 0, 0);
    for (const {normal, weight} of ring) {
      if (normal.dot(own) > leastCosine) sum.addScaledVector(normal, weight);
    }
    return sum.normalize();
  };
}

/** It shows once the browser has decoded it. */
function textureOfPage(view) {
  const texture = new THREE.TextureLoader().load(document.getElementById('texture').src, () => view.redraw());
  // Its halvings would mix the charts.
  return Object.assign(texture, {generateMipmaps: false, minFilter: THREE.LinearFilter});
}

/** A surface in the scene: plain, with a checkerboard or a texture, or coloured by a scalar. */
class Solid extends THREE.Group {
  constructor(view, surface) {
    super();
    this.surface = surface;
    /** The corners of a face's triangles. */
    this.pattern = surface.sides === 3 ? [0, 1, 2] : [1, 2, 0, 3, 0, 2];
    this.geometry = new THREE.BufferGeometry();
    this.addShape();
    this.uniforms = {
      ...Solid.colourUniforms(),
      density: view.uniforms.density,
      showsChecker: {value: false},
      showsScalar: {value: false},
      showsEdges: {value: false},
      showsTexture: {value: false},
      picture: {value: surface.atlas && textureOfPage(view)},
    };
    for (const side of sides) {
      const material = new THREE.ShaderMaterial({
        vertexShader: surfaceVertexShader,
        fragmentShader: surfaceFragmentShader,
        defines: {STOPS: data.palette.scale.length},
        extensions: {derivatives: true},
        uniforms: {...this.uniforms, side: {value: side.sign}},
        ...writingStencil(side),
      });
      this.add(new THREE.Mesh(this.geometry, material));
    }
    this.target = new THREE.Mesh(this.geometry, new THREE.MeshBasicMaterial({side: THREE.DoubleSide}));
  }

  static colourUniforms() {
    const colour = hex => new THREE.Color(hex);
    const uniforms = {checker: {value: data.palette.checker.map(colour)}, scale: {value: []}};
    for (const name of ['plain', 'edge', 'alarm', 'beyond', 'undefined']) {
      uniforms[`${name}Colour`] = {value: colour(data.palette[name])};
    }
    return uniforms;
  }

  /** `write(array, offset, face, corner, i)` is called for the i-th corner of each face's triangles. */
  fillAttribute(name, size, write) {
    const count = this.surface.faceCount * this.pattern.length;
    const attribute =
        this.geometry.getAttribute(name) || new THREE.BufferAttribute(new Float32Array(size * count), size);
    for (let face = 0, offset = 0; face < this.surface.faceCount; ++face) {
      for (let i = 0; i < this.pattern.length; ++i, offset += size)
        write(attribute.array, offset, face, this.pattern[i], i);
    }
    attribute.needsUpdate = true;
    this.geometry.setAttribute(name, attribute);
  }

  addShape() {
    const surface = this.surface;
    const position = new THREE.Vector3();
    const normalAt = cornerNormals(surface);
    this.fillAttribute(
        'position', 3, (out, at, face, corner) => surface.position(face, corner, position).toArray(out, at));
    this.fillAttribute('normal', 3, (out, at, face, corner) => normalAt(face, corner).toArray(out, at));
    this.fillAttribute('place', 2, (out, at, face, corner) => {
      for (let axis = 0; axis < 2; ++axis) {
        if (surface.atlas) out[at + axis] = surface.placeInAtlas(face, corner, axis);
        if (surface.uv) out[at + axis] = surface.uv[2 * surface.wedge(face, corner) + axis];
      }
    });
    this.fillAttribute('fromEdges', 3, (out, at, face, corner, i) => {
      out[at + i % 3] = 1;
      if (surface.sides === 4) out[at] = 1;  // A quad's diagonal lies opposite the first corner of each triangle.
    });
  }

  /** `scalar` may be null. Flipped faces and inverted quads show in any case. */
  paint({scalar, checker, edges, texture}) {
    this.uniforms.showsTexture.value = texture;
    this.uniforms.showsChecker.value = checker;
    this.uniforms.showsEdges.value = edges;
    this.uniforms.showsScalar.value = scalar !== null;
    if (scalar === this.scalar) return;
    this.scalar = scalar;
    const judge = this.surface.scalars.find(layer => layer.alarm);
    this.alarm = null;
    this.hasUndefined = false;
    const stops = scalar && scalar.colours ? data.palette.patches : data.palette.scale;
    this.uniforms.scale.value = stops.map(hex => new THREE.Color(hex));
    const shareAt = (face, corner) => {
      if (scalar.colours) return scalar.colours[face] / (stops.length - 1);
      return (scalar.at(face, corner) - scalar.scale.low) / (scalar.scale.high - scalar.scale.low);
    };
    this.fillAttribute('value', 3, (out, at, face, corner) => {
      const share = scalar ? shareAt(face, corner) : 0;
      const isAlarm = judge !== undefined && !(judge.at(face, corner) > 0);
      const isUndefined = Number.isNaN(share);
      out[at] = isUndefined ? 0 : THREE.Math.clamp(share, 0, 2);
      out[at + 1] = isUndefined;
      out[at + 2] = isAlarm;
      if (isAlarm) this.alarm = judge.alarm;
      if (isUndefined && !isAlarm) this.hasUndefined = true;
    });
  }

  /** `corners` and `weights` are those of the point in the triangle that the ray meets. */
  hitAlong(caster) {
    const [hit] = caster.intersectObject(this.target);
    if (!hit) return null;
    const face = Math.floor(3 * hit.faceIndex / this.pattern.length);
    const first = 3 * hit.faceIndex % this.pattern.length;
    const corners = this.pattern.slice(first, first + 3);
    const triangle = new THREE.Triangle(...corners.map(corner => this.surface.position(face, corner)));
    const weights = triangle.getBarycoord(hit.point, new THREE.Vector3()).toArray();
    return {surface: this.surface, face, point: hit.point, corners, weights};
  }
}
