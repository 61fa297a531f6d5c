function hasWebGL() {
  return document.createElement('canvas').getContext('webgl') !== null;
}

/** Until this has succeeded, the page shows its still picture. */
function startViewer() {
  const triangles = new Surface(data.triangles);
  const quads = data.quads && new Surface(data.quads);
  const view = new View(document.querySelector('main'), triangles.points);
  new Layers(view, triangles, quads);
  new Constraints(view);
  const inspector = new Inspector(view);

  Object.assign(
      document.getElementById('worst'),
      {textContent: `Go to the worst ${data.worst.element}`, onclick: () => inspector.showWorst()});
  document.getElementById('reset').onclick = () => view.reset();
  view.draw();
  document.getElementById('controls').hidden = false;
  document.getElementById('still').hidden = true;
}

try {
  if (hasWebGL()) startViewer();
} catch (error) {
  document.querySelector('main').replaceChildren(document.getElementById('still'));
  console.error(error);
}
