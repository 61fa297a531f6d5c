function formatNumber(number, digits) {
  return Number.isNaN(number) ? 'undefined' : String(Number(number.toPrecision(digits)));
}

function formatList(numbers, digits) {
  return numbers.map(number => formatNumber(number, digits)).join(', ');
}

/** Rows of a name and a text, for a point of a surface. */
function valuesAt({surface, face, point, corners, weights}) {
  const interpolate = at => corners.reduce((sum, corner, i) => sum + weights[i] * at(corner), 0);
  const rows = [['position', formatList(toMeshUnits(point), 6)]];
  if (surface.uv) {
    const uv = [0, 1].map(axis => surface.square * interpolate(c => surface.uv[2 * surface.wedge(face, c) + axis]));
    rows.push(['uv', formatList(uv, 5)]);
  }
  for (const scalar of surface.scalars) {
    const value = interpolate(corner => scalar.at(face, corner));
    rows.push([scalar.name, formatNumber(value, 5) + (scalar.alarm && !(value > 0) ? ` (${scalar.alarm})` : '')]);
  }
  for (const layer of surface.vectors.filter(layer => layer.isOn(face))) {
    layer.vectors(face).forEach((vector, k) => {
      rows.push([layer.n > 1 ? `${layer.name} ${k}` : layer.name, formatList(vector.toArray(), 3)]);
    });
  }
  return rows;
}

/** Outlines the face that was clicked, and lists its values. */
class Inspector {
  constructor(view) {
    const slack = 4;  // Pixels that the mouse may move in a click.
    this.view = view;
    this.box = view.parent.appendChild(element('div', {id: 'inspector', hidden: true}));
    this.outline = new Lines(view, {colour: 0xd6006e, size: 3, order: 6, inFront: true});
    view.scene.add(this.outline);

    let press = null;
    view.canvas.addEventListener('pointerdown', event => press = event);
    view.canvas.addEventListener('pointerup', event => {
      const isClick = press && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) <= slack;
      if (isClick && event.button === 0) this.showHit(view.hitAlong(view.rayOf(event)));
    });
  }

  showHit(hit) {
    this.box.hidden = !hit;
    if (!hit) return this.setOutline([]);
    this.show(`${hit.surface.element} ${hit.surface.numberOf(hit.face)}`, valuesAt(hit), hit.surface.outline(hit.face));
  }

  /** It is one of the whole result, so a reduced surface need not have it. */
  showWorst() {
    const {element: kind, number, measure, value} = data.worst;
    const corners = data.worst.corners.map(corner => new THREE.Vector3(...corner));
    this.show(`${kind} ${number}`, [[measure, value]], corners);
    this.view.focus(corners);
  }

  show(title, rows, corners) {
    const cells = row => row.map(text => element('td', {}, text));
    this.box.replaceChildren(
        element('b', {}, title), element('table', {}, ...rows.map(row => element('tr', {}, ...cells(row)))));
    this.box.hidden = false;
    this.setOutline(corners);
  }

  setOutline(corners) {
    this.outline.set(corners.map((from, i) => ({from, to: corners[(i + 1) % corners.length]})));
    this.view.redraw();
  }
}
