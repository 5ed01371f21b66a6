export { bernsteinPatches, type BernsteinPatches } from './bernstein.js';
export { bezierPatches, type BezierOptions, type BezierPatches } from './bezier.js';
export type { ShapeControl } from './control.js';
export type { FieldSample, Hull } from '../surface/implicit.js';
export { fieldAt } from './field.js';
export { hullOf } from './hull.js';
export type { PassNearResult } from './pass-near.js';
export { controlShape, type PassNearOptions, type Shape } from './shape.js';
