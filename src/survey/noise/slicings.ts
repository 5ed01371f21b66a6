// Marching cubes and tetrahedra leave most edges in the walls of their cells. So whole families of evenly spaced planes
// slice such a mesh along its edges. Every test here is local, since six digits do not carry a plane across a large grid.
import { addOuter, solvePositive } from '../../math/cholesky.js';
import { between, copy, cross, dot, dotAt, load, normalize, store, unit, vec3 } from '../../math/vec3.js';
import type { Vec3 } from '../../math/vec3.js';
import { faceOf, next, ownerOf } from '../../mesh/edges.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { across, scattered } from './fans.js';

/** A family of parallel planes. */
export interface Slicing {
  normal: Vec3;
  spacing: number;
  /** The most layers between planes that were seen in one place. */
  layers: number;
}

/** The sine at which an edge still lies in a plane. One edge in a hundred does so by chance. */
const IN_PLANE = 0.01;
/** Heights that differ by this share of the spacing are one. */
export const SAME_HEIGHT = 0.02;
/** Edges that propose normals, in pairs, and vote on them. */
const VOTERS = 192;
const PROPOSALS = 600;
/** A tetrahedral grid has up to seven families, each with over a tenth of the edges. */
const LEAST_VOTES = 0.075;
/** A proposal is dropped if this share of the voters has given it under half the votes that it needs from them. */
const FIRST_VOTERS = 1 / 4;
const MOST_NORMALS = 16;
/** Normals within 3° are one. */
const SAME_NORMAL = 0.9986;
/** The spacing is measured in some patches of faces, whose seeds are sought among so many edges. */
const PATCHES = 5;
const FIRST_PATCHES = 2;
const PATCH_FACES = 320;
const SEEDS = 4096;
/** The sine at which a seed's faces leave its plane. */
const LEAST_RISE = 0.05;
/** The tallest face of a patch spans at least this share of the spacing, on a gentle slope too. */
const LEAST_FILL = 0.2;
/** The share of planes that must be found. A patch's ragged rim hides some. */
const PRESENT = 0.8;

const [d, e, trial] = [vec3(), vec3(), vec3()];

export const edgeVector = (out: Vec3, { positions, corners }: CleanMesh, h: number): Vec3 =>
  between(out, positions, corners[h], corners[next(h)]);

export const liesInPlane = (edge: Vec3, normal: Vec3): boolean =>
  dot(edge, normal) ** 2 <= IN_PLANE ** 2 * dot(edge, edge);

function countVotes(directions: Float64Array, normal: Vec3, from: number, to: number): number {
  // prettier-ignore
  const x = normal[0], y = normal[1], z = normal[2];
  let votes = 0;
  for (let at = 3 * from; at < 3 * to; at += 3) {
    if (Math.abs(x * directions[at] + y * directions[at + 1] + z * directions[at + 2]) < IN_PLANE) votes++;
  }
  return votes;
}

/** Turns a normal to fit its voters, by a step of inverse iteration. */
function refine(normal: Vec3, directions: Float64Array): Vec3 {
  const scatter = Float64Array.of(1e-9, 0, 0, 0, 1e-9, 0, 0, 0, 1e-9);
  for (let at = 0; at < directions.length; at += 3) {
    const miss = dot(load(d, directions, at), normal) / IN_PLANE;
    if (Math.abs(miss) < 1) addOuter(scatter, d, 3, (1 - miss * miss) ** 2);
  }
  solvePositive(scatter, normal, 3);
  return unit(normal);
}

/** The directions to which many edges are perpendicular. */
function proposeNormals(mesh: CleanMesh): Vec3[] {
  const directions = new Float64Array(3 * VOTERS);
  for (let i = 0; i < VOTERS; i++) {
    store(directions, 3 * i, unit(edgeVector(d, mesh, ownerOf(mesh, scattered(i, mesh.edgeCount)))));
  }
  const found: { normal: Vec3; votes: number }[] = [];
  const first = FIRST_VOTERS * VOTERS;
  for (let i = 0; i < PROPOSALS; i++) {
    load(d, directions, 3 * (i % VOTERS));
    load(e, directions, 3 * scattered(i, VOTERS));
    if (normalize(cross(trial, d, e)) < 0.3) continue;
    const early = countVotes(directions, trial, 0, first);
    if (early < (LEAST_VOTES * first) / 2) continue;
    const votes = early + countVotes(directions, trial, first, VOTERS);
    if (votes >= LEAST_VOTES * VOTERS) found.push({ normal: copy(vec3(), trial), votes });
  }
  const normals: Vec3[] = [];
  for (const { normal } of found.sort((a, b) => b.votes - a.votes)) {
    if (normals.length === MOST_NORMALS || normals.some((other) => Math.abs(dot(other, normal)) > SAME_NORMAL))
      continue;
    normals.push(refine(refine(normal, directions), directions));
  }
  return normals;
}

