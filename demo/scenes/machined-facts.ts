// A part's surfaces and measures, in words.
import type { Region } from 'apatch';
import { element } from '../page/dom.js';
import type { Part } from '../workers/machined.js';

/** STL holds about seven digits, and a fit is good to five. */
const brief = (value: number, digits = 5): number => +value.toPrecision(digits);

export function nameOf({ kind, radius = 0, tubeRadius = 0, halfAngle = 0 }: Region): string {
  return {
    plane: 'Plane',
    cylinder: `Cylinder, diameter ${brief(2 * radius)}`,
    cone: `Cone, ${brief(2 * halfAngle, 4)}° at its tip`,
    sphere: `Sphere, diameter ${brief(2 * radius)}`,
    torus: `Torus, tube radius ${brief(tubeRadius, 4)}`,
  }[kind];
}

/** `origin` is what the part was shifted by, and `diagonal` sets the digits. */
export function placeOf({ kind, centre, axis, radius }: Region, origin: readonly number[], diagonal: number): string {
  const triple = (values: number[], size: number): string =>
    `(${values.map((x) => +x.toFixed(Math.min(20, Math.max(0, 5 - Math.ceil(Math.log10(size)))))).join(', ')})`;
  const point = triple(
    centre.map((x, k) => x + origin[k]),
    diagonal,
  );
  const along = axis && triple(axis, 10);
  return {
    plane: `It faces ${along}, and passes through ${point}.`,
    cylinder: `Its axis runs along ${along}, through ${point}.`,
    cone: `It opens along ${along}, from its tip at ${point}.`,
    sphere: `Its centre is at ${point}.`,
    torus: `Its ring has a radius of ${brief(radius ?? 0)}, about ${along} at ${point}.`,
  }[kind];
}

export function growth(before: number, after: number): string {
  if (brief(before) === brief(after)) return 'same';
  return before === 0 ? '' : `${after / before > 1 ? '+' : '−'}${brief(100 * Math.abs(after / before - 1), 2)}%`;
}

export function measuresOf({ size, volume }: Part): HTMLElement[] {
  const row = (name: string, before: number, after: number): HTMLElement =>
    element(
      'tr',
      {},
      element('th', { scope: 'row' }, name),
      ...[brief(before), brief(after), growth(before, after)].map((cell) => element('td', {}, `${cell}`)),
    );
  return [
    element('tr', {}, ...['', 'Before', 'After', 'Change'].map((name) => element('th', { scope: 'col' }, name))),
    ...[...'xyz'].map((axis, k) => row(`Along ${axis}`, size.before[k], size.after[k])),
    ...(volume ? [row('Volume', volume.before, volume.after)] : []),
  ];
}

export function verdictOf({ moved, volume, newCrossings }: Part): string {
  return [
    moved.distance > 0 ? `The surface moved by up to ${brief(moved.distance, 3)}.` : 'The surface did not move.',
    !volume && 'The model is not a closed solid, so it has no volume.',
    newCrossings?.complete && newCrossings.pairs === 0 && 'Smoothing made no triangles cross.',
    'Lengths are in the file’s own units.',
  ]
    .filter(Boolean)
    .join(' ');
}
