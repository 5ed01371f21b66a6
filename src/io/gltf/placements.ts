// Where a document's nodes, instances and skins put its meshes.
import { MathUtils, type mat4, type Mesh, type Node, type Root, type vec3, type vec4 } from '@gltf-transform/core';
import type { InstancedMesh, Visibility } from '@gltf-transform/extensions';
import { IDENTITY, multiply, type Matrix } from './pose.js';
import { readRows } from './primitives.js';

const INSTANCING = 'EXT_mesh_gpu_instancing';

export interface Placement {
  mesh: Mesh;
  node?: Node;
}

/** Parents before children, without recursion: a chain of nodes can be deeper than the stack. */
function descend(roots: readonly Node[]): Node[] {
  const nodes = [];
  for (const pending = [...roots].reverse(); pending.length > 0;) {
    const node = pending.pop() as Node;
    nodes.push(node);
    for (const child of node.listChildren().reverse()) pending.push(child);
  }
  return nodes;
}

const listEveryNode = (root: Root): Node[] => descend(root.listNodes().filter((node) => !node.getParentNode()));

/** What the default scene shows. A file without scenes or nodes is a library of meshes. */
export function listPlacements(root: Root): Placement[] {
  const scene = root.getDefaultScene() ?? root.listScenes()[0];
  const nodes = scene ? descend(scene.listChildren()) : listEveryNode(root);
  const placements = nodes.flatMap((node) => [node.getMesh() ?? []].flat().map((mesh) => ({ mesh, node })));
  return placements.length > 0 || scene ? placements : root.listMeshes().map((mesh) => ({ mesh }));
}

/** The nodes that `KHR_node_visibility` hides, each with all below it. */
export function findHidden(root: Root): Set<Node | null | undefined> {
  const hidden = new Set<Node | null | undefined>();
  for (const node of listEveryNode(root)) {
    const isVisible = node.getExtension<Visibility>('KHR_node_visibility')?.getVisible() ?? true;
    if (!isVisible || hidden.has(node.getParentNode())) hidden.add(node);
  }
  return hidden;
}

export const countInstances = (node?: Node): number =>
  node?.getExtension<InstancedMesh>(INSTANCING)?.listAttributes()[0]?.getCount() ?? 1;

export function instanceMatrix(node: Node | undefined, i: number): Matrix {
  const batch = node?.getExtension<InstancedMesh>(INSTANCING);
  if (!batch) return IDENTITY;
  const get = <T extends number[]>(name: string, fallback: T): T =>
    batch.getAttribute(name)?.getElement(i, fallback) ?? fallback;
  const [translation, rotation, scale] = [
    get<vec3>('TRANSLATION', [0, 0, 0]),
    get<vec4>('ROTATION', [0, 0, 0, 1]),
    get<vec3>('SCALE', [1, 1, 1]),
  ];
  return MathUtils.compose(translation, rotation, scale, Array.from(IDENTITY) as mat4);
}

export function jointMatrices(
  node: Node | undefined,
  worlds: ReadonlyMap<Node | null | undefined, Matrix>,
): Matrix[] | undefined {
  const skin = node?.getSkin();
  const accessor = skin?.getInverseBindMatrices();
  const inverses = accessor && readRows(accessor).values;
  return skin
    ?.listJoints()
    .map((joint, i) => multiply(worlds.get(joint) ?? IDENTITY, inverses?.subarray(16 * i, 16 * i + 16) ?? IDENTITY));
}

export function worldMatrices(root: Root): Map<Node | null | undefined, Matrix> {
  const worlds = new Map<Node | null | undefined, Matrix>();
  for (const node of listEveryNode(root))
    worlds.set(node, multiply(worlds.get(node.getParentNode()) ?? IDENTITY, node.getMatrix()));
  return worlds;
}

/** For each mesh that some node shows, the most by which any of its axes is stretched. */
export function largestScales(root: Root): Map<Mesh, number> {
  const worlds = worldMatrices(root);
  const scales = new Map<Mesh, number>();
  for (const node of root.listNodes()) {
    const mesh = node.getMesh();
    if (!mesh) continue;
    const world = worlds.get(node) ?? IDENTITY;
    const joints = jointMatrices(node, worlds);
    for (let i = 0; i < (joints?.length ?? countInstances(node)); i++) {
      const m = joints?.[i] ?? multiply(world, instanceMatrix(node, i));
      const scale = Math.max(...[0, 4, 8].map((at) => Math.hypot(m[at], m[at + 1], m[at + 2])));
      if (scale > (scales.get(mesh) ?? 0) && scale < Infinity) scales.set(mesh, scale);
    }
  }
  return scales;
}
