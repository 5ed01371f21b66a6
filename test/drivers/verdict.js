/** The most that each figure of a comparison may be. `position` and `attributes` are in units of their tolerances. */
const LIMITS = { position: 1, degrees: 0.1, attributes: 1, openEdges: 0 };

/** What is wrong with a comparison's findings, in words. */
export function faultsOf(found) {
  if (found.error) return [found.error];
  const over = Object.entries(LIMITS).filter(([name, limit]) => name in found && !(found[name] <= limit));
  return [
    ...over.map(([name, limit]) => `${name} is ${found[name]}, over ${limit}`),
    ...(found.sameIndices === false ? ['the triangles differ'] : []),
  ];
}

export async function onDevice(tessellator, surface, upload, detail) {
  const gpuMesh = tessellator.upload(surface, upload);
  try {
    gpuMesh.tessellate(detail);
    return await gpuMesh.read();
  } finally {
    gpuMesh.destroy();
  }
}
