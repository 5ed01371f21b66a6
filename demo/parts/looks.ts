import type { Controls, Setting, Swatch } from '../page/controls.js';
import { count } from '../page/figures.js';
import type { Action } from '../page/work.js';
import type { PlainMesh } from '../stage/drawable.js';
import { CATEGORIES, packed, STONE } from '../stage/palette.js';
import type { Item } from '../stage/renderer.js';
import type { Panel } from '../stage/stage.js';

const FITS = { interpolate: 'Through the vertices', approximate: 'Rounded inside them' };
const LINES = { none: 'None', patches: 'Patch borders', triangles: 'Triangles' };

/** The views that draw a surface's normals as bands. */
export const BANDS = { isophotes: 'Isophotes', reflections: 'Reflection lines' };

export const bandsOf = (view: string): Partial<Item> => ({
  isophotes: view === 'isophotes',
  reflections: view === 'reflections',
});

export const levelSlider = (controls: Controls, initial: number, onChange: Action, max = 32): Setting<number> =>
  controls.slider({ key: 'level', label: 'Level', min: 1, max, initial, onChange });

export const fitChoice = (controls: Controls, onChange: Action): Setting<keyof typeof FITS> =>
  controls.choice({ key: 'fit', label: 'Fit', options: FITS, initial: 'interpolate', onChange });

/** Returns the function that gives the chosen lines as an item's options. */
export function linesChoice(controls: Controls, initial: keyof typeof LINES, onChange: Action): () => Partial<Item> {
  const lines = controls.choice({ key: 'lines', label: 'Lines', options: LINES, initial, onChange });
  return () => ({ patchLines: lines.value !== 'none', triangleLines: lines.value === 'triangles' });
}

export const inputPanel = (mesh: PlainMesh, marked?: number): Panel => ({
  title: 'Input',
  detail: `${count(mesh.triangles)} triangles`,
  items: [{ mesh, bareColour: STONE, faceted: true, triangleLines: true, marked }],
});

/** A colour for each face by its category, and a legend that counts them. */
export function categoryColours(
  categories: ArrayLike<number>,
  names: readonly string[],
  colours = CATEGORIES,
): [Uint32Array, Swatch[]] {
  const counts = names.map(() => 0);
  const codes = names.map((_, i) => packed(colours[i % colours.length]));
  for (let face = 0; face < categories.length; face++) counts[categories[face]]++;
  const swatches = names.map((name, i) => ({
    colour: colours[i % colours.length],
    label: `${name} ${count(counts[i])}`,
  }));
  return [Uint32Array.from(categories, (i) => codes[i]), swatches.filter((_, i) => counts[i] > 0)];
}
