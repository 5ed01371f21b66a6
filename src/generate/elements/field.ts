// The function F at a point of a shell's wall, by Newton's method on the map from a face's (u, v, layer) to space.
import { BoxTree, distanceToBox } from '../../math/box-tree.js';
import { addScaled, copy, cross, distance, dot, length, load, scale, set, store, sub, vec3 } from '../../math/vec3.js';
import type { Vec3 } from '../../math/vec3.js';
import type { FieldSample, Hull, Implicit } from '../../surface/implicit.js';
import type { Layers } from '../shell/layers.js';
import { prismsOf, REMOVED, sidesOf } from '../shell/scaffold/scaffold.js';

/** F is given a little past the walls, so that a wall's own points have it after rounding. */
const REACH = 1.001;
/** A face's box holds its walls at so many steps a side, and this share of its longest step round them. */
const BOX_STEPS = 4;
const BOX_MARGIN = 0.5;
/** In (u, v, layer), for differences. */
const STEP = 1e-6;
const MAX_STEPS = 24;
const MAX_HALVINGS = 6;
/** Shares of a face's box. A miss below the first ends the search, and one below the second counts if none is less. */
const EXACT = 1e-11;
const NEAR = 1e-6;
/** Where Newton's method starts. The others are tried only if no face has the point from the first. */
// prettier-ignore
const STARTS = [[1 / 3, 1 / 3], [0.1, 0.1], [0.8, 0.1], [0.1, 0.8], [0.45, 0.1], [0.45, 0.45], [0.1, 0.45]];

const [here, miss, byU, byV, byLayer] = [vec3(), vec3(), vec3(), vec3(), vec3()];
const [place, trial, step, product] = [vec3(), vec3(), vec3(), vec3()];

/** Moves (u, v, layer) into the prism. */
function confine(x: Vec3): Vec3 {
  const excess = Math.max(0, x[0] + x[1] - 1) / 2;
  const u = Math.min(1, Math.max(0, x[0] - excess));
  return set(x, u, Math.min(1 - u, Math.max(0, x[1] - excess)), Math.min(REACH, Math.max(-REACH, x[2])));
}

export class ShellField implements Implicit {
  readonly #layers: Layers;
  #faces: number[] = [];
  #tree?: BoxTree;

  constructor(layers: Layers) {
    this.#layers = layers;
  }

