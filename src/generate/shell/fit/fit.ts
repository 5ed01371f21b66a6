// Chooses the correction terms to fit the points and to lower the strain energy, as (4.1) and (4.7) ask.
//
// The paper fits each prism alone and averages the results on its sides. F is linear in the coefficients of both
// sides and interiors, so here they are all fitted together, to the function that is actually used.
import { ApatchError } from '../../../errors.js';
import { length, load, sub, dot, vec3 } from '../../../math/vec3.js';
import { faceOf } from '../../../mesh/edges.js';
import { stage, type Steps } from '../../../steps.js';
import { Column } from '../field/column.js';
import { KNOT_SIZE, SPLINES, type Layout } from '../field/layout.js';
import { isSound } from '../field/validity.js';
import { Gauge, type Points } from '../scaffold/points.js';
import { runsBackward, writePrism } from '../scaffold/prism.js';
import { CURVED, partnerOf, prismsOf, sidesOf, type Scaffold, type Splines } from '../scaffold/scaffold.js';
import { condense } from './condense.js';
import { interiorUnknowns, Response, sideUnknowns } from './response.js';
import { solveSides, type Element } from './solve.js';
import { Squares } from './squares.js';
import { addStrain } from './strain.js';

/** At a stiffness of 1, the weight of a prism's mean square error over its area, against its strain energy. */
const FIDELITY = 3e4;
/** Below this stiffness the energy still has to choose among the many exact fits. */
const LEAST_STIFFNESS = 0.1;
/** A removed vertex is the user's own data, and counts for this many samples. */
const VERTEX_WEIGHT = 6;
/** How often the points that are still far from their walls get more weight. */
const REWEIGHTINGS = 5;
/** Far is the first share of the tolerance for a vertex, and the second for a sample or at a high stiffness. */
const NEAR = 0.4;
const MARGIN = 0.9;
/** An unsound prism is made this much stiffer. */
const DAMPING = 8;
/** Halvings of a correction that does harm, before it is dropped. */
const RETREATS = 3;
/** A point's weight grows with the square of its excess, up to this excess, and by this factor besides. */
const MOST_EXCESS = 2;
const BOOST = 2;
/** The progress made once the equations are assembled, and once they are first solved. */
const ASSEMBLED = 0.7;
const SOLVED = 0.8;
/** The memory that the condensed equations may take. */
const MAX_BYTES = 2 ** 31;

/** A quad's condensed equations: half a square of float64 over four sides with their preconditioner, and float32 rows. */
const bytesPerPrism = (side: number, interior: number): number => 80 * side * side + 16 * side * interior;

const [normal, miss] = [vec3(), vec3()];

function allocate(scaffold: Scaffold, layout: Layout, prisms: number[]): Splines {
  const { twins, states } = scaffold;
  const [side, interior] = [sideUnknowns(layout), interiorUnknowns(layout)];
  const most = Math.floor(MAX_BYTES / bytesPerPrism(side, interior));
  if (prisms.length > most) {
    const found = `there are ${prisms.length} prisms to fit and the limit at this spline level is ${most}`;
    throw new ApatchError('limit-exceeded', `${found}; raise the tolerance or lower the spline level`);
  }
  const edgeOf = new Int32Array(twins.length).fill(-1);
  const interiorOf = new Int32Array(states.length).fill(-1);
  let edgeCount = 0;
  prisms.forEach((face, i) => {
    interiorOf[face] = i;
    for (const h of sidesOf(scaffold, face)) {
      if (twins[h] < 0) edgeOf[h] = edgeCount++;
      else if (twins[h] > h && states[faceOf(twins[h])] === CURVED) edgeOf[h] = edgeOf[twins[h]] = edgeCount++;
    }
  });
  const interiors = new Float64Array(interior * prisms.length);
  return { edgeOf, interiorOf, sides: new Float64Array(side * edgeCount), interiors };
}

