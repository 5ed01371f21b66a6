// The `t crease` and `t corner` lines of OBJ files, as subdivision tools write them: `t crease 2/1/0 A B SHARPNESS`.
// The three counts are of the whole numbers, the fractions and the words that follow. Vertices count from 0.
import { findMarkedSides } from '../../mesh/marks.js';
import type { Scanner } from '../bytes/scanner.js';
import { plural, quote } from '../source.js';
import type { FileMesh } from '../types.js';

const COUNTS = /^(\d+)\/(\d+)(?:\/(\d+))?$/;

export class SharpnessTags {
  private readonly scanner: Scanner;
  private readonly edges: number[] = [];
  private readonly creases: { sharpness: number; line: number; mayBeGap: boolean }[] = [];
  private readonly corners: { vertex: number; sharpness: number }[] = [];
  /** Tags may come before their vertices. */
  private highest = { vertex: -1, line: 0, tag: '' };

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  /** Reads what follows a `t`, if it is a crease or a corner. */
  read(): boolean {
    if (this.scanner.take('crease')) this.readCrease();
    else if (this.scanner.take('corner')) this.readCorner();
    else return false;
    return true;
  }

  private readValues(tag: string, example: string): { vertices: number[]; values: number[] } {
    const { scanner } = this;
    const word = scanner.word();
    const counts = COUNTS.exec(word);
    if (!counts) throw scanner.error(`expected counts such as ${example} after "t ${tag}", found ${quote(word)}`);
    const [vertices, values]: number[][] = [[], []];
    while (vertices.length < +counts[1]) {
      const vertex = scanner.count(`a vertex of the ${tag}, counted from 0`);
      if (vertex > this.highest.vertex) this.highest = { vertex, line: scanner.line, tag };
      vertices.push(vertex);
    }
    while (values.length < +counts[2]) {
      const value = scanner.take('inf') || scanner.take('infinity') ? Infinity : scanner.number('a sharpness');
      if (!(value >= 0)) throw scanner.error(`the sharpness of a ${tag} must be 0 or more, not ${value}`);
      values.push(value);
    }
    for (let words = +(counts[3] ?? 0); words > 0 && scanner.hasWord(); words--) scanner.skipWord();
    if (scanner.hasWord()) throw scanner.expected('the end of the line');
    return { vertices, values };
  }

  /** The vertices are a chain, or pairs. With one sharpness for an even number of them, only the mesh can tell. */
  private readCrease(): void {
    const { vertices, values } = this.readValues('crease', '2/1/0');
    const isChain = values.length === 1 || values.length === vertices.length - 1;
    if (vertices.length < 2 || !(isChain || 2 * values.length === vertices.length)) {
      const found = `${plural(vertices.length, 'vertex', 'vertices')} and ${plural(values.length, 'value')}`;
      throw this.scanner.error(
        `a crease takes 2 vertices or more, and one sharpness or one for each edge, not ${found}`,
      );
    }
    for (let i = 0, edge = 0; i + 1 < vertices.length; i += isChain ? 1 : 2, edge++) {
      const mayBeGap = values.length === 1 && vertices.length % 2 === 0 && i % 2 === 1;
      this.edges.push(vertices[i], vertices[i + 1]);
      this.creases.push({ sharpness: values[edge] ?? values[0], line: this.scanner.line, mayBeGap });
    }
  }

  private readCorner(): void {
    const { vertices, values } = this.readValues('corner', '1/1/0');
    if (vertices.length === 0 || (values.length !== 1 && values.length !== vertices.length)) {
      const found = `${plural(vertices.length, 'vertex', 'vertices')} and ${plural(values.length, 'value')}`;
      throw this.scanner.error(`a corner takes 1 vertex or more, and one sharpness or one for each, not ${found}`);
    }
    vertices.forEach((vertex, i) => this.corners.push({ vertex, sharpness: values[i] ?? values[0] }));
  }

  /** Adds the tags to the file's mesh, whose first `vertexCount` vertices have the file's numbers. */
  addTo(mesh: FileMesh, vertexCount: number): FileMesh {
    const { vertex, line, tag } = this.highest;
    if (vertex >= vertexCount) {
      const message = `a ${tag} uses vertex ${vertex}, but tags count from 0 and the file has ${vertexCount}`;
      throw this.scanner.source.error(message, { line });
    }
    if (this.creases.length > 0) mesh.creases = this.placeCreases(mesh);
    if (this.corners.length > 0) {
      mesh.corners = {
        vertices: Uint32Array.from(this.corners, ({ vertex }) => vertex),
        sharpness: Float64Array.from(this.corners, ({ sharpness }) => sharpness),
      };
    }
    return mesh;
  }

  private placeCreases({ positions, indices, topology }: FileMesh): FileMesh['creases'] {
    const { creases } = this;
    const edges = Int32Array.from(this.edges);
    const sharpness = Float64Array.from(creases, (crease) => crease.sharpness);
    const [polygonStarts, sharedVertices] = [topology?.polygonStarts, topology?.sharedVertices].map(
      (list) => list && new Int32Array(list),
    );
    const triangles = { positions, indices: new Int32Array(indices), polygonStarts, sharedVertices };
    const linesOfPairs = new Set<number>();
    for (const i of findMarkedSides(triangles, { edges, sharpness }).strays) {
      const { line, mayBeGap } = creases[i];
      linesOfPairs.add(line);
      if (mayBeGap) continue;
      const message = `a crease joins vertices ${edges[2 * i]} and ${edges[2 * i + 1]}, counted from 0, but no edge does`;
      throw this.scanner.source.error(message, { line });
    }
    const isEdge = (i: number): boolean => !(creases[i].mayBeGap && linesOfPairs.has(creases[i].line));
    return {
      edges: new Uint32Array(edges.filter((_, i) => isEdge(i >> 1))),
      sharpness: sharpness.filter((_, i) => isEdge(i)),
    };
  }
}
