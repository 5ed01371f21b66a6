import { tessellate, type Surface } from 'apatch';
import type { Controls, Swatch } from '../page/controls.js';
import type { Action } from '../page/work.js';
import { CATEGORIES, CLAY, DIVERGING, SEQUENTIAL } from '../stage/palette.js';
import type { Item } from '../stage/renderer.js';
import type { LiveSurface } from './live-surface.js';
import { BANDS, bandsOf, categoryColours } from './looks.js';

const COLOURS = {
  shaded: 'Its own colours',
  clay: 'Plain clay',
  kinds: 'Patch kinds',
  ...BANDS,
  mean: 'Mean curvature',
  gaussian: 'Gaussian curvature',
};
const SAMPLED_FACES = 2000;

/** The median size of a curvature, where the surface has any. */
function typicalCurvature(surface: Surface, kind: 'gaussian' | 'mean'): number {
  const faces = { start: 0, count: Math.min(SAMPLED_FACES, surface.faceKinds.length) };
  const { values } = tessellate(surface, { level: 3, curvature: true, faces }).attributes.curvature;
  const { min, max } = surface.bounds;
  const unit = Math.hypot(...min.map((low, k) => max[k] - low)) ** (kind === 'mean' ? -1 : -2);
  const sizes = values
    .map(Math.abs)
    .filter((size, i) => i % 2 === +(kind === 'mean') && size > 1e-3 * unit)
    .sort();
  return +(sizes[sizes.length >> 1] ?? unit).toPrecision(2);
}

function kindColours({ surface }: LiveSurface, group: LiveSurface[]): [Uint32Array, Swatch[]] {
  const inUse = ({ report }: Surface): string[] => Object.keys(report.patches).filter((name) => report.patches[name]);
  if (group.length === 1) return categoryColours(surface.faceKinds, surface.kindNames);
  const names = [...new Set(group.flatMap(({ surface }) => inUse(surface)))];
  const kinds = surface.faceKinds.map((kind) => names.indexOf(surface.kindNames[kind]));
  const swatches = names.map((label, i) => ({ label, colour: CATEGORIES[i % CATEGORIES.length] }));
  return [categoryColours(kinds, names)[0], swatches];
}

function levelColours(levels: Uint8Array): [Uint32Array, Swatch[]] {
  const last = SEQUENTIAL.length - 1;
  const names = SEQUENTIAL.map((_, level) => `level ${level}${level === last ? '+' : ''}:`);
  return categoryColours(
    levels.map((level) => Math.min(level, last)),
    names,
    SEQUENTIAL,
  );
}

/**
 * Returns the function that makes an item of a surface, coloured as chosen. A `group` of surfaces shares one legend.
 * With `refinement`, which gives each patch's level, the refinement map is offered in place of patch kinds.
 */
export function colourChoice(
  controls: Controls,
  initial: keyof typeof COLOURS,
  onChange: Action,
  refinement?: () => Uint8Array,
): (live: LiveSurface, group?: LiveSurface[]) => Item {
  const options = { ...COLOURS, ...(refinement && { kinds: 'Refinement map' }) };
  const choice = controls.choice({ key: 'colour', label: 'Colour', options, initial, onChange });
  const legend = controls.legend();
  return (live, group = [live]) => {
    const colour = choice.value;
    const isCurvature = colour === 'mean' || colour === 'gaussian';
    live.carryCurvature(isCurvature);
    const item: Item = {
      mesh: live.mesh,
      level: live.level,
      colour: colour === 'clay' ? CLAY : undefined,
      ...bandsOf(colour),
    };
    let swatches: Swatch[] = [];
    if (isCurvature) {
      const typical = typicalCurvature(group[0].surface, colour);
      item.curvature = { kind: colour, typical };
      swatches = ['−∞', `−${typical}`, '0', `${typical}`, '∞'].map((label, i) => ({ label, colour: DIVERGING[i] }));
    } else if (colour === 'kinds') {
      [item.faceColours, swatches] = refinement ? levelColours(refinement()) : kindColours(live, group);
    }
    legend(swatches);
    return item;
  };
}
