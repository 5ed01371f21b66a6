import { List } from '../bytes/list.js';
import { Scanner } from '../bytes/scanner.js';
import { assemble, normaliseColors, type CornerAttribute, type GroupLabel } from '../geometry/assemble.js';
import { plural, quote, type Source } from '../source.js';
import type { FileMesh } from '../types.js';
import { readMaterials } from './mtl-read.js';
import { Polypaint } from './obj-polypaint.js';
import { SmoothingGroups } from './obj-smoothing.js';
import { SharpnessTags } from './obj-tags.js';

const HASH = 35;
const SLASH = 47;
const DISPLAY_KEYWORDS = new Set('mg lod bevel c_interp d_interp shadow_obj trace_obj maplib usemap'.split(' '));

/** One kind of row (`v`, `vt` or `vn`) and the corners' references to it. */
class Table {
  readonly values = new List(Float64Array);
  /** The row at each corner, or -1. It stays empty until a corner names one. */
  readonly rows = new List(Int32Array);
  readonly size: number;
  readonly noun: string;
  /** Faces may come before their vertices, so only the end of the file shows whether this one is in range. */
  highest = { index: 0, line: 0 };

  constructor(size: number, noun: string) {
    this.size = size;
    this.noun = noun;
  }

  get count(): number {
    return this.values.length / this.size;
  }

  refer(corner: number, index: number, scanner: Scanner): void {
    if (index === 0) throw scanner.error(`a face uses ${this.noun} 0, but OBJ counts from 1`);
    if (-index > this.count) {
      throw scanner.error(`a face uses ${this.noun} ${index}, but only ${this.count} come before it`);
    }
    if (index > this.highest.index) this.highest = { index, line: scanner.line };
    this.rows.padTo(corner, -1);
    this.rows.push(index < 0 ? this.count + index : index - 1);
  }

  checkRange(source: Source): void {
    const { index, line } = this.highest;
    if (index > this.count)
      throw source.error(`a face uses ${this.noun} ${index}, but the file has ${this.count}`, { line });
  }
}

class ObjReader {
  private readonly scanner: Scanner;
  private readonly vertices = new Table(3, 'vertex');
  private readonly uvs = new Table(2, 'texture coordinate');
  private readonly normals = new Table(3, 'normal');
  private readonly colors = new List(Float64Array);
  private hasAlpha = false;
  private readonly extras = new Float64Array(4);
  private readonly sizes = new List(Uint32Array);
  private readonly labels: { face: number; label: GroupLabel }[] = [];
  private readonly skipped = new Map<string, { count: number; line: number }>();
  private readonly tags: SharpnessTags;
  private readonly polypaint: Polypaint;
  /** Where the latest run of vertices starts, and how many faces come before it. */
  private run = { vertex: 0, faces: 0 };
  private readonly smoothing = new SmoothingGroups();
  readonly libraries = new Set<string>();

  constructor(scanner: Scanner) {
    this.scanner = scanner;
    this.tags = new SharpnessTags(scanner);
    this.polypaint = new Polypaint(scanner);
  }

  read(): FileMesh {
    const { scanner } = this;
    while (scanner.at < scanner.bytes.length) {
      if (!scanner.hasWord()) this.endLine();
      else if (scanner.take('v')) this.readVertex();
      else if (scanner.take('f')) this.readFace();
      else if (scanner.take('vn')) this.readNormal();
      else if (scanner.take('vt')) this.readUv();
      else this.readStatement();
    }
    scanner.settleCommas();
    return this.finish();
  }

  private endLine(): void {
    if (this.scanner.bytes[this.scanner.at] === HASH) this.polypaint.read(this.run.vertex, this.vertices.count);
    this.scanner.endLine();
  }

  private readVertex(): void {
    const { scanner, extras, colors } = this;
    if (this.run.faces < this.sizes.length) this.run = { vertex: this.vertices.count, faces: this.sizes.length };
    for (let i = 0; i < 3; i++) this.vertices.values.push(scanner.finite('a vertex coordinate'));
    // What follows is a weight, which only curves use, or a colour.
    let count = 0;
    while (count < 4 && scanner.hasWord()) extras[count++] = scanner.number('a colour or the end of the line');
    if (count === 2 || scanner.hasWord())
      throw scanner.error('a vertex takes 3 coordinates, then a weight or a colour');
    if (count < 3) return;
    colors.padTo(4 * (this.vertices.count - 1), NaN);
    for (let i = 0; i < 4; i++) colors.push(i < count ? extras[i] : NaN);
    this.hasAlpha ||= count === 4;
  }

  private readNormal(): void {
    for (let i = 0; i < 3; i++) this.normals.values.push(this.scanner.number('a normal coordinate'));
    if (this.scanner.hasWord()) throw this.scanner.expected('the end of the line');
  }

  private readUv(): void {
    const { scanner } = this;
    this.uvs.values.push(scanner.number('a texture coordinate'));
    this.uvs.values.push(scanner.hasWord() ? scanner.number('a texture coordinate') : 0);
    if (scanner.hasWord()) scanner.number('a texture coordinate');
    if (scanner.hasWord()) throw scanner.expected('the end of the line');
  }

