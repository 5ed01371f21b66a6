import { expect } from 'vitest';
import { backwardFaces, chordError, topology, vertexError, wellShaped } from './measure.js';

/** A consistently wound manifold with these [χ, boundary loops], whose report says the same. */
export function expectSound(mesh, parts) {
  expect(topology(mesh)).toMatchObject({ parts, crowdedEdges: 0, miswoundEdges: 0, pinchedVertices: 0 });
  expect(backwardFaces(mesh)).toBe(0);
  const reported = mesh.report.components.map((part) => [part.eulerCharacteristic, part.boundaryLoops]);
  expect(reported.sort((a, b) => a[0] - b[0] || a[1] - b[1])).toEqual(parts);
}

/** Vertices on f = 0, chords near it, and few thin triangles. `size` is the box's. */
export function expectFaithful(mesh, f, size, tolerance) {
  expect(vertexError(mesh, f)).toBeLessThan(1e-9 * size);
  expect(chordError(mesh, f)).toBeLessThan(tolerance);
  expect(wellShaped(mesh)).toBeGreaterThan(0.95);
}

export function expectRefusal(action, code, words) {
  expect(action).toThrow(
    expect.objectContaining({ name: 'ApatchError', code, message: expect.stringContaining(words) }),
  );
}
