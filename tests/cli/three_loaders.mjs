// Opens a file with the loaders of three.js, and writes to three.json what a page would show.
// Usage: node three_loaders.mjs TOOLS FILE [SECONDS], where TOOLS has the node_modules. With SECONDS, a glTF file's
// last animation is played up to then.

import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';

const [tools, file, seconds] = process.argv.slice(2);
const load = (module) => import(pathToFileURL(path.join(tools, 'node_modules/three', module)));
const loader = async (name) => new (await load(`examples/jsm/loaders/${name}.js`))[name]();
const THREE = await load('build/three.module.js');
globalThis.self = globalThis;
globalThis.ProgressEvent ??= class {};

async function openGltf(bytes) {
  const gltfLoader = await loader('GLTFLoader');
  // Node.js decodes no image, so each texture is a blank one.
  const blank = () => ({name: 'EXT_texture_webp', loadTexture: async () => new THREE.Texture()});
  gltfLoader.pluginCallbacks.push(blank);
  const {scene, animations} = await gltfLoader.parseAsync(bytes, '');
  if (seconds !== undefined) {
    const mixer = new THREE.AnimationMixer(scene);
    mixer.clipAction(animations.at(-1)).play();
    mixer.update(Number(seconds));
  }
  return scene;
}

async function open() {
  const bytes = new Uint8Array(fs.readFileSync(file)).buffer;
  const extension = path.extname(file);
  if (extension === '.obj') return (await loader('OBJLoader')).parse(fs.readFileSync(file, 'utf8'));
  if (extension === '.ply') return new THREE.Mesh((await loader('PLYLoader')).parse(bytes));
  if (extension === '.stl') return new THREE.Mesh((await loader('STLLoader')).parse(bytes));
  return openGltf(bytes);
}

function placementsOf(mesh) {
  if (!mesh.isInstancedMesh) return [mesh.matrixWorld];
  return Array.from({length: mesh.count}, (_, i) => {
    const instance = new THREE.Matrix4();
    mesh.getMatrixAt(i, instance);
    return instance.premultiply(mesh.matrixWorld);
  });
}

// For each corner of each triangle: its place, its first UV, the UV at which its colour texture is read, and its colour
// in linear light.
const corners = {points: [], uv: [], texture_uv: [], colors: []};
const scene = await open();
scene.updateMatrixWorld(true);
scene.traverse((mesh) => {
  if (!mesh.isMesh) return;
  const {index, attributes} = mesh.geometry;
  const textureUv = mesh.material.map && attributes[`uv${mesh.material.map.channel || ''}`];
  for (const placement of placementsOf(mesh)) {
    for (let corner = 0; corner < (index ?? attributes.position).count; ++corner) {
      const v = index ? index.getX(corner) : corner;
      corners.points.push(mesh.getVertexPosition(v, new THREE.Vector3()).applyMatrix4(placement).toArray());
      if (attributes.uv) corners.uv.push([attributes.uv.getX(v), attributes.uv.getY(v)]);
      if (textureUv) corners.texture_uv.push([textureUv.getX(v), textureUv.getY(v)]);
      if (attributes.color) corners.colors.push(new THREE.Color().fromBufferAttribute(attributes.color, v).toArray());
    }
  }
});
fs.writeFileSync('three.json', JSON.stringify(corners));
