export const CLAY = '#eba46c';
export const STONE = '#aab4c4';
/** For what the user has chosen. */
export const MARK = '#2f7dff';

/** For categories. They differ in lightness as well as hue. */
export const CATEGORIES = [CLAY, '#5fa8e0', '#d9dde3', '#d1527c', '#5cc2a0', '#9a7fe0', '#e6d560', '#7a8699'];

/** Red, green and blue from 0 to 1. */
export const channels = (colour: string): number[] =>
  [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16) / 255);

/** As WGSL's `unpack4x8unorm` reads it. */
export const packed = (colour: string): number =>
  channels(colour).reduce((sum, value, k) => sum + Math.round(255 * value) * 256 ** k, 0);

/** From most concave to most convex. */
export const DIVERGING = ['#2456b8', '#6fb0e8', '#eeeae2', '#f0964f', '#b8243c'];

/** For amounts, from least to most. */
export const SEQUENTIAL = ['#4a5fc1', '#3f9fd8', '#5cc9a8', '#d8dc62', '#f2a04f', '#dd5057', '#a83a8c', '#f4e6f0'];
