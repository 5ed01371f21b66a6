import { Primitive, PropertyType, type Accessor, type Document, type Mesh as GltfMesh } from '@gltf-transform/core';
import { ApatchError } from '../../errors.js';
import type { Attribute, Group, Mesh } from '../../mesh/mesh.js';
import { gatherRows, numberRows } from '../geometry/rows.js';
import type { SceneDetail } from '../scene-detail.js';
import type { NameFilter } from '../selection.js';
import type { Warn } from '../types.js';
import type { Cage } from './cage.js';
import { clamp, conformNormals, conformTangents } from './conform.js';
import { addTargets, prepareMorphs, type Morphs } from './morphs.js';
import { largestScales } from './placements.js';
import { listInfluences } from './pose.js';
import { arrayOf, countTriangles, createAccessor, createIndices, describeMesh, gatherFloats } from './primitives.js';
import { joinIndices, joinValues, readPart, subset, type Part, type Values } from './primitives.js';
import { blendInfluences, nearest, pickSources, type Sources } from './resample.js';
import { pickInfluences, subdivideMotion, type Subdivided } from './subdivide.js';
import { countCopies, findLeftOut } from './usage.js';

export interface FineMesh {
  positions: ArrayLike<number>;
  normals: ArrayLike<number>;
  indices: Uint32Array;
  attributes?: Record<string, Attribute>;
  groups?: readonly Group[];
  sources?: Sources;
  /** With the sources of a subdivision surface. */
  cage?: Cage;
}

/** A mesh's result, and the names that its attributes went by. */
interface Refined extends FineMesh {
  subdivided?: Subdivided;
  morphs: Morphs;
  nameOf: NameOf;
}

type NameOf = (semantic: string) => string;

const plainName: NameOf = (semantic) => `:${semantic}`;
/** Tangents may jump inside a quad, which a cage allows only of an attribute that it knows for them. */
const nameInCage: NameOf = (semantic) => (semantic === 'TANGENT' ? 'tangent' : plainName(semantic));

export interface Needs {
  /** Whether the result must say where each vertex came from. */
  sources: boolean;
  /** The scene's units in one of the mesh's, where it is shown largest. */
  scale: number;
  /** How many times the scene draws it. */
  copies: number;
  /** Per triangle, where some primitives are left out. */
  selection?: Uint8Array;
}

type Finish<T> = () => T | Promise<T>;

/** Builds one mesh's surface, and returns what tessellates it. */
export type Refine = (mesh: Mesh, needs: Needs) => Finish<FineMesh> | Promise<Finish<FineMesh>>;

export interface RefineSettings {
  /** Whether `refine` subdivides. */
  areCages: boolean;
  filter: NameFilter;
  /** What goes before the filter's options in an error. */
  prefix?: string;
  detail: SceneDetail;
  warn: Warn;
}

export interface Tally {
  /** Meshes. */
  smoothed: number;
  /** Of the meshes that stay as they were. */
  triangles: number;
  vertices: number;
  /** All triangles, each as often as the scene draws it. */
  drawn: number;
}

/** The fine primitive for each coarse one, or null where only degenerate faces were. */
type Replacements = Map<Primitive, Primitive | null>;

const isSkin = (semantic: string): boolean => /^(?:JOINTS|WEIGHTS)_/.test(semantic);

/** Feature numbers, and any custom attribute of plain integers. */
function isLabel({ primitive }: Part, semantic: string): boolean {
  const accessor = primitive.getAttribute(semantic) as Accessor;
  const isInteger = !accessor.getNormalized() && accessor.getComponentType() < 5126;
  return semantic.startsWith('_') && (isInteger || /^_(?:FEATURE_ID|BATCH_?ID)/.test(semantic));
}

/** The attributes that the tessellators interpolate themselves. */
function listLinear(part: Part): string[] {
  return [...part.attributes.keys()].filter(
    (name) => name !== 'POSITION' && name !== 'NORMAL' && !isSkin(name) && !isLabel(part, name),
  );
}

/** What has to be resampled from the sources instead. */
function listResampled(part: Part): Attribute[] {
  const own = [...part.attributes].filter(([name]) => isSkin(name) || isLabel(part, name));
  return [...own, ...part.targets.flatMap((target) => [...target])].map(([, attribute]) => attribute);
}