function placesOf(scaffold: Scaffold, { edgeOf }: Splines, layout: Layout, face: number): Int32Array {
  const block = sideUnknowns(layout);
  const sides = sidesOf(scaffold, face);
  return Int32Array.from({ length: block * sides.length }, (_, i) => {
    const h = sides[Math.floor(i / block)];
    const knot = Math.floor((i % block) / KNOT_SIZE);
    if (edgeOf[h] < 0) return -1;
    return (
      block * edgeOf[h] + KNOT_SIZE * (runsBackward(scaffold, h) ? layout.knots - 1 - knot : knot) + (i % KNOT_SIZE)
    );
  });
}

class Fitter {
  private readonly scaffold: Scaffold;
  private readonly splines: Splines;
  private readonly points: Points;
  private readonly column: Column;
  private readonly gauge: Gauge;
  private readonly record: Float64Array;
  private readonly response = new Response();
  /** For triangles and for quads. */
  private readonly squares: Squares[];
  /** Per point, the factor by which its weight has been raised. */
  private readonly boosts: Float64Array;
  /** Per face, the factor by which its prism resists correction. */
  private readonly dampings: Float64Array;

  constructor(scaffold: Scaffold, splines: Splines, points: Points, layout: Layout) {
    this.scaffold = scaffold;
    this.splines = splines;
    this.points = points;
    this.column = new Column(layout);
    this.gauge = new Gauge(points, this.column);
    this.record = new Float64Array(layout.stride);
    this.dampings = new Float64Array(scaffold.states.length).fill(1);
    this.boosts = new Float64Array(points.positions.length / 3).fill(1);
    this.squares = [3, 4].map((count) => new Squares(count * sideUnknowns(layout) + interiorUnknowns(layout)));
  }

  /** Solves, then again with new weights for as long as some prisms are unsound or leave points far out. */
  *run(prisms: number[], stiffness: number, tolerance: number): Steps {
    const near = tolerance * Math.min(MARGIN, NEAR * Math.sqrt(Math.max(1, stiffness)));
    const elements: (Element | undefined)[] = [];
    for (const face of prisms) yield (ASSEMBLED * elements.push(this.assemble(face, stiffness))) / prisms.length;
    yield* stage(ASSEMBLED, SOLVED, this.solve(elements));
    let suspects = new Set(prisms);
    for (let round = 0; round < REWEIGHTINGS; round++) {
      const share = SOLVED + ((1 - SOLVED) * round) / REWEIGHTINGS;
      const stale = [];
      for (const face of suspects) {
        yield share;
        if (!this.reweight(face, near, MARGIN * tolerance)) continue;
        elements[this.splines.interiorOf[face]] = this.assemble(face, stiffness);
        stale.push(face);
      }
      if (stale.length === 0) return;
      yield* stage(share, share, this.solve(elements));
      suspects = new Set(stale.flatMap((face) => this.around(face)));
    }
  }

  /** A prism and those with which it shares splines. */
  private around(face: number): number[] {
    const { scaffold, splines } = this;
    const shared = sidesOf(scaffold, face).filter((h) => splines.edgeOf[h] >= 0 && scaffold.twins[h] >= 0);
    const across = shared.map((h) => faceOf(scaffold.twins[h]));
    return [face, ...across.map((other) => Math.min(other, partnerOf(scaffold, other)))];
  }

  private reweight(face: number, nearVertex: number, nearSample: number): boolean {
    const { gauge, column, record, boosts } = this;
    writePrism(this.scaffold, column.layout, face, record);
    if (!isSound(column, record)) {
      this.dampings[face] *= DAMPING;
      return true;
    }
    let isChanged = false;
    for (const point of this.points.lists[face]) {
      if (gauge.find(record, point) === Infinity) continue;
      const excess = gauge.distance(record, point) / (this.isVertex(point) ? nearVertex : nearSample);
      if (!(excess > 1)) continue;
      boosts[point] *= BOOST * Math.min(excess, MOST_EXCESS) ** 2;
      isChanged = true;
    }
    return isChanged;
  }

  private isVertex(point: number): boolean {
    return point < 2 * this.scaffold.vertexCount;
  }

