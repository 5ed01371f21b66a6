import { INFINITELY_SHARP } from '../../mesh/marks.js';
import type { Attribute } from '../../mesh/mesh.js';
import { runAt } from '../../mesh/topology.js';
import type { Sink, Writing } from '../bytes/sink.js';
import { numberRows } from '../geometry/rows.js';
import { fileSafe, lineSafe, storeFile, textureStore, uniqueNames } from '../names.js';
import { firstCorner, warnOfLosses, type Outgoing } from '../outgoing.js';
import type { NamedGroup, WriteOptions } from '../types.js';

type MaterialNames = Map<NamedGroup['material'], string>;

function nameMaterials({ materials, groups }: Outgoing): MaterialNames {
  const given = [...new Set([...materials.map(({ name }) => name), ...groups.map(({ material }) => material)])];
  const isSafe = (name: unknown): name is string => typeof name === 'string' && name !== '' && lineSafe(name) === name;
  const unique = uniqueNames(given.filter(isSafe).map((name) => name.toLowerCase()));
  const names: MaterialNames = new Map();
  for (const name of given) {
    if (name !== undefined) names.set(name, isSafe(name) ? name : unique(lineSafe(name) || 'material'));
  }
  return names;
}

/** Stores the material library and its textures, and returns the library's name. */
async function writeLibrary(mesh: Outgoing, names: MaterialNames, options: WriteOptions): Promise<string | undefined> {
  if (mesh.materials.length === 0) return undefined;
  if (!options.writeFile) {
    options.onWarning?.(
      'OBJ keeps materials in a second file, which needs the writeFile option; only their names are kept',
    );
    return undefined;
  }
  const store = textureStore(options);
  const isKeyword = ([keyword]: [string, unknown]): boolean => /^(?!newmtl$)[a-z]\w*$/i.test(keyword);
  const lines = [];
  for (const { name, properties = {}, textures = {} } of mesh.materials) {
    lines.push(`newmtl ${names.get(name)}`);
    for (const [keyword, value] of Object.entries(properties).filter(isKeyword))
      lines.push(`${keyword} ${lineSafe(value)}`);
    for (const [keyword, texture] of Object.entries(textures).filter(isKeyword)) {
      lines.push([keyword, lineSafe(texture.options ?? ''), await store(texture)].filter(Boolean).join(' '));
    }
    lines.push('');
  }
  // Most readers split an mtllib statement at spaces.
  const name = `${fileSafe(options.name ?? '').replace(/\s/g, '_')}.mtl`;
  return storeFile(options.writeFile, name, new TextEncoder().encode(lines.join('\n')));
}

function writeLabel(out: Sink, group: NamedGroup, last: Partial<NamedGroup>, names: MaterialNames): void {
  const line = (keyword: string, name = ''): void => out.text(`${`${keyword} ${lineSafe(name)}`.trim()}\n`);
  const isNewObject = group.object !== last.object;
  if (isNewObject) line('o', group.object);
  if (group.name !== last.name || (isNewObject && group.name)) line('g', group.name);
  if (group.material !== last.material) line('usemtl', names.get(group.material) ?? '(null)');
}

function* writeBody(mesh: Outgoing, out: Sink, names: MaterialNames): Writing {
  const { positions, normals, indices, vertexCount, creases, corners, smoothingGroups } = mesh;
  const [uv, color] = [mesh.attributes.get('uv'), mesh.attributes.get('color')];
  // Vertices split at a seam or crease share one `v`, so that other programs see a closed surface.
  const points = uv || normals ? numberRows(color ? [positions, color] : [positions]) : undefined;
  const pointCount = points?.firstRows.length ?? vertexCount;
  out.total = pointCount + vertexCount * [uv, normals].filter(Boolean).length + mesh.faceCount;
  out.total += (creases?.sharpness.length ?? 0) + (corners?.sharpness.length ?? 0);

  yield* out.records(0, pointCount, (point) => {
    const vertex = points?.firstRows[point] ?? point;
    out.ascii('v ');
    out.row(positions.values, 3, vertex);
    if (color) {
      out.ascii(' ');
      out.row(color.values, color.size, vertex, 3);
    }
    out.ascii('\n');
  });
  const writeRows = (keyword: string, { size, values }: Attribute): Writing =>
    out.records(0, vertexCount, (vertex) => {
      out.ascii(keyword);
      out.row(values, size, vertex);
      out.ascii('\n');
    });
  if (uv) yield* writeRows('vt ', uv);
  if (normals) yield* writeRows('vn ', normals);

  const writeFace = (face: number): void => {
    if (smoothingGroups && smoothingGroups[face] !== (smoothingGroups[face - 1] ?? 0)) {
      out.ascii(`s ${smoothingGroups[face] >>> 0 || 'off'}\n`);
    }
    out.ascii('f');
    for (let corner = firstCorner(mesh, face), end = firstCorner(mesh, face + 1); corner < end; corner++) {
      const vertex = indices[corner];
      out.ascii(' ');
      out.integer((points?.numbers[vertex] ?? vertex) + 1);
      if (uv || normals) out.ascii('/');
      if (uv) out.integer(vertex + 1);
      if (normals) out.ascii('/');
      if (normals) out.integer(vertex + 1);
    }
    out.ascii('\n');
  };
  const faceAt = (index: number): number => (mesh.cornerStarts ? runAt(mesh.cornerStarts, index) : index / 3);
  for (const [i, group] of mesh.groups.entries()) {
    writeLabel(out, group, mesh.groups[i - 1] ?? {}, names);
    yield* out.records(faceAt(group.start), faceAt(group.start + group.count), writeFace);
  }

  const writeTags = (tag: string, size: number, vertices: ArrayLike<number>, sharpness: ArrayLike<number>): Writing =>
    out.records(0, sharpness.length, (mark) => {
      out.ascii(`t ${tag} ${size}/1/0 `);
      for (let i = size * mark; i < size * (mark + 1); i++) {
        out.integer(points?.numbers[vertices[i]] ?? vertices[i]);
        out.ascii(' ');
      }
      if (sharpness[mark] === Infinity) out.integer(INFINITELY_SHARP);
      else out.row(sharpness, 1, mark);
      out.ascii('\n');
    });
  if (creases) yield* writeTags('crease', 2, creases.edges, creases.sharpness);
  if (corners) yield* writeTags('corner', 1, corners.vertices, corners.sharpness);
}

export async function writeObj(mesh: Outgoing, out: Sink, options: WriteOptions): Promise<Writing> {
  warnOfLosses(
    mesh,
    'OBJ',
    ['normals', 'uv', 'color', 'materials', 'textures', 'names', 'marks', 'smoothing'],
    options,
  );
  const color = mesh.attributes.get('color');
  if (color?.size === 4 && Array.prototype.some.call(color.values, (value, i) => i % 4 === 3 && value !== 1)) {
    options.onWarning?.('OBJ cannot hold the alpha of colours');
  }
  const names = nameMaterials(mesh);
  const library = await writeLibrary(mesh, names, options);
  if (library) out.text(`mtllib ${library}\n`);
  return writeBody(mesh, out, names);
}
