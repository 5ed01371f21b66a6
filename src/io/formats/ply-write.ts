import type { Attribute } from '../../mesh/mesh.js';
import type { Sink, Writing } from '../bytes/sink.js';
import { textureStore, uniqueNames } from '../names.js';
import { firstCorner, sizeOf, warnOfLosses, type Outgoing } from '../outgoing.js';
import type { WriteOptions } from '../types.js';
import { colorByte } from './off-write.js';

const STORAGES = { binary: 'binary_little_endian', 'big-endian': 'binary_big_endian', text: 'ascii' };
const NAMES = new Map(Object.entries({ uv: ['s', 't'], color: ['red', 'green', 'blue', 'alpha'] }));

interface Field extends Attribute {
  names: readonly string[];
  type: 'uchar' | 'float' | 'double';
}

/** `double` only where `float` would lose digits. */
function floatType(values: ArrayLike<number>): Field['type'] {
  for (let i = 0; i < values.length; i++) if (!Object.is(Math.fround(values[i]), values[i])) return 'double';
  return 'float';
}

function listFields({ positions, normals, attributes }: Outgoing): Field[] {
  const fields: Field[] = [{ ...positions, names: ['x', 'y', 'z'], type: floatType(positions.values) }];
  if (normals) fields.push({ ...normals, names: ['nx', 'ny', 'nz'], type: floatType(normals.values) });
  const unique = uniqueNames(['x', 'y', 'z', 'nx', 'ny', 'nz', ...[...NAMES.values()].flat()]);
  for (const [name, { size, values }] of attributes) {
    const word = name.replace(/[^\p{L}\p{N}_.-]|end_header/giu, '_') || '_';
    const names = Array.from(
      { length: size },
      (_, k) => NAMES.get(name)?.[k] ?? unique(size > 1 ? `${word}_${k}` : word),
    );
    fields.push({ size, values, names, type: name === 'color' ? 'uchar' : floatType(values) });
  }
  return fields;
}

/** Many programs read only `uchar`, so it is left only for a polygon that needs more. */
function sizeType({ cornerStarts }: Outgoing): 'uchar' | 'int' {
  const MAX_UCHAR = 255;
  return cornerStarts?.some((start, face) => cornerStarts[face + 1] - start > MAX_UCHAR) ? 'int' : 'uchar';
}

function* writeText(mesh: Outgoing, fields: readonly Field[], out: Sink): Writing {
  const { indices, vertexCount, faceCount } = mesh;
  yield* out.records(0, vertexCount, (vertex) => {
    for (const field of fields) {
      if (field !== fields[0]) out.ascii(' ');
      if (field.type !== 'uchar') out.row(field.values, field.size, vertex);
      for (let k = 0; field.type === 'uchar' && k < field.size; k++) {
        if (k > 0) out.ascii(' ');
        out.integer(colorByte(field, vertex, k));
      }
    }
    out.ascii('\n');
  });
  yield* out.records(0, faceCount, (face) => {
    out.integer(sizeOf(mesh, face));
    for (let corner = firstCorner(mesh, face), end = firstCorner(mesh, face + 1); corner < end; corner++) {
      out.ascii(' ');
      out.integer(indices[corner]);
    }
    out.ascii('\n');
  });
}

function* writeBinary(mesh: Outgoing, fields: readonly Field[], out: Sink): Writing {
  const { indices, vertexCount, faceCount } = mesh;
  const hasByteSizes = sizeType(mesh) === 'uchar';
  yield* out.records(0, vertexCount, (vertex) => {
    for (const field of fields) {
      for (let k = 0; k < field.size; k++) {
        if (field.type === 'uchar') out.uint8(colorByte(field, vertex, k));
        else if (field.type === 'float') out.float32(field.values[field.size * vertex + k]);
        else out.float64(field.values[field.size * vertex + k]);
      }
    }
  });
  yield* out.records(0, faceCount, (face) => {
    if (hasByteSizes) out.uint8(sizeOf(mesh, face));
    else out.uint32(sizeOf(mesh, face));
    for (let corner = firstCorner(mesh, face), end = firstCorner(mesh, face + 1); corner < end; corner++)
      out.uint32(indices[corner]);
  });
}

export async function writePly(mesh: Outgoing, out: Sink, options: WriteOptions): Promise<Writing> {
  const { storage = 'binary' } = options;
  // A comment can name one texture for the whole mesh, as MeshLab's do.
  const used = new Set(mesh.groups.map(({ material }) => material));
  const material = mesh.materials.find(({ name }) => used.size === 1 && used.has(name));
  const { map_Kd: texture, ...others } = material?.textures ?? {};
  const hasProperties = Object.keys(material?.properties ?? {}).length > 0;
  const holdsTextures = texture && Object.keys(others).length === 0;
  warnOfLosses(
    mesh,
    'PLY',
    [
      'normals',
      ...mesh.attributes.keys(),
      ...(holdsTextures ? ['textures'] : []),
      ...(holdsTextures && !hasProperties ? ['materials'] : []),
    ],
    options,
  );
  const fields = listFields(mesh);
  const header = [
    'ply',
    `format ${STORAGES[storage]} 1.0`,
    ...(texture ? [`comment TextureFile ${(await textureStore(options)(texture)).replace(/end_header/gi, '_')}`] : []),
    `element vertex ${mesh.vertexCount}`,
    ...fields.flatMap(({ names, type }) => names.map((name) => `property ${type} ${name}`)),
    `element face ${mesh.faceCount}`,
    `property list ${sizeType(mesh)} int vertex_indices`,
    'end_header\n',
  ];
  out.text(header.join('\n'));
  out.total = mesh.vertexCount + mesh.faceCount;
  out.littleEndian = storage !== 'big-endian';
  return (storage === 'text' ? writeText : writeBinary)(mesh, fields, out);
}
