import type { Document, Material as GltfMaterial, Root } from '@gltf-transform/core';
import { mayHoldNaN } from '../../mesh/mesh.js';
import { noFaces } from '../geometry/assemble.js';
import { uniqueNames } from '../names.js';
import { anyOf, plural, type Source } from '../source.js';
import { otherNames } from '../selection.js';
import type { FileMesh, Material } from '../types.js';
import { convertColors, flipV } from './conform.js';
import { fromGltfMaterial, mainLookup } from './materials.js';
import {
  countInstances,
  findHidden,
  instanceMatrix,
  jointMatrices,
  listPlacements,
  worldMatrices,
} from './placements.js';
import type { Placement } from './placements.js';
import { IDENTITY, morph, multiply, place, skinMatrices } from './pose.js';
import { countTriangles, describeMesh, joinIndices, joinValues, readPart } from './primitives.js';
import type { Part, Values } from './primitives.js';
import { lineageOf } from './usage.js';

const FLAT_NAMES = new Map(Object.entries({ COLOR_0: 'color', TANGENT: 'tangent' }));

/** The coordinates with which the main texture is looked up. Quantised files keep their scale in its transform. */
function mainUvs({ primitive, attributes }: Part): Values | undefined {
  const { set, transform } = mainLookup(primitive.getMaterial());
  const uvs = attributes.get(`TEXCOORD_${set}`);
  if (!uvs || !transform) return uvs && { size: 2, values: uvs.values.slice() };
  const { offset, scale, angle } = transform;
  const values = uvs.values.map((_, i) => {
    const [u, v] = [scale[0] * uvs.values[i - (i % 2)], scale[1] * uvs.values[i - (i % 2) + 1]];
    return i % 2 === 0
      ? offset[0] + Math.cos(angle) * u + Math.sin(angle) * v
      : offset[1] - Math.sin(angle) * u + Math.cos(angle) * v;
  });
  return { size: 2, values };
}

/** Gives a part's attributes the names and conventions of the flat formats. */
function translate(part: Part): Map<string, Values> {
  const uvs = mainUvs(part);
  // Where another set has taken its name, the first goes by its number too.
  const isFirstSpare = mainLookup(part.primitive.getMaterial()).set > 0;
  const attributes = new Map<string, Values>(uvs ? [['uv', uvs]] : []);
  for (const [semantic, attribute] of part.attributes) {
    if (/^(?:POSITION|NORMAL|JOINTS_\d+|WEIGHTS_\d+)$/.test(semantic) || (semantic === 'TEXCOORD_0' && !isFirstSpare))
      continue;
    const name = semantic
      .replace(/^TEXCOORD_/, 'uv')
      .replace(/^_(?!(?:uv|color|tangent)$)/i, '')
      .toLowerCase();
    attributes.set(FLAT_NAMES.get(semantic) ?? name, attribute);
  }
  for (const [name, { size, values }] of attributes) {
    if (/^uv\d*$/.test(name) && size === 2) flipV(values);
    if (name === 'color') convertColors(values, size, 'srgb');
  }
  return attributes;
}

function listLosses(root: Root, placements: readonly Placement[]): Set<string> {
  const primitives = [...new Set(placements.map(({ mesh }) => mesh))].flatMap((mesh) => mesh.listPrimitives());
  const present = {
    'points and lines': primitives.some((primitive) => primitive.getMode() < 4),
    skins: root.listSkins().length > 0,
    'morph targets': primitives.some((primitive) => primitive.listTargets().length > 0),
    animations: root.listAnimations().length > 0,
    cameras: root.listCameras().length > 0,
    lights: root.listExtensionsUsed().some(({ extensionName }) => extensionName === 'KHR_lights_punctual'),
    'more than one scene': root.listScenes().length > 1,
  };
  return new Set(Object.entries(present).flatMap(([name, isPresent]) => (isPresent ? [name] : [])));
}

export function countVertices(root: Root): number {
  const primitives = root.listMeshes().flatMap((mesh) => mesh.listPrimitives());
  return primitives.reduce((sum, primitive) => sum + (primitive.getAttribute('POSITION')?.getCount() ?? 0), 0);
}

