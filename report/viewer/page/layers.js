/** What there is to see, with the controls that choose among it. */
class Layers {
  constructor(view, triangles, quads) {
    this.view = view;
    this.triangles = triangles;
    this.quads = quads;
    this.solids = new Map();
    this.glyphs = new Glyphs(view, triangles);
    this.legend = view.parent.appendChild(element('div', {id: 'legend'}));
    /** By name: its checkbox, and what it adds to the scene and to the legend. */
    this.layers = new Map();

    if (data.marks.boundary) view.scene.add(marksOf(Lines, view, data.marks.boundary, 1.5, 2));
    if (quads) this.addLayer('quads');
    this.textured = [quads, triangles].find(surface => surface && surface.atlas);
    if (this.textured) this.addLayer('texture');
    this.addBalls('irregular vertices', 'valence', data.marks.irregular);
    if (triangles.uv) this.addLayer('checkerboard');
    this.addLines('seams', data.marks.seams, data.marks.creases ? 4 : 2.5, 3);
    this.addLines('streamlines', data.marks.streamlines, 1.5, 1);
    if (triangles.vectors.length > 0) this.addLayer('glyphs', [this.glyphs]);
    this.addBalls('singularities', 'index', data.marks.singularities);
    this.addLines('creases', data.marks.creases, 1.8, 4);
    this.addLayer('edges');

    const scalarsOf = surface => [...surface.scalars, ...surface.lengths].map(scalar => ({surface, scalar}));
    this.scalars = [{scalar: null}, ...(quads ? scalarsOf(quads) : []), ...scalarsOf(triangles)];
    this.scalarMenu = this.addMenu('scalar', this.scalars.map(({scalar}) => scalar ? scalar.name : 'nothing'));
    this.vectorMenu = this.addMenu('vectors', triangles.vectors.map(layer => layer.name));
    this.startWith(data.start.show);
    view.onRest = () => {
      this.glyphs.update();
      view.redraw();
    };
  }

  addLayer(name, objects = [], legend = []) {
    const box = element('input', {type: 'checkbox', name, onchange: () => this.changed(name)});
    document.getElementById('layers').append(element('label', {}, box, ` ${name}`));
    for (const object of objects) this.view.scene.add(object);
    this.layers.set(name, {box, objects, legend});
  }

  addLines(name, list, width, order) {
    if (!list) return;
    this.addLayer(name, [marksOf(Lines, this.view, list, width, order)], [legendEntry('line', list.colour, name)]);
  }

  addBalls(name, title, lists) {
    if (lists.length === 0) return;
    const isCrowded = lists.reduce((sum, list) => sum + list.count, 0) > 300;
    const entries = lists.map(list => legendEntry('ball', list.colour, `${list.label} (${list.count})`));
    this.addLayer(
        name, lists.map(list => marksOf(Balls, this.view, list, isCrowded ? 8 : 12, 5)),
        [legendTitle(title), ...entries]);
  }

  addMenu(id, names) {
    const menu = document.getElementById(id);
    menu.append(...names.map(name => element('option', {}, name)));
    menu.onchange = () => this.changed(id);
    document.getElementById(`${id}-row`).hidden = names.length < 2;
    return menu;
  }

  isOn(name) {
    return this.layers.has(name) && this.layers.get(name).box.checked;
  }

  turn(names, on) {
    for (const name of names.filter(name => this.layers.has(name))) this.layers.get(name).box.checked = on;
  }

  /** `show` is as for a picture. */
  startWith(show) {
    const vectors = this.triangles.vectors.findIndex(layer => layer.name === show);
    const names = show === 'patches' ? ['patch'] : [show, `length of ${show}`];
    const scalar = this.scalars.findIndex(({scalar}) => scalar && names.includes(scalar.name));
    const ofQuads = show === 'quads' || show === 'patches';
    this.vectorMenu.selectedIndex = Math.max(0, vectors);
    this.scalarMenu.selectedIndex = Math.max(0, scalar);
    const isTextured = show === 'texture' || show === 'atlas';
    this.turn(['texture'], isTextured);
    this.turn(['creases'], !ofQuads && !isTextured);
    this.turn(['quads', 'irregular vertices'], ofQuads);
    this.turn(['checkerboard'], show === 'checker' || (ofQuads && !this.quads));
    this.turn(['seams'], show === 'checker');
    this.turn(['streamlines'], show === 'streamlines');
    this.turn(['glyphs'], vectors >= 0);
    this.turn(['singularities'], ['checker', 'streamlines', 'field', 'singularity_index'].includes(show));
    this.apply();
  }

  /**
   * The quads and the mesh of their map lie in one place, so only one of them shows. Nor does a scalar go with the
   * checkerboard or the texture, whose shades would pass for values. The last choice wins.
   */
  changed(name) {
    if (name === 'texture' && this.isOn(name)) {
      this.turn(this.textured === this.quads ? ['checkerboard', 'edges'] : ['checkerboard'], false);
      this.scalarMenu.selectedIndex = 0;
    }
    const {surface} = this.scalars[this.scalarMenu.selectedIndex];
    if (name === 'scalar' && surface) {
      this.turn(['quads'], surface === this.quads);
      this.turn(['checkerboard', 'texture'], false);
    }
    if ((name === 'checkerboard' || name === 'edges') && this.isOn(name) && this.quads)
      this.turn(['quads', 'texture'], false);
    if (name === 'vectors') this.turn(['glyphs'], true);
    if (this.isOn('quads')) this.turn(['checkerboard', 'edges'], false);
    if (surface !== this.shownSurface() || this.isOn('checkerboard')) this.scalarMenu.selectedIndex = 0;
    this.apply();
  }

  shownSurface() {
    if (this.isOn('texture')) return this.textured;
    return this.isOn('quads') ? this.quads : this.triangles;
  }

  showSolid(surface) {
    if (!this.solids.has(surface)) this.solids.set(surface, new Solid(this.view, surface));
    if (this.view.solid) this.view.scene.remove(this.view.solid);
    this.view.solid = this.solids.get(surface);
    this.view.scene.add(this.view.solid);
    return this.view.solid;
  }

  apply() {
    const {scalar} = this.scalars[this.scalarMenu.selectedIndex];
    const solid = this.showSolid(this.shownSurface());
    const edges = this.isOn('quads') || this.isOn('edges');
    solid.paint({scalar, checker: this.isOn('checkerboard'), edges, texture: this.isOn('texture')});

    const legend = [];
    for (const layer of this.layers.values()) {
      for (const object of layer.objects) object.visible = layer.box.checked;
      if (layer.box.checked) legend.push(...layer.legend);
    }
    if (solid.alarm) legend.push(legendEntry('patch', data.palette.alarm, solid.alarm));
    if (solid.hasUndefined) legend.push(legendEntry('patch', data.palette.undefined, 'undefined'));
    this.legend.replaceChildren(...legend, ...(scalar && !scalar.colours ? colourBar(scalar) : []));

    this.glyphs.layer = this.triangles.vectors[this.vectorMenu.selectedIndex];
    this.glyphs.update();
    this.view.redraw();
  }
}
