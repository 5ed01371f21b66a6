// From the meshes of a scene to as few surfaces as will show them.
import { ApatchError } from '../../errors.js';
import { earcutClipper } from '../../mesh/triangulate.js';
import { checkMesh } from '../../mesh/validate.js';
import { pace } from '../../pace.js';
import { buildSurfaceAsync, type BuildOptions } from '../../build/build.js';
import { createSurfaceAsync } from '../../build/builder.js';
import { choosing } from '../../build/choose.js';
import { makerOf } from '../../build/schemes.js';
import { createRig } from '../../pose/rig.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Surface } from '../../surface/surface.js';
import { Figure } from './figure.js';
import type { SceneSettings } from './options.js';
import { joinPrimitives, type Joined, type Primitive } from './primitive.js';
import { findTouching } from './touch.js';

/** Meshes that deform take this in place of `a-patch`, which only the CPU can pose. */
const POSED_SCHEME = 'gregory';

/** One of an engine's meshes. */
export interface Source<Owner> {
  owner: Owner;
  /** For warnings. */
  name: string;
  /** Equal for those that `read` the same, which is then called once. */
  shape: string;
  /** Equal for those whose vertices are in the same coordinates, and have the same joints if any. Only they are joined. */
  space: string;
  /** Equal for those that will always deform alike, and absent if it does not deform. */
  motion?: string;
  read(): Primitive;
}

type BuildSettings = Pick<SceneSettings<never>, 'build' | 'warn'>;

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const lists = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    (lists.get(key) ?? lists.set(key, []).get(key)!).push(item);
  }
  return [...lists.values()];
}

const shapesOf = (sources: readonly Source<unknown>[]): string => JSON.stringify(sources.map(({ shape }) => shape));

/** One bad mesh is no reason to give up the scene. */
function leave(sources: readonly Source<unknown>[], error: unknown, warn: BuildSettings['warn']): undefined {
  if (!(error instanceof ApatchError && error.code === 'invalid-mesh')) throw error;
  for (const { name } of sources) warn(leftAlone(name, error.message));
  return undefined;
}

export const leftAlone = (name: string, reason: string): string =>
  `apatch left the mesh ${JSON.stringify(name)} as it is: ${reason}`;

function readAll(sources: readonly Source<unknown>[], warn: BuildSettings['warn']): Map<string, Primitive> {
  const primitives = new Map<string, Primitive>();
  for (const alike of groupBy(sources, ({ shape }) => shape)) {
    try {
      const primitive = alike[0].read();
      const { positions, indices, normals, attributes, groups } = primitive;
      checkMesh({ positions, indices, normals, attributes, groups });
      primitives.set(alike[0].shape, primitive);
    } catch (error) {
      leave(alike, error, warn);
    }
  }
  return primitives;
}

function buildOne(mesh: Mesh, deforms: boolean, options: BuildSettings['build']): Promise<Surface> {
  const scheme: BuildOptions['scheme'] = options.scheme ?? 'auto';
  if (scheme !== 'auto' || !deforms) return buildSurfaceAsync(mesh, { ...options, scheme });
  const maker = choosing(makerOf(POSED_SCHEME), makerOf('catmull-clark'));
  return createSurfaceAsync({ ...maker, options: makerOf('auto').options }, earcutClipper, mesh, options);
}

/** All that reads the engine's meshes comes before the first pause. */
export async function buildFigures<Owner>(
  sources: readonly Source<Owner>[],
  { build, warn }: BuildSettings,
): Promise<Figure<Owner>[]> {
  const { signal, onProgress } = build;
  const primitives = readAll(sources, warn);
  const primitivesOf = (set: Source<Owner>[]): Primitive[] => set.map(({ shape }) => primitives.get(shape)!);
  const readable = sources.filter(({ shape }) => primitives.has(shape));

  const copies: Source<Owner>[][] = [];
  for (const spaces of groupBy(
    groupBy(readable, ({ space }) => space),
    shapesOf,
  )) {
    const sets = await pace(findTouching(primitivesOf(spaces[0])), { signal });
    // A vertex that primitives share moves with the last, which should be one that has morph targets.
    const morphs = primitivesOf(spaces[0]).map((primitive) => +!!primitive.morphs?.length);
    for (const set of sets) set.sort((a, b) => morphs[a] - morphs[b]);
    for (const space of spaces) for (const set of sets) copies.push(set.map((i) => space[i]));
  }

  const kinds = groupBy(copies, shapesOf);
  const sizes = kinds.map(([set]) => primitivesOf(set).reduce((sum, { indices }) => sum + indices.length, 0));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const figures: Figure<Owner>[] = [];
  let done = 0;
  for (const [i, alike] of kinds.entries()) {
    const joined = joinPrimitives(primitivesOf(alike[0]));
    const report = (share: number): void => onProgress?.((done + share * sizes[i]) / total);
    try {
      const options = { ...build, onProgress: typeof onProgress === 'function' ? report : onProgress };
      figures.push(...figuresOf(await buildOne(joined.mesh, deforms(joined), options), joined, alike));
    } catch (error) {
      leave(alike.flat(), error, warn);
    }
    done += sizes[i];
  }
  return figures;
}

const deforms = ({ skin, morphs }: Joined): boolean => !!skin || morphs.length > 0;

/** Each pose needs a surface of its own, but copying one is much quicker than building it. */
function figuresOf<Owner>(surface: Surface, joined: Joined, copies: Source<Owner>[][]): Figure<Owner>[] {
  const poses = groupBy(copies, (set) => (deforms(joined) ? JSON.stringify(set.map(({ motion }) => motion)) : ''));
  const morphs = joined.morphs.map(({ positions, normals }) => ({ positions, normals }));
  const first = deforms(joined) ? createRig(surface, { ...joined.skin, morphs }) : undefined;
  return poses.map((alike, i) => {
    const rig = i === 0 ? first : first!.clone();
    const figure = new Figure<Owner>(rig?.surface ?? surface, joined, rig);
    for (const set of alike) figure.copies.push(set.map(({ owner }) => owner));
    return figure;
  });
}
