// Runs in the browser: a skinned, morphing character from a GLB file, given to smoothScene and to nothing else.
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js';
import { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { Scene } from '@babylonjs/core/scene.js';
import { smoothScene } from 'apatch/babylon';
import { characterGlb, PARTS } from '../../character.js';
import { comparePictures, countPoses, spy } from '../../pages/pixels.js';
import { load, seek } from '../loading.js';
import { engineOf, render } from './stage.js';

async function readBuffer(device, buffer) {
  const copy = device.createBuffer({ size: buffer.size, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, copy, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await copy.mapAsync(GPUMapMode.READ);
  return copy.getMappedRange();
}

/** The corners of the triangles that a stand-in draws, in the file's coordinates, from the very buffers that it binds. */
async function cornersOf(standIn) {
  const vertices = standIn.getVertexBuffer('position');
  let [values, indices] = [vertices.getData(), standIn.getIndices()];
  if (!values) {
    const engine = standIn.getEngine();
    const draw = drawn.get(standIn.name);
    const buffers = [vertices.getBuffer().underlyingResource, standIn.geometry.getIndexBuffer().underlyingResource];
    const read = await Promise.all([...buffers, draw.buffer].map((buffer) => readBuffer(engine._device, buffer)));
    const [count, , first] = new Uint32Array(read[2], draw.offset);
    [values, indices] = [new Float32Array(read[0]), new Uint32Array(read[1], 4 * first, count)];
  }
  return Array.from(indices, (i) => [...values.subarray((vertices.byteStride / 4) * i).subarray(0, 3)]).flat();
}

/** The last indirect draw of each mesh. */
const drawn = new Map();
let drawing;
const { drawIndexedIndirect } = GPURenderPassEncoder.prototype;
GPURenderPassEncoder.prototype.drawIndexedIndirect = function (buffer, offset) {
  drawn.set(drawing, { buffer, offset });
  drawIndexedIndirect.call(this, buffer, offset);
};

/** Pixels of each part's colour, and black ones that lie between two others: back faces are culled, so gaps are black. */
function survey({ data, width, height }) {
  const isLit = (at) => data[4 * at] + data[4 * at + 1] + data[4 * at + 2] > 0;
  const found = { colours: [0, 0, 0], gaps: 0 };
  for (let at = width; at < width * (height - 1); at++) {
    const own = [...data.subarray(4 * at, 4 * at + 3)];
    const strong = own.filter((x) => x > 0.7 * Math.max(...own));
    if (strong.length === 1) found.colours[own.indexOf(strong[0])]++;
    if (!isLit(at) && [1, width].some((step) => isLit(at - step) && isLit(at + step))) found.gaps++;
  }
  return found;
}

export async function play(kind, quads, times) {
  const scene = new Scene(await engineOf(kind));
  scene.clearColor.set(0, 0, 0, 1);
  new FreeCamera('camera', new Vector3(0, 0, -5), scene).setTarget(Vector3.Zero());
  new HemisphericLight('sky', new Vector3(0.5, 1, -1), scene).groundColor.set(0.3, 0.3, 0.3);
  const container = await load(scene, await characterGlb({ quads }));
  container.addAllToScene();
  const coarse = [];
  for (const time of times) coarse.push(await render(seek(scene, time)));

  seek(scene, 0.3);
  const smooth = await smoothScene(container);
  const parts = PARTS.map(({ name }) => scene.meshes.find(({ material }) => material?.name === name));
  const standIns = parts.map(smooth.standInOf);
  for (const mesh of standIns) mesh.onBeforeDrawObservable.add(() => (drawing = mesh.name));
  await render(scene);
  const poses = countPoses(smooth.surfaceOf(parts[0]));
  const [frames, costs] = [[], { reads: 0, newBuffers: 0 }];
  for (const [i, time] of times.entries()) {
    const { reads, created } = spy;
    const picture = await render(seek(scene, time));
    [costs.reads, costs.newBuffers] = [costs.reads + spy.reads - reads, costs.newBuffers + spy.created - created];
    const corners = await Promise.all(standIns.map(cornersOf));
    const isLit = ({ data }, at) => data[at] + data[at + 1] + data[at + 2] > 0;
    const moved = picture.data.filter((_, at) => at % 4 === 0 && isLit(picture, at) !== isLit(coarse[i], at)).length;
    frames.push({ ...survey(picture), moved, lit: comparePictures(picture, picture).lit, corners });
  }
  const found = { ...costs, backend: smooth.backend, poses: poses(), frames };
  smooth.dispose();
  const undone = comparePictures(await render(scene), coarse.at(-1)).different;
  scene.dispose();
  const outside = performance.getEntriesByType('resource').filter(({ name }) => !name.includes(location.host));
  return { ...found, undone, leaked: spy.alive.size, outside: outside.map(({ name }) => name) };
}
