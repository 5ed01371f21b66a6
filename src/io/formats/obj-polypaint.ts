// ZBrush keeps vertex colours in comments: `#MRGB`, then eight hexadecimal digits a vertex for mask, red, green and blue.
import { latin1, startsWith } from '../bytes/encoding.js';
import { List } from '../bytes/list.js';
import type { Scanner } from '../bytes/scanner.js';
import { plural } from '../source.js';

const KEYWORD = '#MRGB';
const DIGITS = 8;

/** Lines with no vertex between them, and the run of vertices that they follow. */
interface Block {
  firstColor: number;
  firstVertex: number;
  endVertex: number;
  line: number;
}

export class Polypaint {
  private readonly scanner: Scanner;
  private readonly words = new List(Uint32Array);
  private readonly blocks: Block[] = [];
  private badLine = 0;

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  /** Reads the comment at the cursor, if it has colours. The latest run of vertices is `firstVertex` to `endVertex`. */
  read(firstVertex: number, endVertex: number): void {
    const { scanner, words, blocks } = this;
    const { bytes, line } = scanner;
    if (!startsWith(bytes, KEYWORD, scanner.at) || !scanner.endsWord(scanner.at + KEYWORD.length)) return;
    scanner.at += KEYWORD.length;
    const last = blocks.at(-1);
    if (last?.endVertex !== endVertex) {
      blocks.push({
        firstColor: words.length,
        firstVertex: Math.max(firstVertex, last?.endVertex ?? 0),
        endVertex,
        line,
      });
    }
    while (scanner.hasWord()) {
      const start = scanner.at;
      scanner.skipWord();
      for (let at = start; at < scanner.at; at += DIGITS) {
        const digits = latin1(bytes.subarray(at, Math.min(at + DIGITS, scanner.at)));
        if (/^[\da-f]{8}$/i.test(digits)) words.push(parseInt(digits, 16));
        else this.badLine ||= line;
      }
    }
  }

  /** Red, green and blue for each vertex. Objects that were not painted are white. */
  finish(vertexCount: number, hasOtherColors: boolean): Float64Array | undefined {
    const { blocks, badLine } = this;
    const words = this.words.view();
    if (blocks.length === 0) return undefined;
    const leaveOut = (reason: string, line = blocks[0].line): undefined =>
      void this.scanner.source.warn(`left out the ${KEYWORD} colours${reason}`, { line });
    if (hasOtherColors) return leaveOut(' in favour of those on the vertices');
    if (badLine) return leaveOut(', which must have eight hexadecimal digits each', badLine);
    const colors = new Float64Array(3 * vertexCount).fill(1);
    const areInOrder = words.length === vertexCount;
    for (const [i, { firstColor, firstVertex, endVertex, line }] of blocks.entries()) {
      const count = (blocks[i + 1]?.firstColor ?? words.length) - firstColor;
      if (!areInOrder && count !== endVertex - firstVertex) {
        return leaveOut(`: there are ${count} for ${plural(endVertex - firstVertex, 'vertex', 'vertices')}`, line);
      }
      const first = areInOrder ? firstColor : firstVertex;
      for (let k = 0; k < 3 * count; k++) {
        colors[3 * first + k] = ((words[firstColor + Math.floor(k / 3)] >>> (16 - 8 * (k % 3))) & 255) / 255;
      }
    }
    if (words.some((word) => word >>> 24 !== words[0] >>> 24)) {
      this.scanner.source.warn(`left out the mask of the ${KEYWORD} colours`, { line: blocks[0].line });
    }
    return colors;
  }
}
