// The bounding hierarchy of a surface's patches. It is built by the first query, and refitted by the first after a change.
import type { Bounds } from '../math/bounds.js';
import { load, vec3 } from '../math/vec3.js';
import type { Surface } from '../surface/surface.js';
import { BoxTree } from '../math/box-tree.js';
import { PatchCells, type Cell } from './cells.js';

/** Of the face's size. It keeps a flat patch's box thicker than any query's tolerance. */
const PADDING = 1e-6;

export type Trees = WeakMap<Surface, { tree: BoxTree; version: number }>;

const hierarchies: Trees = new WeakMap();
const quarters: Cell[] = [];
const corner = vec3();

function writeBox(surface: Surface, patch: PatchCells, face: number, boxes: Float64Array): void {
  const { positions, corners } = surface.posedNet();
  patch.load(face, load(corner, positions, 3 * corners[3 * face]), quarters, 0);
  for (let k = 0; k < 3; k++) {
    const x = +(k === 0);
    const y = +(k === 1);
    const z = +(k === 2);
    let low = Infinity;
    let high = -Infinity;
    for (const cell of quarters) {
      low = Math.min(low, cell.least(x, y, z));
      high = Math.max(high, -cell.least(-x, -y, -z));
    }
    const padding = (PADDING + 2 * patch.noise) * patch.size;
    boxes[6 * face + k] = corner[k] + (low * patch.size - padding);
    boxes[6 * face + 3 + k] = corner[k] + (high * patch.size + padding);
  }
}

/** A tree of one box for each of a surface's faces, as they are now. `trees` keeps it until the next call. */
export function treeOf(trees: Trees, surface: Surface, write: (face: number, boxes: Float64Array) => void): BoxTree {
  const known = trees.get(surface);
  if (known?.version === surface.version) return known.tree;
  const { faceVersions } = surface;
  const tree = known?.tree ?? new BoxTree(faceVersions.length);
  const changed: number[] = [];
  for (let face = 0; face < faceVersions.length; face++) {
    if (known && faceVersions[face] <= known.version) continue;
    write(face, tree.boxes);
    if (known) changed.push(face);
  }
  if (known) tree.refit(changed);
  else tree.build();
  trees.set(surface, { tree, version: surface.version });
  return tree;
}

export function hierarchyOf(surface: Surface): BoxTree {
  let patch: PatchCells | undefined;
  return treeOf(hierarchies, surface, (face, boxes) =>
    writeBox(surface, (patch ??= new PatchCells(surface)), face, boxes),
  );
}

/** A close box round the patches, where `surface.bounds` holds only the vertices. */
export function patchBounds(surface: Surface): Bounds {
  const { boxes, root } = hierarchyOf(surface);
  const [x0, y0, z0, x1, y1, z1] = boxes.subarray(6 * root);
  return { min: [x0, y0, z0], max: [x1, y1, z1] };
}