  /** One step of Gauss and Newton from no correction. The problem is so near linear that one is enough. */
  private *solve(elements: (Element | undefined)[]): Steps {
    const { layout } = this.column;
    const { sides, interiors } = this.splines;
    const solvable = elements.filter((element) => !!element);
    yield* solveSides(sides, solvable, sideUnknowns(layout));
    const count = interiorUnknowns(layout);
    elements.forEach((element, prism) => {
      for (let i = 0, at = 0; element && i < count; i++) {
        let sum = 0;
        for (const place of element.places) sum += element.interior[at++] * (place < 0 ? 0 : sides[place]);
        interiors[count * prism + i] = element.interior[at++] - sum;
      }
    });
  }

  /** Scales back the corrections of each prism that they leave unsound or beyond the tolerance. */
  *retreat(prisms: number[], tolerance: number): Steps {
    const { scaffold, splines, column, record } = this;
    const [side, interior] = [sideUnknowns(column.layout), interiorUnknowns(column.layout)];
    const retreats = new Uint8Array(scaffold.states.length);
    const waiting = new Set(prisms);
    for (const face of waiting) {
      yield 1;
      waiting.delete(face);
      if (retreats[face] > RETREATS) continue;
      writePrism(scaffold, column.layout, face, record);
      if (isSound(column, record) && this.gauge.accepts(record, this.points.lists[face], tolerance)) continue;
      const isLast = ++retreats[face] > RETREATS;
      const shrink = (values: Float64Array, size: number, item: number): void => {
        for (let i = size * item; i < size * (item + 1); i++) values[i] = isLast ? 0 : values[i] / 2;
      };
      shrink(splines.interiors, interior, splines.interiorOf[face]);
      for (const h of sidesOf(scaffold, face))
        if (splines.edgeOf[h] >= 0) shrink(splines.sides, side, splines.edgeOf[h]);
      for (const other of this.around(face)) waiting.add(other);
    }
  }

  private assemble(face: number, stiffness: number): Element | undefined {
    const { scaffold, column, record } = this;
    const squares = this.squares[+(scaffold.diagonals[face] >= 0)];
    const floored = Math.max(stiffness, LEAST_STIFFNESS);
    const damping = this.dampings[face];
    squares.clear();
    writePrism(scaffold, column.layout, face, record);
    record.fill(0, SPLINES);
    const area = addStrain(squares, column, record, stiffness / floored / damping);
    squares.scale(damping);
    this.addPoints(squares, this.points.lists[face], FIDELITY / (floored * area));
    const places = placesOf(scaffold, this.splines, column.layout, face);
    const condensed = condense(squares, places.length);
    return condensed && { ...condensed, places };
  }

  private addPoints(squares: Squares, list: number[], weight: number): void {
    const { gauge, column, record } = this;
    const { frame } = column;
    const weightOf = (point: number): number => (this.isVertex(point) ? VERTEX_WEIGHT : 1);
    const total = list.reduce((sum, point) => sum + weightOf(point), 0);
    list.forEach((point, i) => {
      if (gauge.find(record, point) < Infinity) {
        gauge.distance(record, point);
        column.normal(normal, frame.h);
        const factor = Math.sqrt((weight * weightOf(point) * this.boosts[point]) / total);
        const reach = length(frame.byH);
        sub(miss, frame.position, load(miss, this.points.positions, 3 * point));
        squares.residuals[i % 3] = (factor * dot(miss, frame.byH)) / reach;
        this.response.measure(column, frame.h).addTo(squares.rows[i % 3], (-factor * reach) / column.rise);
      }
      if (i % 3 === 2 || i === list.length - 1) squares.add();
    });
  }
}

/** Gives the scaffold its splines. */
export function* fit(scaffold: Scaffold, points: Points, layout: Layout, stiffness: number, tolerance: number): Steps {
  const prisms = prismsOf(scaffold).filter((face) => scaffold.states[face] === CURVED);
  scaffold.splines = allocate(scaffold, layout, prisms);
  const fitter = new Fitter(scaffold, scaffold.splines, points, layout);
  yield* fitter.run(prisms, stiffness, tolerance);
  yield* fitter.retreat(prisms, tolerance);
}
