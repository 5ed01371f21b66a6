import { Document, type Material as GltfMaterial, type Primitive } from '@gltf-transform/core';
import { boundsOf } from '../../math/bounds.js';
import { originFor } from '../../math/origin.js';
import { uniqueNames } from '../names.js';
import { checkFloat32, float32Shift, warnOfLosses, type Outgoing } from '../outgoing.js';
import type { NamedGroup, Warn, WriteOptions } from '../types.js';
import { conformNormals, conformTangents, convertColors, flipV } from './conform.js';
import { materialMaker } from './materials.js';
import { createAccessor, createIndices, gatherFloats, subset } from './primitives.js';

/** The glTF name of each attribute that glTF can hold. */
function nameSemantics({ attributes, normals }: Outgoing): Map<string, string> {
  const unique = uniqueNames();
  const semantics = new Map<string, string>();
  // Sets must be numbered without a gap.
  for (let set = 0; attributes.get(`uv${set || ''}`)?.size === 2; set++)
    semantics.set(`uv${set || ''}`, `TEXCOORD_${set}`);
  if (attributes.has('color')) semantics.set('color', 'COLOR_0');
  if (attributes.has('tangent') && normals) semantics.set('tangent', 'TANGENT');
  for (const [name, { size }] of attributes) {
    if (!semantics.has(name) && size <= 4) semantics.set(name, unique(`_${name.toUpperCase()}`));
  }
  return semantics;
}

function groupBy<K>(groups: readonly NamedGroup[], keyOf: (group: NamedGroup) => K): Map<K, NamedGroup[]> {
  const lists = new Map<K, NamedGroup[]>();
  for (const group of groups) {
    if (!lists.has(keyOf(group))) lists.set(keyOf(group), []);
    lists.get(keyOf(group))?.push(group);
  }
  return lists;
}

function buildPrimitive(document: Document, mesh: Outgoing, groups: readonly NamedGroup[], warn: Warn): Primitive {
  const indices = new Uint32Array(groups.reduce((sum, { count }) => sum + count, 0));
  let at = 0;
  for (const { start, count } of groups) for (let i = start; i < start + count; i++) indices[at++] = mesh.indices[i];
  const own = subset(indices, mesh.vertexCount);
  const primitive = document.createPrimitive().setIndices(createIndices(document, own));
  const set = (semantic: string, values: Float32Array<ArrayBuffer>): void =>
    void primitive.setAttribute(semantic, createAccessor(document, values.length / own.rows.length, values));

  set('POSITION', gatherFloats(mesh.positions, own.rows));
  let normals = mesh.normals && gatherFloats(mesh.normals, own.rows);
  if (normals && !conformNormals(normals)) {
    warn('glTF cannot hold unknown normals, so parts that have some are written with none');
    normals = undefined;
  }
  if (normals) set('NORMAL', normals);
  const semantics = nameSemantics(mesh);
  for (const [name, attribute] of mesh.attributes) {
    const semantic = semantics.get(name);
    if (!semantic || (semantic === 'TANGENT' && !normals)) continue;
    const values = gatherFloats(attribute, own.rows, semantic === 'TANGENT' ? 4 : attribute.size);
    if (semantic === 'TANGENT' && normals) conformTangents(values, normals);
    if (semantic === 'COLOR_0') convertColors(values, attribute.size, 'linear');
    if (semantic.startsWith('TEXCOORD')) flipV(values);
    set(semantic, values);
  }
  return primitive;
}

/** Where float32 would blur a mesh, its nodes hold the place and its positions only the rest. */
function splitOrigin(mesh: Outgoing): { local: Outgoing; origin: [number, number, number] } {
  const { values } = mesh.positions;
  if (float32Shift(values) === 0) return { local: mesh, origin: [0, 0, 0] };
  const origin = originFor(boundsOf(values));
  const positions = { size: 3, values: new Float64Array(values).map((x, i) => x - origin[i % 3]) };
  return { local: { ...mesh, positions }, origin };
}

/** A scene with a node for each named part, and in it a primitive for each material. */
export function buildDocument(mesh: Outgoing, options: WriteOptions): Document {
  warnOfLosses(mesh, 'glTF', ['normals', 'materials', 'textures', 'names', ...nameSemantics(mesh).keys()], options);
  const { local, origin } = splitOrigin(mesh);
  checkFloat32(local.positions.values, 'glTF', options.onWarning);
  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  const document = new Document();
  const scene = document.createScene();
  document.getRoot().setDefaultScene(scene);

  const makeMaterial = materialMaker(document, mesh.attributes.has('uv'), warn);
  const definitions = new Map(mesh.materials.map((material) => [material.name, material]));
  const materials = new Map<NamedGroup['material'], GltfMaterial>();
  for (const key of groupBy(mesh.groups, ({ material }) => material).keys()) {
    if (key !== undefined) materials.set(key, makeMaterial(definitions.get(String(key)) ?? { name: String(key) }));
  }
  const nameOf = ({ object, name }: NamedGroup): string => [...new Set([object, name])].filter(Boolean).join(' ');
  for (const [name, groups] of groupBy(mesh.groups, nameOf)) {
    const target = document.createMesh(name);
    for (const [material, runs] of groupBy(groups, ({ material }) => material)) {
      target.addPrimitive(buildPrimitive(document, local, runs, warn).setMaterial(materials.get(material) ?? null));
    }
    scene.addChild(document.createNode(name).setMesh(target).setTranslation(origin));
  }
  for (const message of warnings) options.onWarning?.(message);
  return document;
}
