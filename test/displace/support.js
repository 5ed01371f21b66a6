// Maps and meshes for the tests of displacement. It needs nothing of a browser, Node or Deno.
import { gridOf, pointsOf, seededRandom } from '../support/fixtures.js';

/** A map whose texels are a function of (u, v) at their centres. */
export function mapOf(width, height, valueAt) {
  const texel = (_, i) => valueAt(((i % width) + 0.5) / width, (Math.floor(i / width) + 0.5) / height);
  return { width, height, values: Float32Array.from({ length: width * height }, texel) };
}

export const constantMap = (value) => ({ width: 1, height: 1, values: [value] });

export function noiseMap(width, height = width, seed = 1) {
  const random = seededRandom(seed);
  return mapOf(width, height, () => random());
}

export const waveMap = (width, height) =>
  mapOf(width, height, (u, v) => 0.5 + 0.3 * Math.sin(4 * Math.PI * u) * Math.cos(2 * Math.PI * v + 1));

/** A function for both backends. Its WGSL declares names that the library's has too. */
export const ripples = Object.assign((x, y, z, spacing) => Math.sin(3 * x + y) * Math.cos(2 * z) - spacing, {
  wgsl: `/* Comments /* nest */ and may say \${anything}. */
    const unit = 3.0; // #if
    struct Sample { height: f32 }
    fn vector(p: vec3f) -> Sample { return Sample(sin(unit * p.x + p.y) * cos(2.0 * p.z)); }
    fn height(position: vec3f, spacing: f32) -> f32 { return vector(position).height - spacing; }`,
});

/** A sheet over a unit square whose corner is at (x, 0), with UVs from 0 to 1 and tangents along u. */
export function sheet(size, x = 0, heightAt = () => 0) {
  const mesh = gridOf(size, size, (i, j) => [x + i / size, j / size, heightAt(x + i / size, j / size)]);
  const points = pointsOf(mesh);
  const uv = { size: 2, values: points.flatMap((p) => [p[0] - x, p[1]]) };
  return { ...mesh, attributes: { uv, tangent: { size: 4, values: points.flatMap(() => [1, 0, 0, 1]) } } };
}

export function textureOf(device, { width, height, values }) {
  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
  const texture = device.createTexture({ size: [width, height], format: 'r32float', usage });
  device.queue.writeTexture({ texture }, values, { bytesPerRow: 4 * width }, [width, height]);
  return texture;
}
