/** An element with these properties and children. A string among them stays text. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function cssColour(hex) {
  return `#${hex.toString(16).padStart(6, '0')}`;
}

function legendTitle(text) {
  return element('div', {}, element('b', {}, text));
}

/** `shape` is "ball", "line", "tip" or "patch". */
function legendEntry(shape, colour, text) {
  const swatch = element('span', {className: `swatch ${shape}`, style: `background: ${cssColour(colour)}`});
  return element('div', {className: shape === 'tip' ? 'clipped' : ''}, swatch, element('span', {}, text));
}

/** A bar that clips ends in a tip, with the largest value beside that. */
function colourBar({name, scale}) {
  const gradient = `background: linear-gradient(to top, ${data.palette.scale.map(cssColour).join()})`;
  const ticks = scale.ticks.map(({share, label}) => element('span', {style: `bottom: ${100 * share}%`}, label));
  const tip = scale.largest === null ? [] : [legendEntry('tip', data.palette.beyond, `max ${scale.largest}`)];
  return [legendTitle(name), ...tip, element('div', {className: 'bar', style: gradient}, ...ticks)];
}
