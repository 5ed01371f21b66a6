// Runs in the browser: draws with an example, and compares the picture with one made by casting a ray through each pixel.
import { buildSurface, raycast, tessellate } from 'apatch';
import { balloon } from '../../../demo/examples/balloon.ts';
import { colourAt, createCanvas, readPixels, SIZE, spy } from './pixels.js';

const EXAMPLES = {
  webgpu: () => import('../../../demo/examples/webgpu.ts'),
  three: () => import('../../../demo/examples/three.ts'),
  babylon: () => import('../../../demo/examples/babylon.ts'),
};
const ANGLE = 2.3;

/** Per pixel, the texture's colour on the surface there, or null. The camera is that of the examples. */
async function castRays({ mesh, textureUrl }, options) {
  const texture = readPixels(await createImageBitmap(await (await fetch(textureUrl)).blob()));
  const surface = buildSurface(mesh, options);
  const turn = ([x, y, z]) => [x * Math.cos(ANGLE) - z * Math.sin(ANGLE), y, x * Math.sin(ANGLE) + z * Math.cos(ANGLE)];
  const slope = (i) => Math.tan(Math.PI / 12) * ((2 * i + 1) / SIZE - 1);
  return Array.from({ length: SIZE * SIZE }, (_, i) => {
    const hit = raycast(surface, turn([0, 0, 4.5]), turn([slope(i % SIZE), -slope(Math.floor(i / SIZE)), -1]));
    if (!hit) return null;
    const [u, v] = [0, 1].map((k) =>
      hit.vertices.reduce((sum, vertex, j) => sum + hit.barycentric[j] * mesh.attributes.uv.values[2 * vertex + k], 0),
    );
    const texel = (t, size) => Math.max(0, Math.min(size - 1, Math.floor(t * size)));
    return colourAt(texture, texel(u, texture.width), texel(1 - v, texture.height));
  });
}

/** Light scales a colour by 0.3 to 1.1 and keeps its hue. */
function isShadeOf(pixel, texel) {
  const gain = Math.hypot(...pixel) / Math.hypot(...texel);
  return gain > 0.3 && gain < 1.1 && pixel.every((value, k) => Math.abs(value - gain * texel[k]) < 12);
}

const truths = new Map();

/** Counts pixels away from the edges of the outline and of the texture's colours, where antialiasing has no say. */
export async function check(example, args, modelName, given) {
  const model = given ?? balloon();
  if (!truths.has(modelName)) truths.set(modelName, await castRays(model, { creaseAngle: 180 }));
  const truth = truths.get(modelName);
  const canvas = createCanvas();
  const { reads, created } = spy;
  const view = await (await EXAMPLES[example]()).show(canvas, model.mesh, model.textureUrl, ...args);
  view.draw(ANGLE);
  const picture = readPixels(canvas);
  const png = canvas.toDataURL();
  view.dispose();

  const counts = { inside: 0, wrongColour: 0, wrongOutline: 0, reads: spy.reads - reads };
  const colours = new Set();
  const isAlike = (a, b) => (a && b ? a.every((value, k) => Math.abs(value - b[k]) < 8) : a === b);
  truth.forEach((texel, i) => {
    const around = [-SIZE - 1, -SIZE, -SIZE + 1, -1, 1, SIZE - 1, SIZE, SIZE + 1].map(
      (step) => truth[i + step] ?? null,
    );
    const pixel = colourAt(picture, i % SIZE, Math.floor(i / SIZE));
    if (around.every((other) => !other === !texel) && picture.data[4 * i + 3] > 127 !== !!texel) counts.wrongOutline++;
    if (!texel || !around.every((other) => isAlike(other, texel))) return;
    counts.inside++;
    colours.add(texel.map((value) => value >> 6).join());
    if (!isShadeOf(pixel, texel)) counts.wrongColour++;
  });
  return { ...counts, colours: colours.size, onGpu: spy.created > created, png };
}

export async function buildInWorker(mesh, options) {
  const { buildInWorker } = await import('../../../demo/examples/build-in-worker.js');
  const shares = [];
  const surface = await buildInWorker(mesh, { ...options, onProgress: (share) => shares.push(share) });
  const refusal = await buildInWorker({ positions: [] }).catch(({ name, code }) => `${name} ${code}`);
  const controller = new AbortController();
  const stopped = buildInWorker(mesh, { signal: controller.signal }).catch(({ name }) => name);
  controller.abort();
  return {
    distance: raycast(surface, [2, 2, 1], [-2, -2, -1]).distance,
    lastShare: shares.at(-1),
    refusal,
    stopped: await stopped,
  };
}

export async function tessellateInWorkers(mesh, options) {
  const { tessellateInWorkers } = await import('../../../demo/examples/tessellate-in-workers.js');
  const surface = buildSurface(mesh);
  const [found, wanted] = [await tessellateInWorkers(surface, options), tessellate(surface, options)];
  return ['positions', 'normals', 'indices'].map((name) => wanted[name].every((x, i) => x === found[name][i]));
}
