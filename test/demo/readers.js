// Opens what the gallery saves with three.js's loaders, which share no code with ours.
import { Texture, Vector3 } from 'three';
import { unzipSync } from 'three/addons/libs/fflate.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';

export { validate } from '../io/support/scenes.js';

/** A download's main file, as `{ name, bytes, text, files }`. `files` has all that an archive holds. */
export function unpack(offered, content) {
  const files = offered.endsWith('.zip') ? unzipSync(content) : { [offered]: new Uint8Array(content) };
  const name = Object.keys(files).find((each) => /\.(obj|ply)$/.test(each)) ?? offered;
  return { name, bytes: files[name], text: new TextDecoder().decode(files[name]), files };
}

/** Node decodes no images, so a texture only says which it is. */
const blindTextures = () => ({
  name: 'blind',
  loadTexture: async (index) => Object.assign(new Texture(), { name: `${index}` }),
});

/** The file as `{ scene, animations, meshes }`. */
export async function openScene({ name, bytes, text }) {
  const { buffer } = bytes.slice();
  const loaded = name.endsWith('.glb')
    ? await new GLTFLoader().register(blindTextures).parseAsync(buffer, '')
    : { scene: new OBJLoader().parse(text), animations: [] };
  const meshes = [];
  loaded.scene.updateMatrixWorld(true);
  loaded.scene.traverse((object) => object.isMesh && meshes.push(object));
  return { ...loaded, meshes };
}

/** Any saved mesh as `{ positions, indices }` in the scene's coordinates, for `measure`, with its `size` along each axis. */
export async function openMesh(file) {
  const Loader = { stl: STLLoader, ply: PLYLoader }[file.name.split('.').pop()];
  const meshes = Loader
    ? [{ geometry: new Loader().parse(file.bytes.slice().buffer) }]
    : (await openScene(file)).meshes;
  const [positions, indices, point] = [[], [], new Vector3()];
  for (const { geometry, matrixWorld } of meshes) {
    const { position } = geometry.attributes;
    for (const index of geometry.index?.array ?? Array(position.count).keys())
      indices.push(positions.length / 3 + index);
    for (let v = 0; v < position.count; v++) {
      point.fromBufferAttribute(position, v);
      positions.push(...(matrixWorld ? point.applyMatrix4(matrixWorld) : point));
    }
  }
  const along = (k, pick, start) => positions.reduce((most, x, i) => (i % 3 === k ? pick(most, x) : most), start);
  const size = [0, 1, 2].map((k) => along(k, Math.max, -Infinity) - along(k, Math.min, Infinity));
  return { positions, indices, size };
}
