// A glTF scene's nodes, skins and morph targets as one rig, over the mesh that `readMesh` makes of it.
import type { Accessor, Document, Node, Primitive } from '@gltf-transform/core';
import type { Model } from 'apatch/io';
import type { Morph } from 'apatch/pose';
import { mat3, mat4, vec3 } from 'gl-matrix';
import { clipOf, numbersOf, worldMatrices, type Clip, type Stance } from './clips.js';

/** A node's mesh is moved by the node, or by the joints of its skin. */
interface Part {
  node: Node;
  primitive: Primitive;
  /** The primitive's vertices, in the order of the whole mesh. */
  rows: number[];
}

/** From the puppet's mesh, through a primitive's own coordinates and `node`, to the scene. */
interface Joint {
  node: Node;
  before: mat4;
}

export interface Pose {
  matrices: number[];
  weights: number[];
}

const TRIANGLES = 4;

/** `readMesh` leaves out unused vertices, and then has the others in the order of their first use. */
function rowsOf(primitive: Primitive): number[] {
  const count = primitive.getAttribute('POSITION')?.getCount() ?? 0;
  const indices = primitive.getIndices();
  const used = new Set(indices ? numbersOf(indices) : []);
  return used.size > 0 && used.size < count ? [...used] : Array.from({ length: count }, (_, row) => row);
}

function partsOf(document: Document): Part[] {
  const root = document.getRoot();
  const parts: Part[] = [];
  (root.getDefaultScene() ?? root.listScenes()[0])?.traverse((node) => {
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      if (primitive.getMode() >= TRIANGLES) parts.push({ node, primitive, rows: rowsOf(primitive) });
    }
  });
  return parts;
}

function jointsOf({ node, primitive }: Part): Joint[] {
  const skin = primitive.getAttribute('JOINTS_0') && node.getSkin();
  if (!skin) return [{ node, before: mat4.create() }];
  const inverses = skin.getInverseBindMatrices();
  return skin.listJoints().map((node, i) => ({ node, before: inverses?.getElement(i, []) ?? mat4.create() }));
}

/** The numbers of JOINTS_0, JOINTS_1 and so on, or of the weights. */
const setsOf = (primitive: Primitive, name: string): Accessor[] =>
  primitive
    .listSemantics()
    .filter((semantic) => semantic.startsWith(name))
    .map((_, set) => primitive.getAttribute(`${name}_${set}`)!);

export class Puppet {
  /** As it was bound to its skeleton, which need not be the pose that the file opens in. */
  readonly mesh: Model & { positions: Float64Array; normals?: Float64Array };
  /** For `createRig`. */
  readonly rig: { joints: Uint32Array; weights: Float64Array; morphs: Morph[] };
  readonly clips: Clip[];
  readonly #document: Document;
  readonly #toMesh: mat4;
  readonly #influences: number;
  readonly #joints: Joint[] = [];
  readonly #targets: { node: Node; target: number }[] = [];

  /** Gives none if the mesh has other vertices than the nodes list, as with instancing or hidden nodes. */
  static of(document: Document, mesh: Model, origin: readonly number[]): Puppet | undefined {
    const parts = partsOf(document);
    const count = parts.reduce((sum, { rows }) => sum + rows.length, 0);
    return 3 * count === mesh.positions.length ? new Puppet(document, parts, mesh, origin) : undefined;
  }

  private constructor(document: Document, parts: Part[], mesh: Model, origin: readonly number[]) {
    const { length } = mesh.positions;
    this.#document = document;
    this.#toMesh = mat4.fromTranslation(mat4.create(), vec3.negate([], origin));
    this.#influences = 4 * parts.reduce((most, { primitive }) => Math.max(most, setsOf(primitive, 'JOINTS').length), 1);
    this.clips = document.getRoot().listAnimations().map(clipOf);
    this.mesh = { ...mesh, positions: new Float64Array(length), normals: mesh.normals && new Float64Array(length) };
    const slots = (length / 3) * this.#influences;
    this.rig = { joints: new Uint32Array(slots), weights: new Float64Array(slots), morphs: [] };
    const worlds = worldMatrices(document, new Map());
    let first = 0;
    for (const part of parts) {
      this.#bind(part, first, worlds);
      first += part.rows.length;
    }
  }

