/** The normal equations of a sum of squares, Σ (row · x + residual)². Equations come in threes, which is quicker. */
export class Squares {
  readonly size: number;
  /** The lower triangle of Σ row rowᵀ, in a square array. */
  readonly matrix: Float64Array;
  /** −Σ residual · row */
  readonly load: Float64Array;
  /** Fill these, then call `add`. */
  readonly rows: Float64Array[];
  readonly residuals = new Float64Array(3);
  private readonly used: Int32Array;
  private readonly packed: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.matrix = new Float64Array(size * size);
    this.load = new Float64Array(size);
    this.rows = [0, 1, 2].map(() => new Float64Array(size));
    this.used = new Int32Array(size);
    this.packed = new Float64Array(3 * size);
  }

  clear(): void {
    this.matrix.fill(0);
    this.load.fill(0);
  }

  /** Weights the equations added so far. */
  scale(factor: number): void {
    for (const values of [this.matrix, this.load]) for (let i = 0; i < values.length; i++) values[i] *= factor;
  }

  /** Adds the three equations and empties them. */
  add(): void {
    const { size, matrix, load, residuals, used, packed } = this;
    const [first, second, third] = this.rows;
    let count = 0;
    for (let i = 0; i < size; i++) {
      const x = first[i];
      const y = second[i];
      const z = third[i];
      if (x === 0 && y === 0 && z === 0) continue;
      first[i] = second[i] = third[i] = 0;
      load[i] -= x * residuals[0] + y * residuals[1] + z * residuals[2];
      packed[3 * count] = x;
      packed[3 * count + 1] = y;
      packed[3 * count + 2] = z;
      used[count++] = i;
      for (let j = 0, row = i * size; j < count; j++) {
        matrix[row + used[j]] += x * packed[3 * j] + y * packed[3 * j + 1] + z * packed[3 * j + 2];
      }
    }
    residuals.fill(0);
  }
}
