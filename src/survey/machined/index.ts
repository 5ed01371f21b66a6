// Recognises the planes, cylinders, cones, spheres and tori of a machined part, and quadrics from their gradients.
import { range } from '../../math/lists.js';
import { measureFaces } from '../../mesh/face-geometry.js';
import { SHARP } from '../../mesh/marks.js';
import { SMOOTH } from '../../mesh/survey.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { stage, type Steps } from '../../steps.js';
import { measureHinges, type Hinges } from '../figure/hinges.js';
import { findOffsets } from '../noise/offsets.js';
import { mendCrossings } from './crossings.js';
import { listOf, type Part } from './facets.js';
import { retriangulate } from './flips.js';
import { machiningOf, type Found, type Machining } from './machining.js';
import { findPieces, partOf } from './pieces.js';
import type { Primitive } from './primitive.js';
import { mayBeMachined } from './prospects.js';
import { findRegions, liesOn } from './regions.js';
import { fitQuadric, fitWhole } from './whole.js';

export type { Machining };

function addWhole(found: Found, faces: Int32Array, primitive: Primitive): void {
  const region = found.primitives.push(primitive) - 1;
  for (const face of faces) found.faceRegions[face] = region;
}

/** Returns the faces of cut facets. */
function* findParts(part: Part, found: Found, verdicts: Uint8Array): Steps<number[]> {
  const { mesh, tolerance } = part;
  const pieces = findPieces(part, false);
  const chosen: number[] = [];
  for (const piece of range(pieces.starts.length - 1)) {
    const faces = listOf(pieces, piece);
    const whole = fitWhole(part, faces);
    const sides = whole ? [...faces].flatMap((face) => [3 * face, 3 * face + 1, 3 * face + 2]) : [];
    if (whole && sides.every((h) => liesOn(mesh, mesh.normals, h, whole, tolerance))) {
      addWhole(found, faces, whole);
      for (const face of faces) found.isMachined[face] = 1;
      for (const h of sides) verdicts[mesh.edgeOf[h]] = SMOOTH;
    } else if (mayBeMachined(part, faces)) chosen.push(piece);
  }
  yield 0.1;
  return chosen.length > 0 ? yield* stage(0.1, 1, findRegions(part, pieces, chosen, found, verdicts)) : [];
}

function findQuadrics(part: Part, found: Found, gradients: Float64Array, endsAtCreases: boolean): void {
  const { sharpness, edgeOf } = part.mesh;
  const pieces = findPieces(part, endsAtCreases);
  for (const piece of range(pieces.starts.length - 1)) {
    const faces = listOf(pieces, piece);
    const region = found.faceRegions[faces[0]];
    if (region >= 0 && faces.every((face) => found.faceRegions[face] === region)) continue;
    const isMarked = (h: number): boolean => !!sharpness && sharpness[edgeOf[h]] >= SHARP;
    if (faces.some((face) => isMarked(3 * face) || isMarked(3 * face + 1) || isMarked(3 * face + 2))) continue;
    const quadric = fitQuadric(part, faces, gradients);
    if (quadric) addWhole(found, faces, quadric);
  }
}

/**
 * Without `verdicts` it looks only for quadrics. With the `input` of a scheme that projects onto the regions, it may move
 * the mesh's vertices and flip its edges, and then brings the hinges up to date.
 */
export function* recognise(hinges: Hinges, verdicts?: Uint8Array, input?: CheckedMesh): Steps<Machining | undefined> {
  const subject = hinges.mesh;
  const gradients = input && subject.normals;
  if (!verdicts && !gradients) return;
  const { faceCount } = subject;
  const part = partOf(hinges);
  const found: Found = {
    primitives: [],
    faceRegions: new Int32Array(faceCount).fill(-1),
    isMachined: new Uint8Array(faceCount),
    isRough: new Uint8Array(faceCount),
  };
  const cutFaces = verdicts ? yield* stage(0, 0.9, findParts(part, found, verdicts)) : [];
  if (input && found.primitives.length > 0 && found.isMachined.includes(1)) {
    // Tiles must keep their borders, and a mesh that has been denoised has its own offsets.
    const mends = cutFaces.length > 0 && subject.settings.boundary !== 'shared' && !('offsets' in subject);
    if (mends) mendCrossings(part, found, cutFaces);
    if (retriangulate(part, found, input) || mends) {
      measureFaces(subject, subject, range(faceCount));
      measureHinges(hinges);
    }
    if (mends) found.offsets = findOffsets(subject, input);
  }
  if (gradients) findQuadrics(part, found, gradients, !!verdicts);
  return found.primitives.length > 0 && found.faceRegions.some((region) => region >= 0)
    ? machiningOf(subject, subject.faceAreas, found, part.tolerance)
    : undefined;
}
