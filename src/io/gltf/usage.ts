// What a document calls its meshes, and how often it draws them.
import type { Mesh, Node, Primitive, Root } from '@gltf-transform/core';
import { selectParts, type NameFilter } from '../selection.js';
import { countInstances, listPlacements } from './placements.js';
import { countTriangles } from './primitives.js';

/** The names of some nodes and of all above them. */
export function lineageOf(nodes: readonly Node[]): string[] {
  const seen = new Set<Node>();
  for (const first of nodes) {
    for (let node: Node | null = first; node && !seen.has(node); node = node.getParentNode()) seen.add(node);
  }
  return [...seen].map((node) => String(node.getName()));
}

/** For each mesh, the primitives of triangles that a filter leaves out. A mesh goes by the names of all its nodes. */
export function findLeftOut(root: Root, filter: NameFilter, prefix?: string): Map<Mesh, Set<Primitive>> {
  const leftOut = new Map<Mesh, Set<Primitive>>();
  if ((filter.only ?? filter.except) === undefined) return leftOut;
  const parts = root.listMeshes().flatMap((mesh) => {
    const nodes = mesh.listParents().filter(({ propertyType }) => propertyType === 'Node') as Node[];
    const names = [...lineageOf(nodes), mesh.getName()];
    return mesh
      .listPrimitives()
      .filter(countTriangles)
      .map((primitive) => ({
        mesh,
        primitive,
        names: [...names, primitive.getMaterial()?.getName() ?? ''].map(String),
      }));
  });
  selectParts(
    parts.map(({ names }) => names),
    filter,
    prefix,
  ).forEach((isSelected, i) => {
    const { mesh, primitive } = parts[i];
    if (!isSelected) leftOut.set(mesh, (leftOut.get(mesh) ?? new Set<Primitive>()).add(primitive));
  });
  return leftOut;
}

/** How many times the default scene draws each mesh. One that it does not draw is in the file all the same, and counts once. */
export function countCopies(root: Root): Map<Mesh, number> {
  const drawn = new Map<Mesh, number>();
  for (const { mesh, node } of listPlacements(root)) drawn.set(mesh, (drawn.get(mesh) ?? 0) + countInstances(node));
  return new Map(root.listMeshes().map((mesh) => [mesh, drawn.get(mesh) || 1]));
}
