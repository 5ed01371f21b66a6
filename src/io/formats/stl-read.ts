import { latin1 } from '../bytes/encoding.js';
import { List } from '../bytes/list.js';
import { Scanner } from '../bytes/scanner.js';
import { assemble, spreadOverCorners, type CornerAttribute, type PolygonMesh } from '../geometry/assemble.js';
import { gatherRows, numberRows } from '../geometry/rows.js';
import { formatCount, plural, type Source } from '../source.js';
import type { FileMesh } from '../types.js';

const HEADER_BYTES = 84;
const FACET_BYTES = 50;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The byte order in which the facet count matches the file's length, if either. It is the only mark of binary STL. */
export function findStlByteOrder(bytes: Uint8Array): 'little' | 'big' | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const facetCount = (bytes.length - HEADER_BYTES) / FACET_BYTES;
  if (viewOf(bytes).getUint32(80, true) === facetCount) return 'little';
  return viewOf(bytes).getUint32(80, false) === facetCount ? 'big' : undefined;
}

/** Facet normals are never read: they say nothing that the corners do not, and would mark every edge as a crease. */
function weld(soup: Float64Array | Float32Array): Pick<PolygonMesh, 'positions' | 'corners'> {
  const points = { size: 3, values: soup };
  const { numbers, firstRows } = numberRows([points]);
  return { positions: gatherRows(points, firstRows), corners: numbers };
}

function countFacets(bytes: Uint8Array, littleEndian: boolean, source: Source): number {
  if (bytes.length < HEADER_BYTES) throw source.error('the file ends inside the STL header', { byte: bytes.length });
  const claimed = viewOf(bytes).getUint32(80, littleEndian);
  const room = (bytes.length - HEADER_BYTES) / FACET_BYTES;
  // Writers that stream never come back to fill in the count.
  if (claimed === 0 && Number.isInteger(room)) {
    if (room > 0)
      source.warn(`the header counts no facets; read the ${formatCount(room)} that follow it`, { byte: 80 });
    return room;
  }
  source.checkLimit('triangles', claimed, { byte: 80 });
  const counts = `the header counts ${plural(claimed, 'facet')}, but the file holds ${formatCount(Math.floor(room))}`;
  const end = HEADER_BYTES + FACET_BYTES * claimed;
  if (claimed > room) throw source.error(`${counts}: it is cut short`, { byte: bytes.length });
  const isPadding = bytes.subarray(end).every((byte) => byte === bytes[end]);
  if (room - claimed >= 1 && !isPadding) throw source.error(counts, { byte: 80 });
  return claimed;
}

/** Five bits a channel, in the spare bytes: as Materialise writes them if the header has COLOR=, else as VisCAM does. */
function readFacetColors(bytes: Uint8Array, count: number): Float64Array | undefined {
  const view = viewOf(bytes);
  const wordOf = (facet: number): number => view.getUint16(HEADER_BYTES + FACET_BYTES * facet + 48, true);
  const mark = latin1(bytes.subarray(0, 76)).indexOf('COLOR=');
  const hasOwnColor = (facet: number): boolean => wordOf(facet) >= 0x8000 === mark < 0;
  let varies = false;
  for (let facet = 1; facet < count; facet++) {
    varies ||= wordOf(facet) !== wordOf(0) && (hasOwnColor(facet) || hasOwnColor(0));
  }
  // The same word on every facet is as likely to be filler.
  if (!varies && (mark < 0 || wordOf(0) === 0)) return undefined;
  return Float64Array.from({ length: 3 * count }, (_, i) => {
    const [facet, channel] = [Math.floor(i / 3), i % 3];
    if (!hasOwnColor(facet)) return mark < 0 ? 1 : bytes[mark + 6 + channel] / 255;
    return ((wordOf(facet) >> (5 * (mark < 0 ? 2 - channel : channel))) & 31) / 31;
  });
}