  /** The pose at a share of a clip's length. With no clip it is the one that the file opens in. */
  poseAt(clip: Clip | undefined, share: number): Pose {
    const stance: Stance = clip?.at(share * clip.seconds) ?? new Map<Node, never>();
    const worlds = worldMatrices(this.#document, stance);
    const matrices = this.#joints.flatMap(({ node, before }) => {
      const matrix = mat4.multiply(mat4.create(), this.#toMesh, worlds.get(node)!);
      return [...mat4.multiply(matrix, matrix, before)];
    });
    const weights = this.#targets.map(
      ({ node, target }) => stance.get(node)?.weights?.[target] ?? restWeight(node, target),
    );
    return { matrices, weights };
  }

  /** The coarse vertices in a pose. */
  deform({ matrices, weights }: Pose): { positions: Float64Array; normals?: Float64Array } {
    const { mesh, rig } = this;
    const move = (name: 'positions' | 'normals'): Float64Array => {
      const morphed = mesh[name]!.slice();
      rig.morphs.forEach(({ [name]: shifts }, i) => {
        for (let at = 0; shifts && weights[i] && at < shifts.length; at++) morphed[at] += weights[i] * shifts[at];
      });
      const [moved, w] = [new Float64Array(morphed.length), +(name === 'positions')];
      for (let slot = 0; slot < rig.joints.length; slot++) {
        const [at, m, weight] = [3 * Math.floor(slot / this.#influences), 16 * rig.joints[slot], rig.weights[slot]];
        for (let k = 0; weight > 0 && k < 3; k++) {
          const along = matrices[m + k] * morphed[at] + matrices[m + 4 + k] * morphed[at + 1];
          moved[at + k] += weight * (along + matrices[m + 8 + k] * morphed[at + 2] + matrices[m + 12 + k] * w);
        }
      }
      return moved;
    };
    return { positions: move('positions'), normals: mesh.normals && move('normals') };
  }

  /** Puts a part where its first joint holds it, so that parts lie as in the scene and only those that touch are welded. */
  #bind(part: Part, first: number, worlds: Map<Node, mat4>): void {
    const { node, primitive, rows } = part;
    const joints = jointsOf(part);
    const placed = mat4.multiply(mat4.create(), this.#toMesh, worlds.get(joints[0].node)!);
    mat4.multiply(placed, placed, joints[0].before);
    // A part may start at scale 0.
    if (!mat4.determinant(placed)) mat4.identity(placed);
    const back = mat4.invert(mat4.create(), placed)!;
    const linear = mat3.fromMat4(mat3.create(), placed);
    const normal = mat3.normalFromMat4(mat3.create(), placed);
    mat3.multiplyScalar(normal, normal, Math.cbrt(Math.abs(mat3.determinant(linear))));
    const read = (
      from: Accessor | null,
      to: Float64Array | undefined,
      matrix: mat3 | mat4,
    ): Float64Array | undefined => {
      if (!from || !to) return undefined;
      const [values, transform] = [numbersOf(from), matrix.length === 9 ? vec3.transformMat3 : vec3.transformMat4];
      rows.forEach((row, v) => to.set(transform([], values.subarray(3 * row, 3 * row + 3), matrix), 3 * (first + v)));
      return to;
    };
    read(primitive.getAttribute('POSITION'), this.mesh.positions, placed);
    read(primitive.getAttribute('NORMAL'), this.mesh.normals, normal);
    primitive.listTargets().forEach((shifts, target) => {
      if (!restWeight(node, target) && !this.clips.some((clip) => clip.morphs(node, target))) return;
      const blank = (): Float64Array => new Float64Array(this.mesh.positions.length);
      const positions = read(shifts.getAttribute('POSITION'), blank(), linear) ?? blank();
      const normals = read(shifts.getAttribute('NORMAL'), this.mesh.normals && blank(), normal);
      this.rig.morphs.push({ positions, normals });
      this.#targets.push({ node, target });
    });
    this.#skin(part, first);
    for (const { node, before } of joints) this.#joints.push({ node, before: mat4.multiply([], before, back) });
  }

  #skin({ node, primitive, rows }: Part, first: number): void {
    const sets = (name: string): Float64Array[] => (node.getSkin() ? setsOf(primitive, name).map(numbersOf) : []);
    const [joints, weights] = [sets('JOINTS'), sets('WEIGHTS')];
    rows.forEach((row, v) => {
      const of = (sets: Float64Array[]): number[] => sets.flatMap((set) => [...set.subarray(4 * row, 4 * row + 4)]);
      const [numbers, shares] = [of(joints), of(weights)];
      const sum = shares.reduce((sum, share) => sum + share, 0);
      (sum > 0 ? shares : [1]).forEach((share, i) => {
        const slot = (first + v) * this.#influences + i;
        this.rig.joints[slot] = this.#joints.length + (share > 0 ? (numbers[i] ?? 0) : 0);
        this.rig.weights[slot] = share / (sum || 1);
      });
    });
  }
}

const restWeight = (node: Node, target: number): number =>
  node.getWeights()[target] ?? node.getMesh()!.getWeights()[target] ?? 0;
