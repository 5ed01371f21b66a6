// The input vertex that a split face takes at a junction. It is the junction's own, unless the slit is also a seam: then
// the face gets one more after the input's, with the normal and the attributes that its edge had there.
import { dot, load, mix, normalize, store, vec3, type Vec3 } from '../../math/vec3.js';
import { agree } from '../../mesh/creases.js';
import { next, previous, sideCount } from '../../mesh/edges.js';
import type { AddedSource, CleanMesh } from '../../mesh/intake.js';
import type { Net } from '../../mesh/net.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import type { Junction } from './find.js';

/** Values that differ by less than this share of their change along the edge, or of their size, were rounded. */
const CHANGE_SHARE = 1e-3;
const SIZE_SHARE = 1e-5;
/** A junction's normal serves the face across the slit too if it is within 30° of that face's. */
const LEAST_COSINE = 0.866;

const [n, m] = [vec3(), vec3()];

/** Zero if either end's is unknown. */
function normalOf(out: Vec3, normals: Float64Array, { own, from, to, share, hasOwnNormal }: AddedSource): Vec3 {
  if (hasOwnNormal) return load(out, normals, 3 * own);
  load(out, normals, 3 * from);
  load(m, normals, 3 * to);
  if (dot(out, out) * dot(m, m) === 0) return out.fill(0);
  // Equal normals must stay equal to the last bit, or a flat-shaded mesh would no longer look it.
  return out.every((x, k) => x === m[k]) ? out : mix(out, out, m, share);
}

/** Per vertex: whether the faces on its open edges differ about its normal. */
function findSplitNormals(mesh: CleanMesh, normals: Float64Array): Uint8Array {
  const { corners, cornerSources } = mesh;
  const firsts = new Int32Array(mesh.vertexCount).fill(-1);
  const isSplit = new Uint8Array(mesh.vertexCount);
  for (let h = 0; h < corners.length; h++) {
    if (sideCount(mesh, mesh.edgeOf[h]) > 1 && sideCount(mesh, mesh.edgeOf[previous(h)]) > 1) continue;
    if (firsts[corners[h]] < 0) firsts[corners[h]] = cornerSources[h];
    else if (agree(normals, firsts[corners[h]], cornerSources[h]) === false) isSplit[corners[h]] = 1;
  }
  return isSplit;
}

export class Sources {
  readonly added: AddedSource[] = [];
  readonly #mesh: CleanMesh;
  readonly #input: CheckedMesh;
  readonly #isSplit?: Uint8Array;

  constructor(mesh: CleanMesh, input: CheckedMesh) {
    this.#mesh = mesh;
    this.#input = input;
    this.#isSplit = input.normals && findSplitNormals(mesh, input.normals);
  }

  /** The source for half-edge h's face at one of its junctions. */
  at(h: number, { corner, share }: Junction): number {
    const { cornerSources, vertexOfSource } = this.#mesh;
    const [own, from, to] = [cornerSources[corner], cornerSources[h], cornerSources[next(h)]];
    const source = { own, from, to, share, hasOwnNormal: false };
    source.hasOwnNormal = this.#sharesNormal(h, source);
    if (source.hasOwnNormal && this.#sharesAttributes(source)) return own;
    return vertexOfSource.length + this.added.push(source) - 1;
  }

  /** Gives the input the normals and attributes of the added sources. */
  extendInput(): void {
    const { added } = this;
    const input = this.#input;
    if (added.length === 0) return;
    const count = this.#mesh.vertexOfSource.length;
    input.normals &&= withAddedNormals(input.normals, count, added);
    const attributes = Object.entries(input.attributes).map(([name, { size, values }]) => {
      const longer = new Float32Array(size * (count + added.length));
      longer.set(values);
      added.forEach(({ from, to, share }, i) => {
        for (let k = 0; k < size; k++) {
          longer[size * (count + i) + k] = (1 - share) * values[size * from + k] + share * values[size * to + k];
        }
      });
      return [name, { size, values: longer }] as const;
    });
    input.attributes = Object.fromEntries(attributes);
  }

  #sharesNormal(h: number, source: AddedSource): boolean {
    const { normals } = this.#input;
    if (!normals) return true;
    const { corners, cornerSources } = this.#mesh;
    const isSame = (u: number, v: number): boolean => [0, 1, 2].every((k) => normals[3 * u + k] === normals[3 * v + k]);
    if (isSame(source.from, source.to) && isSame(source.from, cornerSources[previous(h)])) {
      return isSame(source.from, source.own);
    }
    if (this.#isSplit![corners[h]] || this.#isSplit![corners[next(h)]]) return false;
    normalize(normalOf(n, normals, source));
    normalize(load(m, normals, 3 * source.own));
    return Math.abs(dot(n, m)) > LEAST_COSINE;
  }

  #sharesAttributes({ own, from, to, share }: AddedSource): boolean {
    return Object.values(this.#input.attributes).every(({ size, values }) => {
      for (let k = 0; k < size; k++) {
        const [x, a, b] = [values[size * own + k], values[size * from + k], values[size * to + k]];
        const room = CHANGE_SHARE * Math.abs(b - a) + SIZE_SHARE * Math.abs(x);
        if (!(Math.abs(a + share * (b - a) - x) <= room)) return false;
      }
      return true;
    });
  }
}

/** The normals of `count` input vertices, and after them those of the added sources. It copies only to make room. */
function withAddedNormals(
  normals: Float64Array,
  count: number,
  added: readonly AddedSource[],
  onChange?: (source: AddedSource) => void,
): Float64Array {
  const all = normals.length > 3 * count ? normals : new Float64Array(3 * (count + added.length));
  if (all !== normals) all.set(normals);
  added.forEach((source, i) => {
    if (normalOf(n, all, source).every((x, k) => x === all[3 * (count + i) + k])) return;
    store(all, 3 * (count + i), n);
    onChange?.(source);
  });
  return all;
}

/** Follows new normals from an update. Returns the moved vertices, and the junctions whose normals have changed. */
export function followJunctions(net: Net, moved: Int32Array): Int32Array {
  const { addedSources, sourceNormals, vertexOfSource } = net;
  if (!addedSources || !sourceNormals) return moved;
  const changed: number[] = [];
  const note = ({ own }: AddedSource): void => void (vertexOfSource[own] >= 0 && changed.push(vertexOfSource[own]));
  net.sourceNormals = withAddedNormals(sourceNormals, vertexOfSource.length, addedSources, note);
  return changed.length > 0 ? Int32Array.from(new Set([...moved, ...changed])).sort() : moved;
}
