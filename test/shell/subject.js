// What `bundle` puts into one file.
export * from 'apatch';
export * from 'apatch/shell';
export * from '../../bench/shell/quality.js';
export { PointEvaluator } from '../../src/surface/point.js';
export * from '../support/continuity.js';
export { degrees, measure } from '../support/measure.js';
export { crossings } from './support.js';