/** One mesh of all the parts, so that the surface runs on where they meet. */
function joinParts(parts: readonly Part[], needsSources: boolean, nameOf: NameOf): Mesh & { positions: Float64Array } {
  const join = (name: string): Values =>
    joinValues(parts.map(({ vertexCount, attributes }) => ({ vertexCount, given: attributes.get(name) })));
  const attributes = new Map<string, Attribute>(
    [...new Set(parts.flatMap(listLinear))].map((name) => [nameOf(name), join(name)]),
  );
  if (needsSources) {
    // Vertices at one position stay apart only if some attribute differs. This one differs wherever the rest do.
    const kinds = parts.map((part, i) => {
      const { numbers } = numberRows([{ size: 1, values: new Uint8Array(part.vertexCount) }, ...listResampled(part)]);
      const values = new Float64Array(2 * part.vertexCount).map((_, k) => (k % 2 === 0 ? i : numbers[k >> 1]));
      return { vertexCount: part.vertexCount, given: { size: 2, values } };
    });
    attributes.set('kind', joinValues(kinds));
  }
  const { indices, ranges } = joinIndices(parts);
  return {
    positions: join('POSITION').values,
    indices,
    normals: parts.some((part) => part.attributes.has('NORMAL')) ? join('NORMAL').values : undefined,
    attributes: Object.fromEntries(attributes),
    groups: ranges.map((range, material) => ({ ...range, material })),
  };
}

/** Sets what the tessellators do not carry, for the fine vertices `rows`, which have these sources. */
function setResampled(
  document: Document,
  target: Primitive,
  part: Part,
  sources: Sources,
  rows: ArrayLike<number>,
  { subdivided, morphs }: Refined,
): void {
  const sets = listInfluences(part.attributes);
  const skin =
    subdivided?.skin && sets.length > 0 ? pickInfluences(subdivided.skin, rows) : blendInfluences(sets, sources);
  for (const [set, { joints, weights }] of skin.entries()) {
    target.setAttribute(`JOINTS_${set}`, createAccessor(document, 4, joints));
    target.setAttribute(`WEIGHTS_${set}`, createAccessor(document, 4, weights));
  }
  for (const [semantic, attribute] of part.attributes) {
    if (!isLabel(part, semantic)) continue;
    const Items = arrayOf(part.primitive.getAttribute(semantic) as Accessor).constructor as Float32ArrayConstructor;
    target.setAttribute(
      semantic,
      createAccessor(document, attribute.size, new Items(gatherRows(attribute, nearest(sources)))),
    );
  }
  addTargets(document, target, part, { sources, rows }, morphs, subdivided?.targets);
}

/** A copy of a part's primitive, with its material, extras and extensions, over the fine triangles `corners`. */
function rebuild(document: Document, part: Part, first: number, fine: Refined, corners: Uint32Array): Primitive {
  const own = subset(corners, fine.positions.length / 3);
  const target = part.primitive.clone().setMode(Primitive.Mode.TRIANGLES).setIndices(createIndices(document, own));
  for (const semantic of target.listSemantics()) target.setAttribute(semantic, null);
  for (const morph of target.listTargets()) target.removeTarget(morph);

  const [positions, normals] = [fine.positions, fine.normals].map((values) =>
    gatherFloats({ size: 3, values }, own.rows),
  );
  conformNormals(normals);
  target.setAttribute('POSITION', createAccessor(document, 3, positions));
  target.setAttribute('NORMAL', createAccessor(document, 3, normals));
  for (const semantic of listLinear(part)) {
    const size = semantic === 'TANGENT' ? 4 : (part.attributes.get(semantic)?.size as number);
    const values = gatherFloats(fine.attributes?.[fine.nameOf(semantic)] as Attribute, own.rows, size);
    if (semantic === 'TANGENT') conformTangents(values, normals);
    target.setAttribute(
      semantic,
      createAccessor(document, size, semantic.startsWith('COLOR_') ? values.map(clamp) : values),
    );
  }
  if (fine.sources && listResampled(part).length + part.targets.length > 0) {
    setResampled(document, target, part, pickSources(fine.sources, own.rows, first), own.rows, fine);
  }
  return target;
}

/** Disposes of a primitive that no mesh uses, and of whatever only it used. */
function release(primitive: Primitive): void {
  const targets = primitive.listTargets();
  const accessors = [primitive, ...targets].flatMap((owner) => owner.listAttributes());
  for (const property of [primitive, ...targets, ...accessors, primitive.getIndices()]) {
    if (property?.listParents().every(({ propertyType }) => propertyType === (PropertyType.ROOT as string)))
      property.dispose();
  }
}