  private readFace(): void {
    const { scanner, vertices } = this;
    const first = vertices.rows.length;
    while (scanner.hasWord()) {
      const start = scanner.at;
      const vertex = scanner.digits();
      const uv = scanner.takeByte(SLASH) ? scanner.digits() : NaN;
      const normal = scanner.takeByte(SLASH) ? scanner.digits() : NaN;
      if (Number.isNaN(vertex) || !scanner.endsWord(scanner.at)) {
        scanner.at = start;
        throw scanner.expected('a corner such as 1, 1/2, 1//3 or 1/2/3');
      }
      const corner = vertices.rows.length;
      vertices.refer(corner, vertex, scanner);
      // Some exporters write 0 for "none".
      if (uv) this.uvs.refer(corner, uv, scanner);
      if (normal) this.normals.refer(corner, normal, scanner);
    }
    const size = vertices.rows.length - first;
    if (size >= 3) return this.sizes.push(size);
    if (scanner.at >= scanner.bytes.length) throw scanner.error('the file ends in the middle of a face');
    for (const { rows } of [vertices, this.uvs, this.normals]) rows.length = Math.min(rows.length, first);
    this.skip('face# with fewer than 3 corners');
  }

  private readStatement(): void {
    const { scanner } = this;
    const word = scanner.word();
    const keyword = word.toLowerCase();
    if (keyword === 't' && this.tags.read()) return;
    if (keyword === 'fo') this.readFace();
    else if (keyword === 'usemtl') this.relabel({ material: scanner.name().replace(/^\(null\)$/, '') || undefined });
    else if (keyword === 'o') this.relabel({ object: scanner.name() || undefined, name: undefined });
    else if (keyword === 'g') this.relabel({ name: scanner.name() || undefined });
    else if (keyword === 's') this.smoothing.start(this.sizes.length, scanner.word());
    else if (keyword === 'mtllib') this.libraries.add(scanner.name());
    else if (keyword === 'l') this.skip('line#');
    else if (keyword === 'p') {
      if (!scanner.source.ignoresFaces) this.skip('point set#');
    }
    // Skipping a damaged vertex would shift every later index.
    else if (/^(?:v[tn]?|f)[^a-z_]|^[+\-.\d]|^[^ -~]+(?:v[tn]?|f)$/.test(keyword)) {
      throw scanner.error(`expected a keyword such as v or f and then a space, found ${quote(word)}`);
    } else if (!DISPLAY_KEYWORDS.has(keyword)) {
      this.skip(this.skipped.size < 10 ? `${quote(word.replaceAll('#', ''))} statement#` : 'other statement#');
    }
    scanner.skipWords();
  }

  private relabel(change: GroupLabel): void {
    const last = this.labels.at(-1);
    if (last?.face === this.sizes.length) this.labels.pop();
    this.labels.push({ face: this.sizes.length, label: { ...last?.label, ...change } });
  }

  /** `#` marks where the plural's s goes. */
  private skip(what: string): void {
    const entry = this.skipped.get(what) ?? { count: 0, line: this.scanner.line };
    entry.count++;
    this.skipped.set(what, entry);
  }

  /** Vertices without a colour are white. */
  private finishColors(): { size: number; values: Float64Array } {
    this.colors.padTo(4 * this.vertices.count, NaN);
    const values = this.colors.view().filter((_, i) => this.hasAlpha || i % 4 < 3);
    return { size: this.hasAlpha ? 4 : 3, values: normaliseColors(values).map((v) => (Number.isNaN(v) ? 1 : v)) };
  }

  private finish(): FileMesh {
    const { source } = this.scanner;
    const { vertices } = this;
    vertices.checkRange(source);
    const cornerAttributes = new Map<string, CornerAttribute>();
    for (const [name, table] of Object.entries({ uv: this.uvs, normal: this.normals })) {
      if (table.rows.length === 0) continue;
      if (table.count === 0) {
        source.warn(`faces use ${table.noun}s, but the file has none`, { line: table.highest.line });
        continue;
      }
      table.checkRange(source);
      table.rows.padTo(vertices.rows.length, -1);
      cornerAttributes.set(name, { size: table.size, values: table.values.view(), rows: table.rows.view() });
    }
    for (const [what, { count, line }] of this.skipped) {
      source.warn(`left out ${plural(count, what.replace('#', ''), what.replace('#', 's'))}`, { line });
    }
    const painted = this.polypaint.finish(vertices.count, this.colors.length > 0);
    const color = this.colors.length > 0 ? this.finishColors() : painted && { size: 3, values: painted };
    const vertexAttributes = new Map(color ? [['color', color]] : []);
    // With no faces to refer to them, normals belong to the vertices in turn.
    if (this.sizes.length === 0 && this.normals.count === vertices.count) {
      vertexAttributes.set('normal', { size: 3, values: this.normals.values.toArray() });
    }
    const polygons = {
      positions: vertices.values.toArray(),
      corners: new Uint32Array(vertices.rows.items.buffer, 0, vertices.rows.length),
      sizes: this.sizes.view(),
      vertexAttributes,
      cornerAttributes,
      labels: this.labels,
    };
    return this.tags.addTo(this.smoothing.addTo(assemble(polygons, source), this.sizes.length), vertices.count);
  }
}

export async function readObj(text: Uint8Array, source: Source): Promise<FileMesh> {
  const reader = new ObjReader(new Scanner(text, source));
  const mesh = reader.read();
  const materials = await readMaterials(reader.libraries, mesh.groups ?? [], source);
  return materials.length > 0 ? { ...mesh, materials } : mesh;
}
