import { connectedGroups } from '../../../math/lists.js';
import { after, cornersOf, facesOn } from './triangulation.js';
import { reverseNormal, type Face, type Vertex } from './vertex.js';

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
export const componentsOf = (faces: readonly Face[]): Face[][] =>
  connectedGroups(faces, ({ a, b, c }) => a.faces.concat(b.faces, c.faces));

/** In the order in which the faces first use them. */
export function verticesOf(faces: readonly Face[]): Set<Vertex> {
  const vertices = new Set<Vertex>();
  for (const { a, b, c } of faces) vertices.add(a).add(b).add(c);
  return vertices;
}

function describe(faces: readonly Face[]): Component {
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
  const boundaryLoops = connectedGroups(boundary.keys(), (v) => boundary.get(v) ?? []).length;
  const eulerCharacteristic = verticesOf(faces).size - Math.round(edges) + faces.length;
  return { triangles: faces.length, eulerCharacteristic, boundaryLoops, isOneSided };
}

export const topologyOf = (faces: readonly Face[]): Component[] =>
  componentsOf(faces)
    .map(describe)
    .sort((a, b) => b.triangles - a.triangles);

/** Reverses the winding and the normals of a whole component. */
export function turnOver(faces: readonly Face[]): void {
  for (const face of faces) [face.b, face.c] = [face.c, face.b];
  for (const v of verticesOf(faces)) reverseNormal(v);
}
