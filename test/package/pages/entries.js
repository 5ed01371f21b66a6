// Uses whatever loads another package or WebAssembly. It runs in pages, and in a server's bundle.
import { buildSurface, tessellate } from 'apatch';
import { meshImplicit, meshRational } from 'apatch/algebraic';
import { approximateSurface } from 'apatch/approximate';
import { smooth } from 'apatch/gltf';
import { readMesh, writeMesh } from 'apatch/io';
import { controlShape } from 'apatch/shape';
import { buildShell } from 'apatch/shell';
import { indices, positions, ROUND } from './ball.js';

function expectSphere(name, mesh, radius = 1) {
  let worst = mesh.indices.length > 0 ? 0 : Infinity;
  for (let i = 0; i < mesh.positions.length; i += 3) {
    worst = Math.max(worst, Math.abs(Math.hypot(...mesh.positions.slice(i, i + 3)) - radius));
  }
  if (!(worst < 0.02)) throw new Error(`${name} is ${worst} from the sphere`);
}

export async function checkEntries() {
  const surface = buildSurface({ positions, indices }, ROUND);
  const fine = tessellate(surface, { level: 4 });
  expectSphere('a surface', fine);
  for (const compress of [undefined, 'draco', 'meshopt']) {
    expectSphere(`a GLB with ${compress}`, await readMesh(await writeMesh(fine, { format: 'glb', compress })));
  }
  const text = new TextDecoder().decode(await writeMesh(fine, { format: 'gltf' }));
  expectSphere('glTF with a comment', await readMesh(new TextEncoder().encode(`// comment\n${text}`)));

  const implicit = meshImplicit('x^2 + y^2 + z^2 = 1', { box: 2, tolerance: 0.5 });
  expectSphere('an equation', implicit);
  expectSphere('an approximation', tessellate(approximateSurface(implicit.source, { tolerance: 0.01 }).surface));
  expectSphere(
    'a rational surface',
    meshRational(['2s', '2t', 's^2 + t^2 - 1', 's^2 + t^2 + 1'], { box: 2, tolerance: 0.5 }),
  );
  const shell = buildShell(fine, { thickness: 0.01, layer: 0 });
  expectSphere('a shell', tessellate(shell, { level: 2 }));

  const concave = {
    positions: [0, 0, 0, 2, 0, 0, 2, 2, 0, 1, 0.5, 0, 0, 2, 0],
    indices: [0, 1, 2, 3, 4],
    faceSizes: [5],
  };
  const isSound =
    buildSurface(concave).faceKinds.length === 3 &&
    controlShape(surface).fullness(0).set(0.1) > 0 &&
    typeof smooth({ level: 2 }) === 'function';
  return isSound ? 'all work' : 'one failed';
}
