// How far a GPU's tessellation is from the CPU's. It needs nothing of a browser, Node or Deno.

/** Of the model's diagonal. */
const POSITION_TOLERANCE = 1e-5;

const float32Spacing = (x) => 2 ** (Math.floor(Math.log2(Math.abs(x))) - 23);

function degreesAt(a, b, i) {
  const x = a[i + 1] * b[i + 2] - a[i + 2] * b[i + 1];
  const y = a[i + 2] * b[i] - a[i] * b[i + 2];
  const z = a[i] * b[i + 1] - a[i + 1] * b[i];
  const cosine = a[i] * b[i] + a[i + 1] * b[i + 1] + a[i + 2] * b[i + 2];
  // A normal that was never written makes no angle with any other.
  if (a[i] === 0 && a[i + 1] === 0 && a[i + 2] === 0) return 180;
  return (Math.atan2(Math.sqrt(x * x + y * y + z * z), cosine) * 180) / Math.PI;
}

/** `position` is 1 at the tolerance: 1e-5 of the diagonal, or the float32 spacing if that is larger. */
export function differences(gpu, cpu, diagonal) {
  const least = POSITION_TOLERANCE * diagonal;
  let [position, degrees] = [0, 0];
  for (let i = 0; i < cpu.positions.length; i += 3) {
    for (let k = i; k < i + 3; k++) {
      const x = cpu.positions[k];
      const tolerance = Math.abs(x) < 2 ** 23 * least ? least : Math.max(least, float32Spacing(x));
      position = Math.max(position, Math.abs(gpu.positions[k] - x) / tolerance);
    }
    degrees = Math.max(degrees, degreesAt(gpu.normals, cpu.normals, i));
  }
  const sameSize = gpu.positions.length === cpu.positions.length && gpu.indices.length === cpu.indices.length;
  const sameIndices = sameSize && gpu.indices.every((index, i) => index === cpu.indices[i]);
  // NaN would leave a page as null, which is less than any bound.
  return { position, degrees, sameIndices, finite: Number.isFinite(position + degrees) };
}
