// Tells machined parts, figures and isosurfaces apart, and finds the creases and normals that suit each.
import type { Survey } from '../mesh/survey.js';
import { stage } from '../steps.js';
import { followBorders } from './borders.js';
import { correctFigure, countOverridden, judgeFigure, usableNormals } from './figure/index.js';
import { findingsOf, type Findings } from './findings.js';
import { closeJunctions } from './junctions.js';
import { recognise } from './machined/index.js';
import { correctNoise, denoise, judgeNoise, mendSlivers } from './noise/index.js';

export const survey: Survey = {
  *mend(mesh, input, settings) {
    mesh = yield* stage(0, 0.2, closeJunctions(mesh, input));
    if (settings.byEvidence || settings.denoise) mesh = yield* stage(0.2, 0.5, mendSlivers(mesh, input));
    return settings.denoise ? yield* stage(0.5, 1, denoise(mesh, input, settings)) : mesh;
  },

  *read(given) {
    const normals = given.normals && usableNormals(given, given.normals);
    if (!given.settings.byEvidence) return { normals };
    const subject = { ...given, normals };
    const verdicts = new Uint8Array(subject.edgeCount);
    const machining = yield* stage(0, 0.6, recognise(subject, verdicts));
    const noise = yield* stage(0.6, 0.7, judgeNoise(subject, verdicts, machining));
    const figure = yield* stage(0.7, 1, judgeFigure(subject, verdicts, machining));
    return { normals, verdicts, findings: { machining, noise, figure } satisfies Findings };
  },

  follow(net, moved) {
    if (net.settings.boundary !== 'shared') return moved;
    net.fixedEdges ??= new Uint8Array(net.edgeCount);
    net.edgeCurves ??= new Float64Array(6 * net.edgeCount);
    return followBorders(net, moved);
  },

  correct(net, sectors) {
    const { noise, figure } = findingsOf(net);
    if (noise) correctNoise(net, noise, sectors);
    if (figure) correctFigure(net, figure, sectors);
  },

  report: (net) => ({ overriddenNormals: countOverridden(net, findingsOf(net).figure) }),
};
