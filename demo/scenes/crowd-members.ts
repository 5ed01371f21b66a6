// Where a crowd's members stand and what they wear, and the two ways to make their triangles.
import { tessellate, type Surface } from 'apatch';
import type { Material, Model } from 'apatch/io';
import type { Camera as GpuCamera, GpuBatch } from 'apatch/webgpu';
import { mat3, mat4, vec3 } from 'gl-matrix';
import type { Gpu } from '../page/gpu.js';
import type { Job } from '../page/job.js';
import { breathe } from '../page/work.js';
import type { Subject } from '../stage/camera.js';
import { geometryOf, PlainMesh } from '../stage/drawable.js';
import type { Item } from '../stage/renderer.js';

/** Factors of the model's own colour, in linear light. */
const TINTS = { plain: [1, 1, 1], dark: [0.42, 0.32, 0.3], rosy: [1, 0.55, 0.75] };
/** For a model with no one material to tint. */
const CLAY: Material = { name: 'clay', properties: { Kd: '0.84 0.38 0.15', Pr: '0.4' } };
/** In the model's radii. */
export const SPACING = 2;

export interface Member {
  /** Which of the crowd's surfaces it shows. */
  pose: number;
  material: number;
  matrix: mat4;
}

export interface Crowd {
  /** One for each pose. */
  surfaces: Surface[];
  members: Member[];
  materials: Material[];
  attributes: NonNullable<Model['attributes']>;
  subject: Subject;
}

export function tintsOf({ materials = [], groups = [] }: Model): Material[] {
  const base = materials.length === 1 && groups.every(({ material }) => material) ? materials[0] : CLAY;
  const own = (base.properties?.Kd ?? '1').trim().split(/\s+/).map(Number);
  return Object.entries(TINTS).map(([name, tint]) => {
    const Kd = tint.map((factor, k) => factor * (own[k] ?? own[0])).join(' ');
    return { ...base, name: `${base.name}-${name}`, properties: { ...base.properties, Kd } };
  });
}

/** Staggered rows about the model's own place. Returns the members, and what holds them all. */
export function arrange(count: number, poses: number, one: Subject): Pick<Crowd, 'members' | 'subject'> {
  const { bounds, radius = 1, up } = one;
  const side = Math.ceil(Math.sqrt(count));
  const rows = Math.ceil(count / side);
  const members = Array.from({ length: count }, (_, i) => {
    const row = Math.floor(i / side);
    const across = SPACING * radius * ((i % side) - (side - 1) / 2 + (rows > 1 ? (row % 2) / 2 - 0.25 : 0));
    const back = SPACING * radius * (row - (rows - 1) / 2);
    const matrix = mat4.fromTranslation(mat4.create(), up === 'z' ? [across, back, 0] : [across, 0, -back]);
    return { pose: (i + row) % poses, material: Math.floor(i * Math.SQRT2 * 3) % 3, matrix };
  });
  return {
    members,
    subject: { bounds, up, radius: radius * (1 + 0.62 * SPACING * (side - 1)), yaw: 0.2, pitch: 0.45 },
  };
}

/** All members in one pair of buffers. */
export function batchOf({ tessellator }: Gpu, { surfaces, members, attributes }: Crowd): GpuBatch {
  const extras = ['uv', 'color'].flatMap((name) => (attributes[name] ? { name, size: attributes[name].size } : []));
  const batch = tessellator.createBatch({ layout: ['position', 'normal', ...extras] });
  for (const { pose, material, matrix } of members) batch.add(surfaces[pose], { matrix, material });
  return batch;
}

export function batchItem(batch: GpuBatch, { members, materials }: Crowd, camera: GpuCamera): Item {
  batch.tessellate({ camera });
  const used = materials.slice(0, 1 + Math.max(...members.map(({ material }) => material)));
  const groups = used.map(({ name }) => ({ start: 0, count: 0, material: name }));
  return { mesh: { geometry: geometryOf(batch, groups), materials } };
}

/** Without a device each pose is tessellated once, and drawn for each member that has it. Also returns the triangles. */
export function plainItems({ surfaces, members, materials }: Crowd, level: number): [Item[], number] {
  const meshes = surfaces.map((surface) => new PlainMesh(tessellate(surface, { level, precision: 'float32' })));
  const items = members.map(({ pose, material, matrix }) => {
    const { layout, chunks } = meshes[pose].geometry;
    const groups = [{ start: 0, count: chunks[0].indexCount, material: materials[material].name }];
    return { mesh: { geometry: { layout, chunks: [{ ...chunks[0], groups }] }, materials }, matrix };
  });
  return [items, members.length * meshes[0].triangles];
}

/** Every member, in view or not, as one mesh with a part for each. */
export async function wholeCrowd(job: Job, { surfaces, members, materials }: Crowd, level: number): Promise<Model> {
  const poses = surfaces.map((surface) => tessellate(surface, { level }));
  const [{ positions, indices, attributes }] = poses;
  const all = {
    positions: new Float64Array(members.length * positions.length),
    normals: new Float32Array(members.length * positions.length),
    indices: new Uint32Array(members.length * indices.length),
  };
  const repeated = Object.entries(attributes).map(([name, { size, values }]) => {
    return [name, { size, values: new Float32Array(members.length * values.length) }] as const;
  });
  for (const [i, { pose, matrix }] of members.entries()) {
    const [own, first, turn] = [poses[pose], i * positions.length, mat3.fromMat4([], matrix)];
    for (let at = 0; at < positions.length; at += 3) {
      all.positions.set(vec3.transformMat4([], own.positions.subarray(at, at + 3), matrix), first + at);
      all.normals.set(vec3.transformMat3([], own.normals.subarray(at, at + 3), turn), first + at);
    }
    all.indices.set(
      own.indices.map((v) => v + first / 3),
      i * indices.length,
    );
    for (const [name, { values }] of repeated)
      values.set(own.attributes[name].values, (i * values.length) / members.length);
    job.progress(i / members.length);
    await breathe();
    job.signal.throwIfAborted();
  }
  const groups = members.map(({ material }, i) => {
    return {
      start: i * indices.length,
      count: indices.length,
      material: materials[material].name,
      object: `member-${i}`,
    };
  });
  return { ...all, attributes: Object.fromEntries(repeated), groups, materials };
}
