/** The canvas, with an orthographic camera that the mouse turns. It draws only when something has changed. */
class View {
  /** Throws without WebGL. */
  constructor(parent, points) {
    this.renderer = new THREE.WebGLRenderer({antialias: true, stencil: true, preserveDrawingBuffer: true});
    this.renderer.setClearColor(0xffffff);
    this.canvas = parent.appendChild(this.renderer.domElement);
    this.parent = parent;
    this.scene = new THREE.Scene();
    this.points = points;
    /** The surface that rays hit. */
    this.solid = null;
    /** Called when the camera has come to rest. */
    this.onRest = () => {};
    /** For the shaders: the size of the canvas, and of one of its pixels in the scene. */
    this.uniforms = {resolution: {value: new THREE.Vector2()}, pixel: {value: 1}, density: {value: 1}};

    this.camera = new THREE.OrthographicCamera(-1, 1, 1, -1, 0, 2 * View.distance);
    this.camera.up.fromArray(data.start.up);
    this.controls = new THREE.OrbitControls(this.camera, this.canvas);
    Object.assign(this.controls, {screenSpacePanning: true, minZoom: 0.2, maxZoom: 2e4, zoomSpeed: 2});
    this.controls.addEventListener('change', () => this.cameraMoved());
    for (const event of ['mousedown', 'touchstart']) {
      this.canvas.addEventListener(event, () => this.turnAboutSurface());
    }
    this.canvas.addEventListener('webglcontextrestored', () => this.redraw());
    new ResizeObserver(() => this.resize()).observe(parent);
    this.resize();
    this.reset();
  }

  /** Of the camera from its target. */
  static get distance() {
    return 4;
  }

  resize() {
    const {clientWidth: width, clientHeight: height} = this.parent;
    const size = this.uniforms.resolution.value;
    if (width === size.x && height === size.y) return;
    const wasHidden = !(size.x * size.y > 0);  // As in a notebook's tab that is not in front.
    size.set(width, height);
    if (!(width * height > 0)) return;
    this.uniforms.density.value = window.devicePixelRatio;
    this.renderer.setPixelRatio(window.devicePixelRatio);
    this.renderer.setSize(width, height, false);
    Object.assign(this.camera, {left: -width / height, right: width / height});
    if (wasHidden) this.reset();
    this.cameraMoved();
  }

  /** As the still picture has it, with the whole surface in sight. */
  reset() {
    const eye = new THREE.Vector3(...data.start.eye);
    const right = this.camera.up.clone().cross(eye);
    const box = new THREE.Box2();
    const point = new THREE.Vector3();
    for (let i = 0; i < this.points.length; i += 3) {
      point.fromArray(this.points, i);
      box.expandByPoint(new THREE.Vector2(point.dot(right), point.dot(this.camera.up)));
    }
    const centre = box.getCenter(new THREE.Vector2());
    const size = box.getSize(new THREE.Vector2());
    this.wholeZoom = 1.75 / Math.max(size.y, size.x / this.camera.right);
    this.isCutOpen = false;
    this.look(right.multiplyScalar(centre.x).addScaledVector(this.camera.up, centre.y), eye, this.wholeZoom);
  }

  /** Comes close to a face from its front. What would hide it is cut away, until the view is reset. */
  focus(corners) {
    const sphere = new THREE.Sphere().setFromPoints(corners);
    const normal = areaVector(corners).normalize();
    const zoom = THREE.Math.clamp(0.12 / sphere.radius, this.wholeZoom, this.controls.maxZoom);
    this.isCutOpen = true;
    this.look(sphere.center, normal.lengthSq() > 0 ? normal : this.eye(), zoom);
  }

  look(target, eye, zoom) {
    this.controls.target.copy(target);
    this.camera.position.copy(target).addScaledVector(eye, View.distance);
    this.camera.zoom = zoom;
    this.controls.update();
    this.cameraMoved();
  }

  /** From the target toward the camera. */
  eye() {
    return this.camera.position.clone().sub(this.controls.target).normalize();
  }

  /** Close up, it should turn about what is in the middle of the canvas. Moving the target there changes no pixel. */
  turnAboutSurface() {
    if (this.camera.zoom < 1.5 * this.wholeZoom) return;
    const hit = this.hitAlong(this.rayThrough(new THREE.Vector2()));
    if (hit) this.look(hit.point, this.eye(), this.camera.zoom);
  }

  cameraMoved() {
    const halfHeight = 1 / this.camera.zoom;
    this.camera.near = this.isCutOpen ? Math.max(0, View.distance - 2 * halfHeight - 0.004) : 0;
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
    this.uniforms.pixel.value = 2 * halfHeight / this.uniforms.resolution.value.y;
    this.redraw();
    clearTimeout(this.restTimer);
    this.restTimer = setTimeout(() => this.onRest(), 120);
  }

  rayThrough(place) {
    const caster = new THREE.Raycaster();
    caster.setFromCamera(place, this.camera);
    caster.near = this.camera.near;
    return caster;
  }

  rayOf(event) {
    const frame = this.canvas.getBoundingClientRect();
    return this.rayThrough(new THREE.Vector2(
        2 * (event.clientX - frame.left) / frame.width - 1, 1 - 2 * (event.clientY - frame.top) / frame.height));
  }

  /** The surface, face and point that a ray meets first, or null. */
  hitAlong(caster) {
    return this.solid ? this.solid.hitAlong(caster) : null;
  }

  redraw() {
    if (this.frame) return;
    this.frame = requestAnimationFrame(() => this.draw());
  }

  draw() {
    this.frame = null;
    this.renderer.render(this.scene, this.camera);
  }
}
