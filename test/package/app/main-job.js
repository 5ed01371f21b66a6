// Runs in plain Node, with no optional peer installed.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { NodeIO } from '@gltf-transform/core';
import { buildSurface, tessellate } from 'apatch';
import { smooth } from 'apatch/gltf';
import { readMesh, writeMesh } from 'apatch/io';
import manifest from 'apatch/package.json' with { type: 'json' };

function assertSphere({ positions, indices }, tolerance) {
  assert.equal(indices.length, 3 * 8 * 64);
  for (let i = 0; i < positions.length; i += 3) {
    assert.ok(Math.abs(Math.hypot(...positions.subarray(i, i + 3)) - 1) < tolerance);
  }
}

const fine = tessellate(buildSurface(await readMesh(readFileSync('octahedron.off')), { creaseAngle: 180 }));
assertSphere(fine, 1e-9);
assertSphere(await readMesh(await writeMesh(fine, { format: 'glb' })), 1e-6);
assertSphere(await readMesh(await writeMesh(fine, { format: 'glb', compress: 'draco' })), 1e-3);
// The document comes from the application's copy of glTF-Transform, which is not the one in dist.
const io = new NodeIO();
const document = await io.readBinary(
  await writeMesh(await readMesh(readFileSync('octahedron.off')), { format: 'glb' }),
);
await document.transform(smooth({ creaseAngle: 180 }));
assertSphere(await readMesh(await io.writeBinary(document)), 1e-6);
// What the command line wrote.
for (const path of process.argv.slice(2)) assertSphere(await readMesh(readFileSync(path)), 1e-6);

for (const subpath of Object.keys(manifest.exports)) {
  if (!['./three', './babylon', './package.json'].includes(subpath)) await import(`apatch${subpath.slice(1)}`);
}
