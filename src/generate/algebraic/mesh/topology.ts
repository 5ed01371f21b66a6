import { after, cornersOf, facesOn } from './triangulation.js';
import { times, type Face, type Vertex } from './vertex.js';

/** A connected part of a mesh. */
export interface Component {
  triangles: number;
  /** Vertices − edges + faces: 2 for a sphere, 0 for a torus, 1 for a disc. */
  eulerCharacteristic: number;
  boundaryLoops: number;
  /** Whether no winding fits all its triangles, as on a Möbius strip. */
  isOneSided: boolean;
}

/** Faces grouped by shared vertices. */
export function componentsOf(faces: readonly Face[]): Face[][] {
  const left = new Set(faces);
  const components: Face[][] = [];
  for (const first of left) {
    const component = [first];
    left.delete(first);
    for (const face of component) {
      for (const v of cornersOf(face)) for (const next of v.faces) if (left.delete(next)) component.push(next);
    }
    components.push(component);
  }
  return components;
}

function describe(faces: readonly Face[]): Component {
  const vertices = new Set(faces.flatMap(cornersOf));
  const boundary = new Map<Vertex, Vertex[]>();
  let [edges, isOneSided] = [0, false];
  for (const face of faces) {
    for (const a of cornersOf(face)) {
      const b = after(face, a);
      const sharing = facesOn(a, b);
      edges += 1 / sharing.length;
      if (sharing.length === 2 && after(sharing[0], a) === after(sharing[1], a)) isOneSided = true;
      if (sharing.length > 1) continue;
      boundary.set(a, [...(boundary.get(a) ?? []), b]);
      boundary.set(b, [...(boundary.get(b) ?? []), a]);
    }
  }
  let boundaryLoops = 0;
  for (const first of boundary.keys()) {
    boundaryLoops++;
    const loop = [first];
    for (const v of loop) {
      loop.push(...(boundary.get(v) ?? []));
      boundary.delete(v);
    }
  }
  const eulerCharacteristic = vertices.size - Math.round(edges) + faces.length;
  return { triangles: faces.length, eulerCharacteristic, boundaryLoops, isOneSided };
}

export const topologyOf = (faces: readonly Face[]): Component[] =>
  componentsOf(faces)
    .map(describe)
    .sort((a, b) => b.triangles - a.triangles);

/** Reverses the winding and the normals of a whole component. */
export function turnOver(faces: readonly Face[]): void {
  for (const face of faces) [face.b, face.c] = [face.c, face.b];
  for (const v of new Set(faces.flatMap(cornersOf))) v.normal = times(v.normal, -1);
}
