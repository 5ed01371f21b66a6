import type { Material } from 'apatch/io';
import { mat4, vec3 } from 'gl-matrix';
import type { Camera } from './camera.js';
import type { Chunk, Drawable } from './drawable.js';
import { finishOf, PLAIN } from './finish.js';
import type { Draw, Painter } from './painter.js';
import { channels, CLAY, DIVERGING, MARK } from './palette.js';

const RAMP = DIVERGING.flatMap((colour) => [...channels(colour), 1]);
const WHITE = [1, 1, 1];

/** A mesh and how to draw it. It shows its own materials and vertex colours unless it is given other colours or bands. */
export interface Item {
  mesh: Drawable;
  colour?: string;
  /** For the parts that have no colour of their own. Default: clay. */
  bareColour?: string;
  /** Moves it, without stretching. */
  matrix?: mat4;
  /** Each level² triangles make one patch, for `faceColours` and `patchLines`. */
  level?: number;
  /** A packed colour per patch. To change them, give another array. */
  faceColours?: Uint32Array;
  /** Colours by the vertices' curvature. A value of `typical` gets half the colour. */
  curvature?: { kind: 'gaussian' | 'mean'; typical: number };
  /** The number of a patch to tint. */
  marked?: number;
  faceted?: boolean;
  isophotes?: boolean;
  /** Mirrors parallel strips of light. */
  reflections?: boolean;
  patchLines?: boolean;
  triangleLines?: boolean;
  /** Draws the vertices of a `PlainMesh` that has no indices, and no triangles. */
  dots?: boolean;
  /** For the backs of triangles. Default: the same as their fronts. */
  backColour?: string;
  /** A plane a, b, c, d in the model's coordinates. Whatever has ax + by + cz > d is cut away. */
  cut?: readonly number[];
  /** Draws it as tinted glass with bright lines. */
  glass?: boolean;
  /** Nothing hides it. */
  inFront?: boolean;
}

/** In CSS pixels. */
export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface View {
  camera: Camera;
  rectangle: Rectangle;
  items: Item[];
}

type Run = Pick<Draw, 'start' | 'count' | 'indirect'> & { material?: Material };

const isAsMade = (item: Item): boolean =>
  !(item.colour ?? item.faceColours ?? item.curvature) && !item.isophotes && !item.reflections && !item.glass;

/** A chunk's triangles by material. Neighbouring groups with one material are one run, and so is a gap between groups. */
function runsOf({ groups, indexCount, indirect }: Chunk, materials: readonly Material[] = []): Run[] {
  if (materials.length === 0 || groups.length === 0) return [{ start: 0, count: indexCount, indirect: 0 }];
  const named = new Map<unknown, Material>(materials.map((material) => [material.name, material]));
  if (indirect) return groups.map((group, i) => ({ ...group, indirect: i + 1, material: named.get(group.material) }));
  const runs: Run[] = [];
  let reached = 0;
  const reach = (end: number, material?: Material): void => {
    if (end <= reached) return;
    if (runs.length > 0 && runs.at(-1)!.material === material) runs.at(-1)!.count += end - reached;
    else runs.push({ start: reached, count: end - reached, indirect: 0, material });
    reached = end;
  };
  for (const { start, count, material } of groups.toSorted((a, b) => a.start - b.start)) {
    reach(start);
    reach(start + count, named.get(material));
  }
  reach(indexCount);
  return runs;
}

function* drawsOf(item: Item, { camera, rectangle }: View, viewport: number[], ratio: number): Generator<Draw> {
  const { mesh, faceColours, curvature, level = 1 } = item;
  const { layout, chunks, isFaceted } = mesh.geometry;
  const view = mat4.translate(mat4.create(), camera.view(), vec3.negate(vec3.create(), camera.centre));
  if (item.matrix) mat4.multiply(view, view, item.matrix);
  const eye = [...view, ...camera.projection(rectangle.width / rectangle.height)];
  const offsets = [layout.uv ?? 0, layout.color ?? 0, (layout.curvature ?? 0) + +(curvature?.kind === 'mean')];
  const isMarked = item.marked !== undefined;
  const isPainted = isAsMade(item) && layout.color !== undefined;
  let firstPatch = 0;
  for (const chunk of chunks) {
    for (const { material, ...run } of runsOf(chunk, isAsMade(item) ? mesh.materials : [])) {
      const finish = finishOf(material);
      const maps = layout.uv === undefined ? PLAIN.maps : finish.maps;
      const colour = finish.colour ?? (isPainted ? WHITE : channels(item.colour ?? item.bareColour ?? CLAY));
      const switches = {
        PULLED: faceColours ?? (isMarked || item.patchLines || item.triangleLines || item.glass || item.dots),
        DOTS: item.dots,
        CURVATURE: curvature,
        FACETED: item.faceted || isFaceted,
        ISOPHOTES: item.isophotes,
        REFLECTIONS: item.reflections,
        FACE_COLOURS: faceColours,
        VERTEX_COLOURS: isPainted,
        COLOUR_MAP: maps[0],
        GLOW_MAP: maps[1],
        NORMAL_MAP: maps[2],
        MARKED: isMarked,
        PATCH_LINES: item.patchLines,
        TRIANGLE_LINES: item.triangleLines,
        BACK_COLOUR: item.backColour,
        CUT: item.cut,
        GLASS: item.glass,
        BLENDED: item.glass || finish.opacity < 1,
      };
      const look = [
        [...eye, layout.stride, ...offsets],
        [...colour, finish.opacity, ...finish.glow, finish.roughness],
        [...channels(item.backColour ?? CLAY), finish.metal, ...channels(MARK), item.marked ?? -1],
        [...(item.cut ?? [0, 0, 0, 0]), ...RAMP, level, ratio, curvature?.typical ?? 1, firstPatch],
      ];
      yield {
        ...run,
        count: item.dots ? 3 * run.count : run.count,
        viewport,
        farthest: item.inFront ? 0.01 : 1,
        switches: Object.fromEntries(Object.entries(switches).map(([name, value]) => [name, +!!value])),
        look: Float32Array.from(look.flat()),
        chunk,
        faceColours,
        maps,
      };
    }
    firstPatch += chunk.indexCount / 3 / level ** 2;
  }
}

/** Settles when the images of these items are decoded. */
export function loadPictures(items: Item[]): Promise<unknown> {
  const materials = items.filter(isAsMade).flatMap(({ mesh }) => mesh.materials ?? []);
  return Promise.all(materials.flatMap((material) => finishOf(material).loaded ?? []));
}

/** Draws items into rectangles of a painter's canvas, which it first matches to its size on the page. */
export function render(painter: Painter, views: View[]): Promise<void> {
  const { canvas } = painter;
  const sides = [canvas.clientWidth, canvas.clientHeight];
  const ratio = Math.min(devicePixelRatio, 2, painter.maxSide / Math.max(...sides));
  const size = sides.map((side) => Math.max(1, Math.floor(side * ratio)));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const draws = views.flatMap((view) => {
    const { x, y, width, height } = view.rectangle;
    const viewport = [x, y, width, height].map((length) => Math.floor(length * ratio));
    if (viewport[2] < 1 || viewport[3] < 1) return [];
    return view.items.flatMap((item) => [...drawsOf(item, view, viewport, ratio)]);
  });
  // What lets light through goes over what does not.
  return painter.paint(draws.sort((a, b) => a.switches.BLENDED - b.switches.BLENDED));
}
