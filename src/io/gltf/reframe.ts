import { MathUtils, type Document, type mat4, type Node, type vec4 } from '@gltf-transform/core';
import { isPlain, turnOf, type Frame } from '../frame.js';

function rotationOf(up: Frame['up']): vec4 {
  const { axes, signs } = turnOf(up);
  const matrix = Array<number>(16).fill(0).with(15, 1);
  for (let row = 0; row < 3; row++) matrix[4 * axes[row] + row] = signs[row];
  const rotation: vec4 = [0, 0, 0, 1];
  MathUtils.decompose(matrix as mat4, [0, 0, 0], rotation, [1, 1, 1]);
  return rotation;
}

/** Such a node follows its joints alone, and glTF advises against giving it a parent. */
const isOnlySkinned = (node: Node, joints: ReadonlySet<Node>): boolean =>
  !!node.getSkin() &&
  !joints.has(node) &&
  !node.getCamera() &&
  node.listChildren().length + node.listExtensions().length === 0;

/** Turns and scales a scene by a new parent over its roots, which leaves skins and animations as they are. */
export function reframeDocument(document: Document, frame: Frame): void {
  if (isPlain(frame)) return;
  const root = document.getRoot();
  const { scale = 1 } = frame;
  // A library of meshes has no node to hold the change.
  if (root.listScenes().length === 0 && !root.listNodes().some((node) => node.getMesh())) {
    for (const mesh of root.listMeshes()) document.createNode(mesh.getName()).setMesh(mesh);
  }
  const joints = new Set(root.listSkins().flatMap((skin) => skin.listJoints()));
  const scenes = root.listScenes().map((scene) => ({ scene, roots: new Set(scene.listChildren()) }));
  // Scenes may share a root, which can have only one parent.
  const parents = new Map<string, Node>();
  for (const node of root.listNodes().filter((each) => !each.getParentNode() && !isOnlySkinned(each, joints))) {
    const showing = scenes.filter(({ roots }) => roots.has(node));
    const key = showing.map((each) => scenes.indexOf(each)).join();
    const parent =
      parents.get(key) ?? document.createNode().setRotation(rotationOf(frame.up)).setScale([scale, scale, scale]);
    for (const { scene } of showing) scene.removeChild(node).addChild(parent);
    parents.set(key, parent.addChild(node));
  }
}
