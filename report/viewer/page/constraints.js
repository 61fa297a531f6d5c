/** Directions that the user drags on the surface, and their file. Each holds at the point where its drag began. */
class Constraints {
  constructor(view) {
    this.view = view;
    /** Each is `{from, to, normal}`, in the plane of its face. */
    this.strokes = [];
    this.current = null;
    this.isDrawing = false;
    this.arrows = new Lines(view, {colour: 0xd6006e, size: 3.5, order: 7, inFront: true});
    view.scene.add(this.arrows);

    document.getElementById('draw').onclick = () => this.setDrawing(!this.isDrawing);
    document.getElementById('undo').onclick = () => {
      this.strokes.pop();
      this.update();
    };
    document.getElementById('save').onclick = () => this.save();
    view.canvas.addEventListener('pointerdown', event => this.begin(event));
    view.canvas.addEventListener('pointermove', event => this.drag(event));
    view.canvas.addEventListener('lostpointercapture', () => this.end());
  }

  setDrawing(isDrawing) {
    this.isDrawing = isDrawing;
    this.view.canvas.classList.toggle('drawing', isDrawing);
    document.getElementById('draw').setAttribute('aria-pressed', isDrawing);
    document.getElementById('draw-hint').hidden = !isDrawing;
  }

  begin(event) {
    if (!this.isDrawing || event.button !== 0 || event.shiftKey || this.current) return;
    const hit = this.view.hitAlong(this.view.rayOf(event));
    if (!hit) return;
    const normal = areaVector(hit.surface.outline(hit.face)).normalize();
    if (normal.dot(this.view.eye()) < 0) normal.negate();
    this.current = {from: hit.point, to: hit.point.clone(), normal};
    this.view.controls.enabled = false;
    this.view.canvas.setPointerCapture(event.pointerId);
  }

  drag(event) {
    if (!this.current) return;
    const {from, to, normal} = this.current;
    const {origin, direction} = this.view.rayOf(event).ray;
    to.copy(origin).addScaledVector(direction, from.clone().sub(origin).dot(normal) / direction.dot(normal));
    this.update();
  }

  end() {
    const leastPixels = 8;
    if (!this.current) return;
    const length = this.current.from.distanceTo(this.current.to);
    if (Number.isFinite(length) && length > leastPixels * this.view.uniforms.pixel.value)
      this.strokes.push(this.current);
    this.current = null;
    this.view.controls.enabled = true;
    this.update();
  }

  fileText() {
    const rows = this.strokes.map(({from, to}) => {
      const direction = to.clone().sub(from).normalize();
      return [...toMeshUnits(from), ...direction.toArray().map(x => x.toFixed(6))].join(' ');
    });
    return ['# px py pz x y z: a position, and the direction that the field has there', ...rows, ''].join('\n');
  }

  update() {
    const shown = this.current ? [...this.strokes, this.current] : this.strokes;
    this.arrows.set(shown.flatMap(({from, to, normal}) => arrow(from, to, normal, 0.25 * from.distanceTo(to))));
    const isEmpty = this.strokes.length === 0;
    Object.assign(document.getElementById('constraints'), {value: this.fileText(), hidden: isEmpty});
    for (const id of ['undo', 'save']) document.getElementById(id).disabled = isEmpty;
    this.view.redraw();
  }

  save() {
    const stem = document.title.replace(/(\.[^.]*?)(\.gz)?$/i, '');
    const href = URL.createObjectURL(new Blob([this.fileText()], {type: 'application/octet-stream'}));
    element('a', {href, download: `${stem}.constraints`}).click();
  }
}
