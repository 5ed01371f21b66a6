// Whether a mesh, as it stands, is the skin of a solid.
import { connectedGroups } from '../math/lists.js';
import { load, vec3 } from '../math/vec3.js';
import { finish } from '../steps.js';
import { sideCount } from '../mesh/edges.js';
import { cleanMesh, type CleanMesh } from '../mesh/intake.js';
import type { Mesh } from '../mesh/mesh.js';
import { Nesting } from '../mesh/nesting.js';
import { faceOutward } from '../mesh/outward.js';
import { findParts, findSolidTwins, type Part } from '../mesh/solids.js';
import { checkMesh } from '../mesh/validate.js';
import { findCrossings, MAX_CROSSINGS, type Crossing } from './crossings.js';

/** The two sides of a closed sheet leave less than this share of each other's volume. */
const ROUNDING = 1e-12;

/** A closed part is one of the last four. A flat one encloses nothing, and an inward one is no cavity of another. */
export type PartKind = 'open' | 'solid' | 'cavity' | 'inward' | 'flat';

export interface PartVerdict {
  kind: PartKind;
  faces: number;
  /** Its first input triangle, and a corner of that. */
  face: number;
  point: number[];
  /** Negative if it faces inward, and null if it is open. */
  volume: number | null;
}

/** Crossings that hang together, as those along one curve do. */
export interface CrossingPlace {
  point: number[];
  /** Input triangles, two by two. */
  pairs: [number, number][];
}

export interface Verdict {
  /** Of the closed parts, or null if there is none. */
  volume: number | null;
  parts: PartVerdict[];
  /** `complete` is false if the search ended at its limit. The places with most pairs are first. */
  crossings: { pairs: number; complete: boolean; places: CrossingPlace[] };
  /** Counts of what else keeps it from being a solid. */
  flaws: Record<'openEdges' | 'nonManifoldEdges' | 'twistedEdges' | 'repeatedFaces' | 'flippedFaces', number>;
}

/** Welded and wound, with every vertex where it was. */
export function skinOf({ positions, indices, faceSizes }: Mesh): CleanMesh {
  const input = checkMesh({ positions, indices, faceSizes });
  return faceOutward(finish(cleanMesh(input)), input);
}

/** Gathers the crossings whose faces have a vertex in common, the largest group first. */
export function groupCrossings({ corners }: CleanMesh, crossings: readonly Crossing[]): Crossing[][] {
  const verticesOf = ({ faces }: Crossing): number[] => faces.flatMap((f) => [...corners.subarray(3 * f, 3 * f + 3)]);
  const byVertex = new Map<number, Crossing[]>();
  for (const crossing of crossings) {
    for (const vertex of verticesOf(crossing))
      (byVertex.get(vertex) ?? byVertex.set(vertex, []).get(vertex)!).push(crossing);
  }
  const neighboursOf = (crossing: Crossing): Crossing[] =>
    verticesOf(crossing).flatMap((vertex) => byVertex.get(vertex)!.splice(0));
  return connectedGroups(crossings, neighboursOf).sort((a, b) => b.length - a.length);
}

function judgeParts(skin: CleanMesh, twins: Int32Array): PartVerdict[] {
  const parts = findParts(skin, twins);
  const nesting = new Nesting(skin, parts);
  const cavities = new Set(nesting.solids.filter(({ volume }, i) => volume < 0 && nesting.isBuried(i)));
  const kindOf = (part: Part): PartKind => {
    if (part.volume === 0) return part.isClosed ? 'flat' : 'open';
    return part.volume > 0 ? 'solid' : cavities.has(part) ? 'cavity' : 'inward';
  };
  return parts.map((part) => ({
    kind: kindOf(part),
    faces: part.faces.length,
    face: skin.faceSources[part.faces[0]],
    point: [...load(vec3(), skin.positions, 3 * skin.corners[3 * part.faces[0]])],
    volume: part.isClosed ? part.volume : null,
  }));
}

export function judge(mesh: Mesh): Verdict {
  const skin = skinOf(mesh);
  const twins = findSolidTwins(skin);
  const { repeatedFaces, flippedFaces } = skin.repairs;
  const flaws = { openEdges: 0, nonManifoldEdges: 0, twistedEdges: 0, repeatedFaces, flippedFaces };
  for (let edge = 0; edge < skin.edgeCount; edge++) {
    if (sideCount(skin, edge) === 1) flaws.openEdges++;
    else if (sideCount(skin, edge) > 2) flaws.nonManifoldEdges++;
    else if (twins[skin.edgeSides.items[skin.edgeSides.starts[edge]]] < 0) flaws.twistedEdges++;
  }
  const parts = judgeParts(skin, twins);
  const volumes = parts.flatMap(({ volume }) => volume ?? []);
  const volume = volumes.reduce((sum, part) => sum + part, 0);
  const cancels = volumes.some((part) => Math.abs(volume) < ROUNDING * part);
  const { crossings } = findCrossings(skin, twins);
  const places = groupCrossings(skin, crossings).map((group) => ({
    point: group[0].point,
    pairs: group.map(({ faces: [f, g] }): [number, number] => [skin.faceSources[f], skin.faceSources[g]]),
  }));
  return {
    volume: volumes.length === 0 ? null : cancels ? 0 : volume,
    parts,
    crossings: { pairs: crossings.length, complete: crossings.length < MAX_CROSSINGS, places },
    flaws,
  };
}