export function readBinaryStl(bytes: Uint8Array, source: Source): FileMesh {
  const littleEndian = findStlByteOrder(bytes) !== 'big';
  const count = countFacets(bytes, littleEndian, source);
  const view = viewOf(bytes);
  const soup = new Float32Array(9 * count);
  for (let facet = 0; facet < count; facet++) {
    for (let i = 0, byte = HEADER_BYTES + FACET_BYTES * facet + 12; i < 9; i++, byte += 4) {
      const value = (soup[9 * facet + i] = view.getFloat32(byte, littleEndian));
      if (!Number.isFinite(value)) throw source.error(`facet ${facet + 1} has the coordinate ${value}`, { byte });
    }
  }
  const sizes = new Uint32Array(count).fill(3);
  const colors = count > 0 ? readFacetColors(bytes, count) : undefined;
  const cornerAttributes = new Map<string, CornerAttribute>();
  if (colors) cornerAttributes.set('color', spreadOverCorners({ size: 3, values: colors }, sizes));
  return assemble({ ...weld(soup), sizes, cornerAttributes }, source);
}

/** Reads a facet after its keyword and returns its number of corners. Line breaks may fall anywhere. */
function readFacet(scanner: Scanner, soup: List<Float64Array>): number {
  const take = (keyword: string): boolean => scanner.seekWord() && scanner.take(keyword);
  const takeEnd = (block: string, whole: string): boolean => take(whole) || (take('end') && take(block));
  if (take('normal')) {
    for (let i = 0; i < 3 && scanner.seekWord() && (scanner.bytes[scanner.at] | 32) !== 111; i++) scanner.skipWord();
  }
  if (!(take('outer') ? take('loop') : take('outerloop'))) throw scanner.expected('"outer loop"');
  let size = 0;
  for (; take('vertex'); size++) {
    for (let i = 0; i < 3; i++) {
      scanner.seekWord();
      soup.push(scanner.finite('a vertex coordinate'));
    }
  }
  if (size < 3) throw scanner.expected('"vertex"');
  if (!takeEnd('loop', 'endloop')) throw scanner.expected('"vertex" or "endloop"');
  if (!takeEnd('facet', 'endfacet')) throw scanner.expected('"endfacet"');
  return size;
}

/** The rest of the line, unless the solid goes on along it. */
function readSolidName(scanner: Scanner): string | undefined {
  const start = scanner.at;
  const name = scanner.name();
  const facet = /\bfacet\s+normal\s/i.exec(latin1(scanner.bytes.subarray(start, Math.min(scanner.at, start + 4096))));
  if (!facet) return name || undefined;
  scanner.at = start + facet.index;
  return name.replace(/\s*\bfacet\s+normal\s.*/i, '') || undefined;
}

export function readTextStl(text: Uint8Array, source: Source): FileMesh {
  const scanner = new Scanner(text, source);
  const soup = new List(Float64Array);
  const sizes = new List(Uint32Array);
  const labels = [];
  let isOpen = false;
  while (scanner.seekWord()) {
    if (scanner.take('facet')) {
      sizes.push(readFacet(scanner, soup));
    } else if (scanner.takePrefix('solid')) {
      labels.push({ face: sizes.length, label: { object: readSolidName(scanner) } });
      isOpen = true;
    } else if (scanner.takePrefix('endsolid') || (scanner.take('end') && scanner.take('solid'))) {
      readSolidName(scanner);
      isOpen = false;
    } else if (scanner.take('color')) {
      source.warn('left out the colours of solids', scanner.place);
      scanner.skipWords();
    } else {
      throw scanner.expected(isOpen ? '"facet" or "endsolid"' : '"solid"');
    }
  }
  scanner.settleCommas();
  if (isOpen) source.warn('the file ends without "endsolid", so it may be cut short', scanner.place);
  return assemble({ ...weld(soup.view()), sizes: sizes.view(), labels }, source);
}
