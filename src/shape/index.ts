export type { ShapeControl } from './control.js';
export { fieldAt, type FieldSample } from './field.js';
export { hullOf, type Hull } from './hull.js';
export type { PassNearResult } from './pass-near.js';
export { controlShape, type PassNearOptions, type Shape } from './shape.js';