function poseParts(root: Root, placements: readonly Placement[]): (Part & { object: string; names: string[] })[] {
  const worlds = worldMatrices(root);
  const parts = [];
  for (const { mesh, node } of placements) {
    const where = (): string => describeMesh(mesh, root.listMeshes());
    const joints = jointMatrices(node, worlds);
    const names = [...lineageOf(node ? [node] : []), mesh.getName()];
    for (const primitive of mesh.listPrimitives().filter(countTriangles)) {
      for (let instance = 0; instance < countInstances(node); instance++) {
        const part = { ...readPart(primitive, where), object: node?.getName() || mesh.getName(), names };
        const matrix = multiply(worlds.get(node) ?? IDENTITY, instanceMatrix(node, instance));
        morph(part, node?.getWeights().length ? node.getWeights() : mesh.getWeights());
        // A skinned mesh follows its joints and not its own node.
        place(part, joints && part.attributes.has('JOINTS_0') ? skinMatrices(part, joints, where) : () => matrix);
        parts.push({ ...part, targets: [] });
      }
    }
  }
  return parts;
}

/** The default scene as one mesh, in the pose that it has before any animation plays. */
export function flatten(document: Document, source: Source): FileMesh {
  const root = document.getRoot();
  const [everyPlacement, hidden] = [listPlacements(root), findHidden(root)];
  const placements = everyPlacement.filter(({ node }) => !hidden.has(node));
  if (placements.length < everyPlacement.length) {
    const count = plural(everyPlacement.length - placements.length, 'mesh', 'meshes');
    if (placements.length === 0)
      throw source.error(`the file has no faces, only ${count} that KHR_node_visibility hides`);
    source.warn(`left out ${count} that KHR_node_visibility hides`);
  }
  const trianglesOf = ({ mesh, node }: Placement): number =>
    countInstances(node) * mesh.listPrimitives().reduce((sum, primitive) => sum + countTriangles(primitive), 0);
  source.checkLimit(
    'triangles',
    placements.reduce((sum, placement) => sum + trianglesOf(placement), 0),
  );
  const parts = poseParts(root, placements);
  const { indices, ranges } = joinIndices(parts);
  if (indices.length === 0) throw noFaces(source, countVertices(root));

  const join = (sets: readonly Map<string, Values>[], name: string): Values => {
    const joined = joinValues(
      parts.map(({ vertexCount }, i) => ({ vertexCount, given: sets[i].get(name) })),
      name === 'color' ? 1 : 0,
    );
    const isOwn = sets !== given && mayHoldNaN(name);
    if (!joined.values.every((value) => Number.isFinite(isOwn ? value || 0 : value)))
      throw source.error(`a transform or weight makes ${name} infinite or NaN`);
    return joined;
  };
  const [given, translated] = [parts.map(({ attributes }) => attributes), parts.map(translate)];
  const mesh: FileMesh = { positions: join(given, 'POSITION').values, indices };
  if (given.some((set) => set.has('NORMAL'))) mesh.normals = join(given, 'NORMAL').values;
  const names = [...new Set(translated.flatMap((set) => [...set.keys()]))];
  if (names.length > 0) mesh.attributes = Object.fromEntries(names.map((name) => [name, join(translated, name)]));

  const losses = listLosses(root, placements);
  const materialLosses = source.ignoresMaterials ? new Set<string>() : losses;
  const unique = uniqueNames();
  const materials = new Map<GltfMaterial | null, Material>();
  const groups = parts.map(({ primitive, object }, i) => {
    const used = primitive.getMaterial();
    if (used && !materials.has(used))
      materials.set(used, fromGltfMaterial(used, unique(used.getName() || 'material'), materialLosses));
    return {
      ...ranges[i],
      ...(used && { material: materials.get(used)?.name }),
      ...(object && { object }),
    };
  });
  groups.forEach((group, i) => otherNames.set(group, parts[i].names));
  if (groups.some(({ material, object }) => material ?? object)) mesh.groups = groups;
  if (materials.size > 0) mesh.materials = [...materials.values()];
  if (losses.size > 0) source.warn(`a flat mesh cannot hold ${anyOf(losses)}`);
  return mesh;
}
