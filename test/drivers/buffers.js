// Reads a tessellation as a renderer would: from its buffers, by its layout and its indirect draw.

async function bytesOf(device, { buffer, offset = 0 }) {
  const size = buffer.size - offset;
  const staging = device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, offset, staging, 0, size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  const bytes = staging.getMappedRange().slice(0);
  staging.destroy();
  return bytes;
}

function halfOf(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  return (bits >> 15 ? -1 : 1) * (exponent ? 2 ** (exponent - 15) * (1 + fraction) : 2 ** -14 * fraction);
}

/** For each type of number: its bytes, the step between its values from 0 to 1, and how to read one. */
const TYPES = {
  float32: [4, 0, (view, at) => view.getFloat32(at, true)],
  uint32: [4, 0, (view, at) => view.getUint32(at, true)],
  float16: [2, 2 ** -11, (view, at) => halfOf(view.getUint16(at, true))],
  snorm16: [2, 1 / 32767, (view, at) => view.getInt16(at, true) / 32767],
  unorm16: [2, 1 / 65535, (view, at) => view.getUint16(at, true) / 65535],
  snorm8: [1, 1 / 127, (view, at) => view.getInt8(at) / 127],
  unorm8: [1, 1 / 255, (view, at) => view.getUint8(at) / 255],
};

/** The indices that one draw of everything takes, and each attribute's `size`, `step` and `values` by its name. */
export async function readDrawn(device, output, { vertexBuffer, indexBuffer, indexFormat }) {
  await output.finished();
  const [indexCount, instances, firstIndex] = new Uint32Array(await bytesOf(device, { buffer: output.indirectBuffer }));
  const Indices = indexFormat === 'uint16' ? Uint16Array : Uint32Array;
  const indices = new Indices(await bytesOf(device, indexBuffer)).subarray(
    firstIndex,
    firstIndex + instances * indexCount,
  );
  const view = new DataView(await bytesOf(device, vertexBuffer));
  const { vertexCount } = await output.readStatus();
  const { arrayStride } = output.vertexLayout;
  const entries = output.vertexAttributes.map(({ name, size, offset, format = 'float32' }) => {
    const [bytes, step, read] = TYPES[format.replace(/x\d/, '')];
    const numberAt = (_, i) => read(view, Math.floor(i / size) * arrayStride + offset + (i % size) * bytes);
    return [name, { size, step, values: Float64Array.from({ length: size * vertexCount }, numberAt) }];
  });
  return { indices, attributes: Object.fromEntries(entries) };
}
