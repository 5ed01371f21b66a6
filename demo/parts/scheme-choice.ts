// The schemes, named by what they do.
import type { SchemeName } from 'apatch';
import type { Controls, Field, Setting } from '../page/controls.js';

export type Method = SchemeName | 'auto';

const SEAMLESS = 'Through the vertices, with no visible edges';
const QUICK = 'Through the vertices, but edges may show';
const CAGE = 'Rounded inside the mesh';

/** Each one's group in the list, its name there, and a line about it. */
const METHODS: Record<Method, [group: string, name: string, line: string]> = {
  'a-patch': [SEAMLESS, 'Best for most models', 'Keeps flat faces flat, and restores spheres and cylinders.'],
  'a-patch-cubic': [SEAMLESS, 'Most ways to edit', 'Like the default, with more shape controls on each face.'],
  gregory: [SEAMLESS, 'Quick to animate', 'Has no visible edges, and is cheap to redo every frame.'],
  'hagen-pottmann': [SEAMLESS, 'Cleanest reflections', 'Curvature runs on across edges, so reflections have no kinks.'],
  hansford: [SEAMLESS, 'Arcs along the edges', 'Edges are conics, so a sphere’s normals give an exact sphere.'],
  piper: [SEAMLESS, 'Fitted to its neighbours', 'Three polynomial pieces, fitted to the faces beside them.'],
  'shirman-sequin': [SEAMLESS, 'Split in three', 'Three quartic pieces for each face, which meet in its middle.'],
  peters: [SEAMLESS, 'Split, low degree', 'Three cubic pieces for each face, where its edges allow that.'],
  nielson: [SEAMLESS, 'Fans of curves', 'Blends curves that run from each corner to the far side.'],
  herron: [SEAMLESS, 'Blend of three sides', 'Blends three patches, each of which fits one side.'],
  'gregory-charrot': [SEAMLESS, 'Blend of three corners', 'Blends three patches, each of which fits two sides.'],
  pn: [QUICK, 'Fastest', 'The curved triangles of games. They may meet at a slight angle.'],
  quadratic: [QUICK, 'Simplest patches', 'Parabolas along the edges. Faces may meet at a slight angle.'],
  cubic: [QUICK, 'Follows curvature', 'Matches the curvature at each vertex, but not the next face’s slope.'],
  bicubic: [QUICK, 'One patch a quad', 'Follows curvature over whole quads, so their diagonals vanish.'],
  'catmull-clark': [CAGE, 'Subdivide quads', 'As in modelling programs: very smooth, and smaller than the mesh.'],
  loop: [CAGE, 'Subdivide triangles', 'Very smooth and smaller than the mesh, for meshes made of triangles.'],
  auto: ['Either', 'Choose for me', 'Subdivides a mesh that was modelled for it, and passes through any other.'],
};

export const nameOf = (method: Method): string => METHODS[method][1];

export const subdivides = (method: string): boolean => method === 'catmull-clark' || method === 'loop';

/** A list of the schemes, with a line about the chosen one. `others` are further options, such as none. */
export function schemeChoice<Other extends string = never>(
  controls: Controls,
  field: Field<NoInfer<Method | Other>>,
  others = {} as Record<Other, string>,
): Setting<Method | Other> {
  const entries = Object.entries(METHODS);
  const named = Object.fromEntries(entries.map(([method, [, name]]) => [method, `${name} (${method})`]));
  const explain = (): void => void (line.textContent = METHODS[choice.value as Method]?.[2] ?? '');
  const choice = controls.choice<Method | Other>({
    ...field,
    options: { ...others, ...named } as Record<Method | Other, string>,
    groupOf: (value) => METHODS[value as Method]?.[0],
    onChange() {
      explain();
      return field.onChange();
    },
  });
  choice.row.classList.add('wide');
  const line = controls.note();
  explain();
  return choice;
}
