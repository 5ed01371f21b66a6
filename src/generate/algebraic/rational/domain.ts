// A triangulation of the parameter domain. Its faces carry their control points, and are welded by parameter.
import { netOn, type Net } from '../../polynomial/bivariate.js';
import { Triangulation } from '../mesh/triangulation.js';
import type { Face } from '../mesh/vertex.js';
import { sampleAt, type Chart, type Sample } from './chart.js';

export type Coordinates = readonly [number, number];

// prettier-ignore
export const UNIT_TRIANGLE: Coordinates[] = [[0, 0], [1, 0], [0, 1]];
// prettier-ignore
const UNIT_SQUARE: Coordinates[] = [[0, 0], [1, 0], [1, 1], [0, 1]];

export interface Cell extends Face {
  chart: Chart;
  /** Of the three corners, in the cell's own chart. */
  coordinates: Coordinates[];
  net: Net;
  /** Set once the cell is too small to refine, but has no one normal. */
  isCrumpled: boolean;
}

export class Domain {
  readonly mesh: Triangulation;
  private readonly samples = new Map<string, Sample>();

  constructor(limit: number) {
    this.mesh = new Triangulation(limit);
  }

  add(chart: Chart, coordinates: Coordinates[], [a, b, c]: Sample[], net: Net): Cell {
    return Object.assign(this.mesh.add(a, b, c), { chart, coordinates, net, isCrumpled: false });
  }

  /** Gives up the cells, whose control points would otherwise stay in memory for as long as the domain does. */
  takeCells(): Cell[] {
    const cells = this.mesh.living() as Cell[];
    this.mesh.faces = [];
    this.mesh.count = 0;
    this.samples.clear();
    return cells;
  }

  /** Adds a first triangle. Corners with the same name are one vertex. */
  addNamed(chart: Chart, coordinates: Coordinates[], names: string[]): void {
    const corners = names.map((name, k) => {
      const sample = this.samples.get(name) ?? sampleAt({ chart, a: coordinates[k][0], b: coordinates[k][1] });
      this.samples.set(name, sample);
      return sample;
    });
    this.add(chart, coordinates, corners, netOn(chart.polynomials, coordinates));
  }

  /** Adds a chart's unit square, whose corners are named counter-clockwise from the origin. */
  addSquare(chart: Chart, names: string[]): void {
    const [origin, ...others] = UNIT_SQUARE;
    for (const k of [0, 1])
      this.addNamed(chart, [origin, others[k], others[k + 1]], [names[0], names[k + 1], names[k + 2]]);
  }
}
