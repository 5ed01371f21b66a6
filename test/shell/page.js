// Runs in the browser.
import { buildShell } from 'apatch/shell';
import { compareSurface, differences, onGpu, tessellate, tessellators } from '../support/gpu-page.js';
import { diagonalOf, measure } from '../support/measure.js';

/** `options.layer` is that of the contour, which is compared as well as the solid. */
export async function compare(mesh, { layer = 0.3, ...options }, sampling, workLayouts) {
  const solid = buildShell(mesh, options);
  const found = [];
  for (const shell of [solid, solid.withLayer(layer)])
    found.push(await compareSurface(shell, sampling, workLayouts, diagonalOf(mesh)));
  return found[0].map((a, i) => {
    const b = found[1][i];
    return {
      position: Math.max(a.position, b.position),
      degrees: Math.max(a.degrees, b.degrees),
      finite: a.finite && b.finite,
      sameIndices: a.sameIndices && b.sameIndices,
    };
  });
}

export const measureSolid = async (mesh, options, sampling, workLayout) =>
  measure(await onGpu(buildShell(mesh, options), sampling, workLayout));

/** The distinct values of the attribute `heat` on the device, to three decimals, as a shell moves through some layers. */
export async function heats(mesh, options, layers, workLayout) {
  const shell = buildShell(mesh, { ...options, layer: layers[0] });
  const gpuMesh = tessellators[workLayout].upload(shell, { layout: ['position', 'normal', 'heat'] });
  const found = [];
  for (const layer of layers) {
    shell.setLayer(layer);
    gpuMesh.tessellate({ level: 3 });
    const { values } = (await gpuMesh.read()).attributes.heat;
    found.push([...new Set(values.map((x) => x.toFixed(3)))].sort((a, b) => a - b));
  }
  gpuMesh.destroy();
  return found;
}

/** Moves an uploaded shell to another layer, and compares it with one built there. */
export async function slide(mesh, options, layer, workLayout) {
  const shell = buildShell(mesh, options);
  const gpuMesh = tessellators[workLayout].upload(shell);
  gpuMesh.tessellate({ level: 5 });
  const { vertexBuffer } = gpuMesh;
  shell.setLayer(layer);
  gpuMesh.tessellate({ level: 5 });
  const fresh = tessellate(buildShell(mesh, { ...options, layer }), { level: 5 });
  const found = {
    ...differences(await gpuMesh.read(), fresh, diagonalOf(mesh)),
    sameBuffer: gpuMesh.vertexBuffer === vertexBuffer,
  };
  gpuMesh.destroy();
  return found;
}