async function prepareMesh(
  document: Document,
  parts: readonly Part[],
  refine: Refine,
  nameOf: NameOf,
  needs: Pick<Needs, 'scale' | 'copies'>,
  leftOut?: Set<Primitive>,
): Promise<Finish<Replacements>> {
  const sources = parts.some((part) => listResampled(part).length + part.targets.length > 0);
  const mesh = joinParts(parts, sources, nameOf);
  const selection = leftOut && new Uint8Array(mesh.indices!.length / 3).fill(1);
  mesh.groups!.forEach(({ start, count }, i) => {
    if (leftOut?.has(parts[i].primitive)) selection!.fill(0, start / 3, (start + count) / 3);
  });
  const finish = await refine(mesh, { ...needs, sources, selection });
  return async () =>
    replace(document, parts, mesh.positions, { ...(await finish()), nameOf, morphs: prepareMorphs(parts) });
}

function replace(document: Document, parts: readonly Part[], rest: Float64Array, fine: Refined): Replacements {
  if (fine.cage) fine.subdivided = subdivideMotion(fine.cage, parts, rest, fine.positions.length / 3);
  const groups = new Map(fine.groups?.map((group) => [group.material, group]));
  let next = 0;
  return new Map(
    parts.map((part, i) => {
      const { start = 0, count = 0 } = groups.get(i) ?? {};
      const first = (next += part.vertexCount) - part.vertexCount;
      return [
        part.primitive,
        count > 0 ? rebuild(document, part, first, fine, fine.indices.subarray(start, start + count)) : null,
      ];
    }),
  );
}

const sum = <T>(items: readonly T[], valueOf: (item: T) => number): number =>
  items.reduce((total, item) => total + valueOf(item), 0);

const trianglesIn = (mesh: GltfMesh): number => sum(mesh.listPrimitives(), countTriangles);

export const countDocumentTriangles = (document: Document): number => sum(document.getRoot().listMeshes(), trianglesIn);

/** Smooths the triangles of every mesh once, however many nodes show it. */
export async function refineDocument(document: Document, refine: Refine, settings: RefineSettings): Promise<Tally> {
  const { areCages, filter, prefix, detail, warn } = settings;
  const root = document.getRoot();
  const meshes = root.listMeshes();
  const [scales, copies, leftOut] = [largestScales(root), countCopies(root), findLeftOut(root, filter, prefix)];
  const countDrawn = (some: GltfMesh[]): number => sum(some, (mesh) => copies.get(mesh)! * trianglesIn(mesh));
  detail.admit(countDrawn(meshes));
  const nameOf = areCages ? nameInCage : plainName;
  const pending = new Map<GltfMesh, Finish<Replacements>>();
  const results = new Map<GltfMesh, Replacements>();
  for (const mesh of meshes) {
    const where = (): string => describeMesh(mesh, meshes);
    const primitives = mesh.listPrimitives().filter(countTriangles);
    if (primitives.every((primitive) => leftOut.get(mesh)?.has(primitive))) continue;
    const parts = primitives.map((primitive) => readPart(primitive, where));
    try {
      const needs = { scale: scales.get(mesh) ?? 1, copies: copies.get(mesh)! };
      const finish = await prepareMesh(document, parts, refine, nameOf, needs, leftOut.get(mesh));
      if (detail.isShared) pending.set(mesh, finish);
      else results.set(mesh, await finish());
    } catch (error) {
      // The numbers have been checked, so the mesh has no area. That is no reason to give up the scene.
      if (!(error instanceof ApatchError && error.code === 'invalid-mesh')) throw error;
      warn(`left ${where()} as it is: ${error.message}`);
    }
  }
  const others = meshes.filter((mesh) => !pending.has(mesh) && !results.has(mesh));
  detail.settle(countDrawn(others));
  for (const [mesh, finish] of pending) results.set(mesh, await finish());
  // No mesh changes until all have succeeded.
  for (const [mesh, replacements] of results) {
    const primitives = mesh.listPrimitives();
    for (const primitive of primitives) mesh.removePrimitive(primitive);
    for (const primitive of primitives) {
      const replacement = replacements.has(primitive) ? replacements.get(primitive) : primitive;
      if (replacement) mesh.addPrimitive(replacement);
    }
  }
  for (const replacements of results.values()) for (const primitive of replacements.keys()) release(primitive);
  const kept = others.flatMap((mesh) => mesh.listPrimitives().filter(countTriangles));
  const vertices = sum(kept, (primitive) => primitive.getAttribute('POSITION')?.getCount() ?? 0);
  return { smoothed: results.size, triangles: sum(kept, countTriangles), vertices, drawn: countDrawn(meshes) };
}
