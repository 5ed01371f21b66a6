/* eslint-disable */
import { areVertexNormals } from '../../mesh/creases.js';
import type { Net } from '../../mesh/net.js';
import type { Subject } from '../../mesh/survey.js';
import type { Steps } from '../../steps.js';
import type { Machining } from '../machined/index.js';

export interface FigureFindings {}

export const usableNormals = (subject: Subject, normals: Float64Array): Float64Array | undefined =>
  areVertexNormals(subject, normals) ? normals : undefined;

export function* judgeFigure(_s: Subject, _verdicts: Uint8Array, _m?: Machining): Steps<FigureFindings | undefined> {
  return undefined;
}

export function correctFigure(_net: Net, _findings: FigureFindings, _sectors: Int32Array): void {}

export const countOverridden = (_net: Net, _findings?: FigureFindings): number => 0;
