// Tells machined parts, figures and isosurfaces apart, and finds the creases and normals that suit each.
import { faceOutward } from '../mesh/outward.js';
import { withPolygons } from '../mesh/polygons.js';
import { SMOOTH, type Survey } from '../mesh/survey.js';
import { stage } from '../steps.js';
import { sharedBorders } from './border-samples.js';
import { correctBorders, followBorders, traceBorders } from './borders.js';
import { correctFigure, countOverridden, judgeFigure, openFins, untwist, usableNormals } from './figure/index.js';
import { hingesOf } from './figure/hinges.js';
import { findingsOf, type Findings } from './findings.js';
import { closeJunctions } from './junctions/index.js';
import { locateParts, partMap } from './junctions/parts.js';
import { followJunctions } from './junctions/sources.js';
import { describeRegions } from './machined/describe.js';
import { correctSector, followRegions } from './machined/follow.js';
import { recognise } from './machined/index.js';
import { posedOf } from './machined/machining.js';
import { correctNoise, followOffsets, isIsosurface, judgeNoise, mendNoise, withMergedFaces } from './noise/index.js';
import { partSides } from './sheets.js';
import { findGroupInsides, markGroupBorders } from './smoothing-groups.js';
import { uniformSubject } from './subject.js';

export const survey: Survey = {
  *mend(whole, input, settings) {
    let mesh = faceOutward(yield* stage(0, 0.2, closeJunctions(withPolygons(whole, input), input)), input);
    if (settings.byEvidence) markGroupBorders(mesh, input);
    if (settings.byEvidence) mesh = untwist(openFins(mesh), input);
    mesh = partSides(yield* stage(0.2, 1, mendNoise(mesh, input, settings)));
    if (mesh.repairs.tJunctions) mesh.parts = locateParts(whole, mesh, input);
    if (settings.byEvidence) mesh.smoothEdges = findGroupInsides(mesh, input);
    return settings.boundary === 'shared' ? traceBorders(mesh, input) : mesh;
  },

  *read(given, input) {
    const subject = uniformSubject(given);
    const normals = (subject.normals &&= usableNormals(subject, subject.normals));
    const { byEvidence, projects } = subject.settings;
    const verdicts = byEvidence ? new Uint8Array(subject.edgeCount) : undefined;
    const partVerdicts = verdicts && isIsosurface(subject) ? undefined : verdicts;
    if (!verdicts && !(projects && normals)) return { normals };
    const hinges = hingesOf(subject);
    const machining = yield* stage(0, 0.6, recognise(hinges, partVerdicts, projects ? input : undefined));
    if (!verdicts) return { normals, findings: machining && { machining } };
    const noise = judgeNoise(subject, verdicts);
    const figure = yield* stage(0.7, 1, judgeFigure(hinges, verdicts, machining));
    subject.smoothEdges?.forEach((edge) => (verdicts[edge] = SMOOTH));
    return { normals, verdicts, findings: { machining, noise, figure } satisfies Findings };
  },

  follow(net, changed) {
    const { machining } = findingsOf(net);
    const joined = followJunctions(net, followOffsets(net, changed, machining?.offsets));
    const moved = machining ? followRegions(net, machining, joined) : joined;
    if (net.settings.boundary !== 'shared') return moved;
    net.fixedEdges ??= new Uint8Array(net.edgeCount);
    net.edgeCurves ??= new Float64Array(6 * net.edgeCount);
    return followBorders(net, moved);
  },

  correct(net, sectors) {
    const { noise, figure } = findingsOf(net);
    const posed = posedOf(net);
    if (noise) correctNoise(net, noise, sectors);
    if (figure) correctFigure(net, figure, sectors);
    if (posed) for (const sector of sectors) correctSector(net, posed, sector);
    if (net.borderLinks) correctBorders(net, sectors);
  },

  equip: (net) => ({
    borders: net.borderLinks && sharedBorders(net),
    inputMap: withMergedFaces(net, net.parts && partMap(net, net.parts)),
  }),

  report(net) {
    const posed = posedOf(net);
    const regions = posed ? describeRegions(posed) : [];
    return {
      ...(net.settings.byEvidence && { regions }),
      overriddenNormals: countOverridden(net, findingsOf(net).figure),
    };
  },
};

/** The same, for a mesh that must keep its faces and vertices. */
export const surveyInPlace: Survey = {
  ...survey,
  *mend(given, input) {
    const mesh = faceOutward(withPolygons(given, input), input);
    markGroupBorders(mesh, input);
    yield 1;
    return { ...mesh, smoothEdges: findGroupInsides(mesh, input) };
  },
};