/** The sine at which the corner opposite a half-edge rises from it. */
const riseOf = (mesh: CleanMesh, h: number, normal: Vec3): number => dot(unit(edgeVector(d, mesh, next(h))), normal);

/** Some connected faces round one. */
export function facesNear(mesh: CleanMesh, seed: number): Set<number> {
  const faces = new Set([seed]);
  for (const face of faces) {
    if (faces.size >= PATCH_FACES) break;
    for (let h = 3 * face; h < 3 * face + 3; h++) if (across(mesh, h) >= 0) faces.add(faceOf(across(mesh, h)));
  }
  return faces;
}

interface Section {
  /** The heights at which a plane parts the faces without passing through one. */
  levels: number[];
  /** From the lowest corner to the highest, and the same for the tallest face. */
  range: number;
  tallest: number;
}

export function sectionOf({ positions, corners }: CleanMesh, faces: Set<number>, normal: Vec3): Section {
  const [lows, highs] = [new Float64Array(faces.size), new Float64Array(faces.size)];
  let count = 0;
  let tallest = 0;
  for (const face of faces) {
    const a = dotAt(normal, positions, 3 * corners[3 * face]);
    const b = dotAt(normal, positions, 3 * corners[3 * face + 1]);
    const c = dotAt(normal, positions, 3 * corners[3 * face + 2]);
    lows[count] = Math.min(a, b, c);
    highs[count] = Math.max(a, b, c);
    tallest = Math.max(tallest, highs[count] - lows[count++]);
  }
  const slack = 2 * SAME_HEIGHT * tallest;
  let tall = 0;
  for (let i = 0; i < count; i++) {
    if (highs[i] - lows[i] <= slack) continue;
    lows[tall] = lows[i];
    highs[tall++] = highs[i];
  }
  const [starts, ends] = [lows.subarray(0, tall).sort(), highs.subarray(0, tall).sort()];
  const levels = [];
  for (let i = 1; i < starts.length; i++)
    if (starts[i] > ends[i - 1] - slack) levels.push((starts[i] + ends[i - 1]) / 2);
  return { levels, tallest, range: ends[ends.length - 1] - starts[0] };
}

/** Sections round some edges at which the surface passes through a plane. */
function findSections(mesh: CleanMesh, normal: Vec3): Section[] {
  const sections: Section[] = [];
  const wanted = Math.min(PATCHES, mesh.faceCount / PATCH_FACES);
  for (let i = 0; i < Math.min(SEEDS, mesh.edgeCount) && sections.length < wanted; i++) {
    const h = ownerOf(mesh, scattered(i, mesh.edgeCount));
    if (!liesInPlane(edgeVector(d, mesh, h), normal) || across(mesh, h) < 0) continue;
    if (riseOf(mesh, h, normal) * riseOf(mesh, across(mesh, h), normal) > -(LEAST_RISE ** 2)) continue;
    sections.push(sectionOf(mesh, facesNear(mesh, faceOf(h)), normal));
    // The seed's own plane parts a patch of an isosurface.
    if (sections.length === FIRST_PATCHES && sections.every(({ levels }) => levels.length === 0)) break;
  }
  return sections;
}

/** The least spacing that holds the faces, and at which most planes that the sections have room for are there. */
function slicingAlong(mesh: CleanMesh, normal: Vec3): Slicing | undefined {
  const sections = findSections(mesh, normal);
  const least = (1 - SAME_HEIGHT) * sections.map(({ tallest }) => tallest).sort((a, b) => a - b)[sections.length >> 1];
  // A mask's slopes have levels halfway between the planes too.
  const gaps = sections.map(({ levels }) =>
    levels.flatMap((level, i) => levels.slice(i + 1, i + 3).map((above) => above - level)),
  );
  for (const spacing of Float64Array.from(gaps.flat()).sort()) {
    if (spacing < least || spacing > least / LEAST_FILL) continue;
    const matches = gaps.map((some) => some.filter((gap) => gap >= spacing && gap <= (1 + SAME_HEIGHT) * spacing));
    const all = matches.flat();
    const room = sections.reduce((sum, { range }) => sum + Math.max(0, Math.ceil(range / spacing - 2.1)), 0);
    if (all.length < PRESENT * room) continue;
    const layers = Math.max(...matches.map((some, i) => Math.min(some.length, sections[i].range / spacing)));
    return { normal, layers, spacing: all.reduce((sum, gap) => sum + gap) / all.length };
  }
  return undefined;
}

/** It looks at a bounded number of faces, whatever the mesh's size. */
export function findSlicings(mesh: CleanMesh): Slicing[] {
  const normals = proposeNormals(mesh);
  return normals.length < 3 ? [] : normals.flatMap((normal) => slicingAlong(mesh, normal) ?? []);
}
