// Runs in the browser.

export const SIZE = 160;

export function createCanvas(size = SIZE) {
  return document.body.appendChild(Object.assign(document.createElement('canvas'), { width: size, height: size }));
}

/** Call it in the task that drew, before the canvas is presented. */
export function readPixels(source) {
  const context = new OffscreenCanvas(source.width, source.height).getContext('2d');
  context.drawImage(source, 0, 0);
  return context.getImageData(0, 0, source.width, source.height);
}

export const colourAt = ({ data, width }, x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];

/** Pixels that are not black, and those in which a channel differs visibly from another picture's. */
export function comparePictures(picture, other) {
  const counts = { lit: 0, different: 0 };
  for (let i = 0; i < picture.data.length; i += 4) {
    if ([0, 1, 2].some((k) => picture.data[i + k] > 0)) counts.lit++;
    if ([0, 1, 2].some((k) => Math.abs(picture.data[i + k] - other.data[i + k]) > 8)) counts.different++;
  }
  return counts;
}

/** Counts the buffers that are mapped for reading, and keeps those of ours that have not been destroyed. */
export const spy = { reads: 0, created: 0, alive: new Set() };
const { createBuffer } = GPUDevice.prototype;
const { destroy, mapAsync } = GPUBuffer.prototype;
GPUDevice.prototype.createBuffer = function (descriptor) {
  const buffer = createBuffer.call(this, descriptor);
  if (buffer.label.startsWith('apatch')) spy.created += +!!spy.alive.add(buffer);
  return buffer;
};
GPUBuffer.prototype.destroy = function () {
  spy.alive.delete(this);
  destroy.call(this);
};
GPUBuffer.prototype.mapAsync = function (mode, ...rest) {
  if (mode & GPUMapMode.READ) spy.reads++;
  return mapAsync.call(this, mode, ...rest);
};

/** The code and message with which some work fails. */
export async function failureOf(work) {
  try {
    await work();
  } catch (error) {
    return `${error.code}: ${error.message}`;
  }
}

/** Makes meshes uploaded during some work believe in a small binding limit, so that a small mesh needs chunks. */
export async function withSmallBuffers(device, work) {
  const { limits } = device;
  const get = (_, key) => (key === 'maxStorageBufferBindingSize' ? 50_000 : limits[key]);
  Object.defineProperty(device, 'limits', { value: new Proxy({}, { get }), configurable: true });
  try {
    return await work();
  } finally {
    delete device.limits;
  }
}

/** Makes the device refuse the next vertex buffer. */
export function failNextVertexBuffer(device) {
  device.createBuffer = (descriptor) => {
    if (descriptor.label !== 'apatch vertices') return GPUDevice.prototype.createBuffer.call(device, descriptor);
    delete device.createBuffer;
    return device.createBuffer({ ...descriptor, size: 2 * device.limits.maxBufferSize });
  };
}

/** A texture of soft checks, in which wrong UVs show. */
export function createChecks() {
  const canvas = new OffscreenCanvas(4, 4);
  const context = canvas.getContext('2d');
  for (let i = 0; i < 16; i++) {
    context.fillStyle = (i + (i >> 2)) % 2 ? 'white' : 'red';
    context.fillRect(i % 4, i >> 2, 1, 1);
  }
  return canvas;
}

export const sheared = (positions) => positions.map((x, i) => (i % 3 === 0 ? x + 0.4 * positions[i + 1] : x));

/** Returns a function that tells how often since a surface's patches were asked for on the CPU. */
export function countPoses(surface) {
  let count = 0;
  const { posedNet } = surface;
  surface.posedNet = () => (count++, posedNet.call(surface));
  return () => count;
}