  fieldAt(point: Vec3): FieldSample | null {
    const layers = this.#layers;
    const tree = (this.#tree ??= this.#buildTree());
    const candidates: number[] = [];
    tree.search({
      limit: 0,
      bound: (boxes, at) => distanceToBox(point, boxes, at),
      visit: (item) => void candidates.push(item),
    });
    const offCentre = (item: number): number =>
      distance(
        point,
        scale(here, addScaled(here, load(here, tree.boxes, 6 * item), load(miss, tree.boxes, 6 * item + 3), 1), 0.5),
      );
    candidates.sort((a, b) => offCentre(a) - offCentre(b));
    // Far from the origin, the point's own digits are the limit.
    const rounding = 4 * Number.EPSILON * length(point);
    let best: FieldSample | null = null;
    let least = NEAR;
    for (const [u, v] of STARTS) {
      for (const item of candidates) {
        const face = this.#faces[item];
        const size = distance(load(here, tree.boxes, 6 * item), load(miss, tree.boxes, 6 * item + 3));
        const gap = (this.#locate(face, point, set(place, u, v, 0), EXACT * size + rounding) - rounding) / size;
        if (!(gap < least)) continue;
        const [x, y, z] = layers.at(face, place[0], place[1], place[2]).gradient;
        if (!Number.isFinite(x + y + z)) continue;
        least = gap;
        best = { value: place[2], gradient: [x, y, z], face: layers.scaffold.net.faceSources[face] };
        if (gap <= EXACT) return best;
      }
      if (best) break;
    }
    return best;
  }

  hull(): Hull {
    const { scaffold } = this.#layers;
    const { centres, arms, corners, net } = scaffold;
    const prisms = prismsOf(scaffold);
    const [positions, kinds] = [new Float64Array(24 * prisms.length), new Uint8Array(prisms.length)];
    prisms.forEach((face, i) => {
      const sides = sidesOf(scaffold, face);
      kinds[i] = sides.length;
      for (let k = 0; k < 8; k++) {
        const at = 3 * corners[sides[Math.min(k % 4, sides.length - 1)]];
        store(
          positions,
          24 * i + 3 * k,
          addScaled(here, load(here, centres, at), load(step, arms, at), k < 4 ? -1 : 1),
        );
      }
    });
    return { positions, faces: Int32Array.from(prisms, (face) => net.faceSources[face]), kinds };
  }

  /** Moves x within a face's prism towards the point, and returns the distance that is left. */
  #locate(face: number, point: Vec3, x: Vec3, enough: number): number {
    const layers = this.#layers;
    let gap = distance(copy(here, layers.at(face, x[0], x[1], x[2]).position), point);
    for (let i = 0; i < MAX_STEPS && gap > enough; i++) {
      // The differences must stay on the face, so they are taken a little inside it.
      const u = x[0] * (1 - 2 * STEP);
      const v = x[1] * (1 - 2 * STEP);
      sub(miss, point, here);
      copy(product, layers.at(face, u, v, x[2]).position);
      sub(byLayer, layers.at(face, u, v, x[2] + STEP).position, product);
      sub(byU, layers.at(face, u + STEP, v, x[2]).position, product);
      sub(byV, layers.at(face, u, v + STEP, x[2]).position, product);
      const inverse = STEP / dot(cross(product, byU, byV), byLayer);
      step[2] = dot(product, miss) * inverse;
      cross(product, byLayer, miss);
      step[0] = dot(product, byV) * inverse;
      step[1] = -dot(product, byU) * inverse;
      if (!Number.isFinite(step[0] + step[1] + step[2])) break;
      let next = Infinity;
      for (let halvings = 0; halvings < MAX_HALVINGS && !(next < gap); halvings++) {
        confine(addScaled(trial, x, step, 0.5 ** halvings));
        next = distance(layers.at(face, trial[0], trial[1], trial[2]).position, point);
      }
      if (!(next < gap)) break;
      const isStuck = next > 0.99 * gap;
      gap = next;
      copy(x, trial);
      copy(here, layers.position);
      if (isStuck) break;
    }
    return gap;
  }

  #buildTree(): BoxTree {
    const layers = this.#layers;
    const { states } = layers.scaffold;
    this.#faces = [...states.keys()].filter((face) => states[face] !== REMOVED);
    const tree = new BoxTree(this.#faces.length);
    this.#faces.forEach((face, item) => {
      const box = tree.boxes
        .subarray(6 * item, 6 * item + 6)
        .fill(Infinity, 0, 3)
        .fill(-Infinity, 3);
      let longest = 0;
      for (const layer of [-REACH, REACH]) {
        for (let i = 0; i <= BOX_STEPS; i++) {
          for (let j = 0; i + j <= BOX_STEPS; j++) {
            const { position } = layers.at(face, i / BOX_STEPS, j / BOX_STEPS, layer);
            if (j > 0) longest = Math.max(longest, distance(position, here));
            else if (i > 0) longest = Math.max(longest, distance(position, place));
            if (j === 0) copy(place, position);
            copy(here, position);
            for (let k = 0; k < 3; k++) {
              box[k] = Math.min(box[k], position[k]);
              box[3 + k] = Math.max(box[3 + k], position[k]);
            }
          }
        }
      }
      for (let k = 0; k < 6; k++) box[k] += (k < 3 ? -BOX_MARGIN : BOX_MARGIN) * longest;
    });
    tree.build();
    return tree;
  }
}
