// The survey of a mesh of which only some faces are smoothed. It moves no vertex and flips no edge, and makes the edges between
// those faces and the rest straight creases.
import { between, store, vec3 } from '../math/vec3.js';
import { agree } from '../mesh/creases.js';
import { faceOf, next, ownerOf } from '../mesh/edges.js';
import { inputVertexAt, type CleanMesh } from '../mesh/intake.js';
import { addMarkedEdges } from '../mesh/marks.js';
import type { Net, NetSettings } from '../mesh/net.js';
import { withPolygons } from '../mesh/polygons.js';
import { edgesAround } from '../mesh/regions.js';
import { isKept, isKeptSector } from '../mesh/selection.js';
import type { Survey } from '../mesh/survey.js';
import type { CheckedMesh } from '../mesh/validate.js';
import { stage } from '../steps.js';
import { correctBorders } from './borders.js';
import { survey, surveyInPlace } from './index.js';
import { closeJunctions } from './junctions/index.js';
import { locateParts } from './junctions/parts.js';

type Selected = Pick<Net, 'settings' | 'faceSources' | 'edgeSides'>;

const chord = vec3();

/** Whether an edge has faces both in the selection and out of it. */
function isFrontier(mesh: Selected, edge: number): boolean {
  const { starts, items } = mesh.edgeSides;
  for (let i = starts[edge] + 1; i < starts[edge + 1]; i++) {
    if (isKept(mesh, faceOf(items[i])) !== isKept(mesh, faceOf(items[i - 1]))) return true;
  }
  return false;
}

/** Also marks where the faces that are left out have different normals, since a build ignores those of flat shading. */
function markFrontier(mesh: CleanMesh, input: CheckedMesh, settings: NetSettings): void {
  const { corners, cornerSources, edgeSides } = mesh;
  const { normals } = input;
  const selected = { ...mesh, settings };
  const edges: number[] = [];
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    const h = ownerOf(mesh, edge);
    const last = edgeSides.items[edgeSides.starts[edge + 1] - 1];
    const across = corners[last] === corners[h] ? last : next(last);
    const isSplit =
      normals && isKept(selected, faceOf(h)) && agree(normals, cornerSources[h], cornerSources[across]) === false;
    if (isSplit || isFrontier(selected, edge)) edges.push(inputVertexAt(mesh, h), inputVertexAt(mesh, next(h)));
  }
  if (edges.length === 0) return;
  input.creases = addMarkedEdges(input.creases, edges, Array<number>(edges.length / 2).fill(Infinity));
}

export const selectiveSurvey: Survey = {
  ...survey,

  *mend(whole, input, settings) {
    let mesh = yield* stage(0, 0.8, closeJunctions(withPolygons(whole, input), input));
    if (mesh.repairs.tJunctions) mesh.parts = locateParts(whole, mesh, input);
    if (settings.byEvidence) mesh = yield* stage(0.8, 1, surveyInPlace.mend(mesh, input, settings));
    markFrontier(mesh, input, settings);
    return mesh;
  },

  follow(net, changed) {
    const moved = survey.follow(net, changed);
    const fixedEdges = (net.fixedEdges ??= new Uint8Array(net.edgeCount));
    const edgeCurves = (net.edgeCurves ??= new Float64Array(6 * net.edgeCount));
    for (const edge of edgesAround(net, moved)) {
      if (!isFrontier(net, edge)) continue;
      const h = ownerOf(net, edge);
      between(chord, net.positions, net.corners[h], net.corners[next(h)]);
      store(edgeCurves, 6 * edge, chord);
      store(edgeCurves, 6 * edge + 3, chord);
      fixedEdges[edge] = 1;
    }
    return moved;
  },

  correct(net, sectors) {
    const smoothed = sectors.filter((sector) => !isKeptSector(net, sector));
    survey.correct(net, smoothed);
    correctBorders(net, smoothed, isFrontier);
  },
};
