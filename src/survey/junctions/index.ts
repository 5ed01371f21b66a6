// Closes the slits of T-junctions, by splitting the face that has the long edge.
import { next } from '../../mesh/edges.js';
import { connect } from '../../mesh/faces.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { addMarkedEdges, markedSharpness } from '../../mesh/marks.js';
import { orient } from '../../mesh/orient.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { stage, type Steps } from '../../steps.js';
import { findJunctions, type Junction } from './find.js';
import { Sources } from './sources.js';

interface Corner {
  vertex: number;
  source: number;
}

/** A triangle, as the corners along each side: the one that it starts at, and then its junctions. */
type Outline = [Corner[], Corner[], Corner[]];

/** Joins the middle junction of the fullest side to the far corner, which is never on its line, until none is left. */
function cut(outline: Outline, emit: (triangle: Corner[]) => void): void {
  const sizes = outline.map((side) => side.length);
  const k = sizes.indexOf(Math.max(...sizes));
  if (sizes[k] === 1) return emit(outline.flat());
  const [side, after, before] = [outline[k], outline[(k + 1) % 3], outline[(k + 2) % 3]];
  const middle = side.length >> 1;
  cut([side.slice(0, middle), [side[middle]], before], emit);
  cut([side.slice(middle), after, [before[0]]], emit);
}

/** A polygon with a split face counts as its triangles. `firsts` has each old face's first new one, and the total. */
function renumberPolygons(polygons: Int32Array, firsts: Int32Array): Int32Array {
  const starts = [0];
  for (let i = 1; i < polygons.length; i++) {
    const [first, end] = [firsts[polygons[i - 1]], firsts[polygons[i]]];
    const isWhole = end - first === polygons[i] - polygons[i - 1];
    for (let face = isWhole ? end : first + 1; face <= end; face++) starts.push(face);
  }
  return Int32Array.from(starts);
}

/** Marks the parts of each marked edge that is split. */
function splitMarks(mesh: CleanMesh, input: CheckedMesh, junctions: Map<number, Junction[]>): void {
  const sharpness = markedSharpness(mesh, input.creases, mesh.vertexOfSource);
  const [edges, values]: number[][] = [[], []];
  for (const [h, list] of junctions) {
    const value = sharpness[mesh.edgeOf[h]];
    const chain = [h, ...list.map(({ corner }) => corner), next(h)].map((corner) => mesh.cornerSources[corner]);
    for (let i = 1; value > 0 && i < chain.length; i++) {
      edges.push(chain[i - 1], chain[i]);
      values.push(value);
    }
  }
  input.creases = addMarkedEdges(input.creases, edges, values);
}

export function* closeJunctions(mesh: CleanMesh, input: CheckedMesh): Steps<CleanMesh> {
  const junctions = yield* stage(0, 0.7, findJunctions(mesh));
  if (junctions.size === 0) return mesh;
  const lists = [...junctions.values()];
  const faceCount = lists.reduce((sum, list) => sum + list.length, mesh.faceCount);
  const [corners, cornerSources] = [new Int32Array(3 * faceCount), new Int32Array(3 * faceCount)];
  const faceSources = new Int32Array(faceCount);
  const firsts = new Int32Array(mesh.faceCount + 1);
  const sources = new Sources(mesh, input);
  let count = 0;
  const add = (vertex: number, source: number): void => {
    corners[count] = vertex;
    cornerSources[count++] = source;
  };
  const sideOf = (h: number): Corner[] => [
    { vertex: mesh.corners[h], source: mesh.cornerSources[h] },
    ...(junctions.get(h) ?? []).map((one) => ({ vertex: mesh.corners[one.corner], source: sources.at(h, one) })),
  ];
  for (let face = 0, h = 0; face < mesh.faceCount; face++, h += 3) {
    if (junctions.has(h) || junctions.has(h + 1) || junctions.has(h + 2)) {
      cut([sideOf(h), sideOf(h + 1), sideOf(h + 2)], (part) =>
        part.forEach(({ vertex, source }) => add(vertex, source)),
      );
    } else for (let k = 0; k < 3; k++) add(mesh.corners[h + k], mesh.cornerSources[h + k]);
    faceSources.fill(mesh.faceSources[face], firsts[face], (firsts[face + 1] = count / 3));
  }
  yield 0.8;
  sources.extendInput();
  if (input.creases) splitMarks(mesh, input, junctions);
  // Parts that only the slits held apart may be wound against each other.
  const { faces, flipped } = orient(connect(mesh.vertexCount, corners, cornerSources, faceSources));
  const tJunctions = new Set(lists.flat().map(({ corner }) => mesh.corners[corner])).size;
  return {
    ...mesh,
    ...faces,
    polygons: mesh.polygons && renumberPolygons(mesh.polygons, firsts),
    addedSources: sources.added.length > 0 ? sources.added : undefined,
    repairs: { ...mesh.repairs, flippedFaces: mesh.repairs.flippedFaces + flipped, tJunctions },
  };
}
