import { withRoom } from '../../math/lists.js';
import type { Stencils } from '../../patch/spline/spline.js';

/** Numbers the control points. */
export interface PointCounter {
  count: number;
}

/** One batch of stencils, a row at a time. */
export class StencilWriter {
  private readonly points: PointCounter;
  private targets = new Int32Array(64);
  private starts = new Int32Array(64);
  private sources = new Int32Array(256);
  private weights = new Float64Array(256);
  private rowCount = 0;
  private length = 0;

  constructor(points: PointCounter) {
    this.points = points;
  }

  /** Starts a new point at an old one, and returns its number. */
  start(first: number): number {
    if (this.rowCount + 1 === this.starts.length) {
      this.targets = withRoom(this.targets, this.rowCount + 2);
      this.starts = withRoom(this.starts, this.rowCount + 2);
    }
    this.starts[this.rowCount] = this.length;
    this.towards(first, 0);
    return (this.targets[this.rowCount++] = this.points.count++);
  }

  /** Moves the new point by a share of the way from its first to another. */
  towards(source: number, weight: number): void {
    if (this.length === this.sources.length) {
      this.sources = withRoom(this.sources, this.length + 1);
      this.weights = withRoom(this.weights, this.length + 1);
    }
    this.sources[this.length] = source;
    this.weights[this.length++] = weight;
  }

  finish(): Stencils {
    const { rowCount, length } = this;
    this.starts[rowCount] = length;
    return {
      targets: this.targets.slice(0, rowCount),
      starts: this.starts.slice(0, rowCount + 1),
      sources: this.sources.slice(0, length),
      weights: this.weights.slice(0, length),
    };
  }
}

/** What one level adds. The early rows read only its own points, and the late ones may read the early ones too. */
export interface Rows {
  early: StencilWriter;
  late: StencilWriter;
}
