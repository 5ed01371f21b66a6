import { dot, vec3 } from '../math/vec3.js';
import { baseOfCap } from './caps.js';
import { reconnect } from './faces.js';
import type { CleanMesh } from './intake.js';
import { findMisturned } from './nesting.js';
import { turnFace } from './orient.js';
import { areaOf } from './solids.js';
import type { CheckedMesh } from './validate.js';

const [now, given] = [vec3(), vec3()];

/** Turns each closed part whose winding was mixed to face outward, or inward if it is a cavity. It works in place. */
export function faceOutward(mesh: CleanMesh, { positions, indices }: CheckedMesh): CleanMesh {
  if (mesh.repairs.flippedFaces === 0) return mesh;
  const input = { positions, corners: indices };
  const wasTurned = (face: number): boolean =>
    dot(areaOf(now, mesh, face), areaOf(given, input, mesh.faceSources[face])) < 0 &&
    baseOfCap(positions, indices, mesh.faceSources[face]) < 0;
  const marks = findMisturned(mesh, wasTurned);
  if (!marks.includes(1)) return mesh;
  let flippedFaces = 0;
  marks.forEach((isWrong, face) => {
    if (isWrong) turnFace(mesh, face);
    flippedFaces += +wasTurned(face);
  });
  return { ...mesh, ...reconnect(mesh), repairs: { ...mesh.repairs, flippedFaces } };
}
