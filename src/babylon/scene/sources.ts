// Which meshes of a Babylon.js scene are smoothed, and which of them are alike.
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { Node } from '@babylonjs/core/node.js';
import { leftAlone, type Source } from '../../adapter/scene/build.js';
import type { SceneSettings } from '../../adapter/scene/options.js';
import { ApatchError } from '../../errors.js';
import { badOption } from '../../options.js';
import { isSkinned, obstacleOf, readRigged } from '../input.js';
import { SmoothMesh } from '../smooth-mesh.js';
import { isTriangles, layoutOf, readTriangles, type Triangles } from '../triangles.js';

/** A node with all below it, a `Scene`, an `AssetContainer`, the result of an import, or what a container instantiated. */
export type SceneRoot = Node | { meshes: readonly Node[] } | { rootNodes: readonly Node[] };

/** A mesh of the caller's, and its triangles as they were read. */
export interface Owner {
  mesh: Mesh;
  triangles: Triangles;
}

const isNode = (node: unknown): node is Node => typeof (node as Node | null)?.getDescendants === 'function';

export function nodesOf(root: SceneRoot): Node[] {
  const withDescendants = (node: Node): Node[] => [node, ...node.getDescendants()];
  if (isNode(root)) return withDescendants(root);
  const { meshes, rootNodes } = (root ?? {}) as { meshes?: unknown; rootNodes?: unknown };
  if (Array.isArray(meshes) && meshes.every(isNode)) return [...meshes];
  if (Array.isArray(rootNodes) && rootNodes.every(isNode)) return rootNodes.flatMap(withDescendants);
  throw badOption('root', 'a Babylon.js node, Scene or AssetContainer, or the result of an import', root);
}

/** An instance is drawn with its source's geometry, wherever that is. Levels of detail and smooth meshes stay as they are. */
function meshesOf(nodes: readonly Node[]): Mesh[] {
  const byNumber = new Map<number, Mesh>();
  for (const node of nodes) {
    const mesh = (node as { sourceMesh?: Mesh }).sourceMesh ?? node;
    if (mesh instanceof Mesh) byNumber.set(mesh.uniqueId, mesh);
  }
  const isSmooth = (node: Node): boolean => node instanceof SmoothMesh;
  return [...byNumber.values()].filter(
    (mesh) =>
      !!mesh.subMeshes?.length &&
      mesh.getTotalVertices() > 0 &&
      !mesh.isBlocked &&
      isTriangles(mesh) &&
      ![mesh, ...mesh.getChildren()].some(isSmooth),
  );
}

export function sourcesOf(
  nodes: readonly Node[],
  { filter, warn, ignoreNormals }: SceneSettings<Mesh>,
): Source<Owner>[] {
  const numbers = new Map<unknown, number>();
  const numberOf = (thing: unknown): number => numbers.get(thing) ?? numbers.set(thing, numbers.size).size - 1;
  const shapes = new Map<string, Triangles>();

  function sourceOf(mesh: Mesh): Source<Owner> {
    const { name, parent, position, rotation, rotationQuaternion, scaling, morphTargetManager: manager } = mesh;
    const skeleton = isSkinned(mesh) ? mesh.skeleton : null;
    // A clone has targets of its own, but with the same arrays.
    const targets = Array.from({ length: manager?.numTargets ?? 0 }, (_, i) => manager!.getTarget(i).getPositions());
    const rigging = [skeleton && mesh.numBoneInfluencers, targets.map(numberOf)];
    const shape = JSON.stringify([mesh.geometry!.uniqueId, layoutOf(mesh), rigging]);
    const triangles = shapes.get(shape) ?? shapes.set(shape, readTriangles(mesh)).get(shape)!;
    const place = [position, rotationQuaternion ?? rotation, scaling, mesh.getPivotMatrix()];
    const joints = [numberOf(skeleton), !!skeleton?.needInitialSkinMatrix && Array.from(mesh.getPoseMatrix().m)];
    return {
      owner: { mesh, triangles },
      name,
      shape,
      space: JSON.stringify([parent?.uniqueId, place.map((one) => Array.from(one.asArray())), joints]),
      motion: skeleton || targets.length > 0 ? JSON.stringify([joints, numberOf(manager)]) : undefined,
      read: () => readRigged(mesh, triangles, ignoreNormals),
    };
  }

  return meshesOf(nodes).flatMap((mesh) => {
    if (!filter(mesh)) return [];
    let obstacle = obstacleOf(mesh);
    try {
      if (!obstacle) return [sourceOf(mesh)];
    } catch (error) {
      if (!(error instanceof ApatchError)) throw error;
      obstacle = error.message;
    }
    warn(leftAlone(mesh.name, obstacle));
    return [];
  });
}
