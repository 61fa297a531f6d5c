/** Keeps points that are at least `spacing` apart, unless they lie on opposite sides of a wall. */
class SpacedSites {
  constructor(spacing) {
    this.spacing = spacing;
    this.cells = new Map();
    this.sites = [];
  }

  /** Of a cell of twice the spacing. Two cells may share a key, which only costs time. */
  key(x, y, z) {
    const size = 2 * this.spacing;
    return (Math.imul(Math.floor(x / size), 1000003) + Math.imul(Math.floor(y / size), 1009) + Math.floor(z / size)) |
        0;
  }

  offer(point, normal, face) {
    const isInTheWay = site => site.point.distanceToSquared(point) < this.spacing ** 2 && site.normal.dot(normal) > 0;
    if (this.lastInTheWay && isInTheWay(this.lastInTheWay)) return;
    for (let corner = 0; corner < 8; ++corner) {
      const step = bit => corner & bit ? this.spacing : -this.spacing;
      const cell = this.cells.get(this.key(point.x + step(1), point.y + step(2), point.z + step(4)));
      this.lastInTheWay = cell && cell.find(isInTheWay);
      if (this.lastInTheWay) return;
    }
    const site = {point, normal, face};
    const key = this.key(point.x, point.y, point.z);
    this.cells.set(key, [...(this.cells.get(key) || []), site]);
    this.sites.push(site);
  }
}

/** Evenly spread points of the part of a surface that is in sight, however large or thin its faces are. */
function glyphSites(view, surface, stride, spacing) {
  const mostSites = 40000;
  const camera = view.camera;
  const sight = new THREE.Frustum().setFromMatrix(camera.projectionMatrix.clone().multiply(camera.matrixWorldInverse));
  const spaced = new SpacedSites(spacing);
  const box = new THREE.Box3();
  let offers = 0;

  const cover = (a, b, c, area, normal, face) => {
    if (spaced.sites.length >= mostSites) return;
    if (!sight.intersectsBox(box.setFromPoints([a, b, c]).expandByScalar(8 * spacing))) return;
    const lengths = [a.distanceTo(b), b.distanceTo(c), c.distanceTo(a)];
    const longest = Math.max(...lengths);
    if (longest === lengths[1] && longest > lengths[0]) return cover(b, c, a, area, normal, face);
    if (longest === lengths[2] && longest > lengths[0]) return cover(c, a, b, area, normal, face);
    const middle = a.clone().lerp(b, 0.5);
    if (area > spacing ** 2 / 2) {
      cover(a, middle, c, area / 2, normal, face);
      cover(middle, b, c, area / 2, normal, face);
    } else if (longest < 3 * spacing) {
      spaced.offer(middle.lerp(c, 1 / 3), normal, face);
    } else {
      // The centres of a fan of slivers lie on one curve. Steps of the golden ratio spread the points along them.
      spaced.offer(a.clone().lerp(b, ++offers * 0.618034 % 1).lerp(c, 0.05), normal, face);
    }
  };
  for (let face = 0; face < surface.faceCount; face += stride) {
    const corners = surface.outline(face);
    const normal = areaVector(corners);
    cover(...corners, normal.length() / 2, normal.normalize(), face);
  }
  return spaced.sites;
}

/** A layer's vectors, at a spacing that suits the zoom. N vectors are a star, and a single one is an arrow. */
class Glyphs extends Lines {
  constructor(view, surface) {
    super(view, {colour: data.palette.glyph, size: 1.4, order: 1});
    this.view = view;
    this.surface = surface;
    this.layer = null;
  }

  update() {
    const pixelsApart = 17;
    const spacing = pixelsApart * this.view.uniforms.pixel.value;
    if (!this.layer || !this.visible || !Number.isFinite(spacing)) return;
    const sites = glyphSites(this.view, this.surface, this.layer.stride, spacing);
    this.set(sites.flatMap(site => this.strokesAt(site, 0.48 * spacing)));
  }

  strokesAt({point, normal, face}, armLength) {
    const vectors = this.layer.vectors(face);
    const longest = Math.max(...vectors.map(vector => vector.length()));
    const size = this.layer.n === 1 ? Math.sqrt(Math.min(1, longest / this.layer.scale.high)) : 1;
    if (!(longest > 0 && size > 0.2)) return [];
    const arms = vectors.map(vector => vector.multiplyScalar(size * armLength / longest));
    if (this.layer.n > 1) return arms.map(arm => ({from: point, to: arm.add(point), normal}));
    return arrow(point.clone().sub(arms[0]), point.clone().add(arms[0]), normal, 0.7 * size * armLength);
  }
}
