// How often the oriented points wind round a place, after Barill and others, "Fast Winding Numbers for Soups and Clouds".
// It is 1 inside a closed surface, 0 outside it and ½ on it.
import type { Samples } from './samples.js';

/** A node is taken as one dipole from this many of its radii away. */
const FAR = 2;
/** A node's numbers: its centre, the sum of its areas times their normals, its area and its radius. */
const [DIPOLE, AREA, RADIUS, ROW] = [3, 6, 7, 8];

export class Winding {
  /** The halves of the points in the order of their tree, with each node before its first half. */
  private readonly nodes: Float64Array;
  /** For each node, the one that follows its descendants. */
  private readonly skips: Int32Array;

  /** `chosen` must keep near points together. */
  constructor({ points, normals, areas }: Samples, chosen: Int32Array) {
    const count = Math.max(0, 2 * chosen.length - 1);
    const [nodes, skips] = [(this.nodes = new Float64Array(ROW * count)), (this.skips = new Int32Array(count))];
    const grow = (node: number, start: number, end: number): void => {
      const at = ROW * node;
      skips[node] = node + 2 * (end - start) - 1;
      if (end - start === 1) {
        const area = (nodes[at + AREA] = areas[chosen[start]]);
        for (let k = 0; k < 3; k++) {
          nodes[at + k] = points[3 * chosen[start] + k];
          nodes[at + DIPOLE + k] = area * normals[3 * chosen[start] + k];
        }
        nodes[at + RADIUS] = Math.sqrt(area / Math.PI);
        return;
      }
      grow(node + 1, start, (start + end) >> 1);
      grow(skips[node + 1], (start + end) >> 1, end);
      // prettier-ignore
      const a = at + ROW, b = ROW * skips[node + 1];
      const share = nodes[b + AREA] / (nodes[a + AREA] + nodes[b + AREA]);
      for (let k = DIPOLE; k <= AREA; k++) nodes[at + k] = nodes[a + k] + nodes[b + k];
      let square = 0;
      for (let k = 0; k < 3; k++) {
        nodes[at + k] = nodes[a + k] + share * (nodes[b + k] - nodes[a + k]);
        square += (nodes[b + k] - nodes[a + k]) ** 2;
      }
      const gap = Math.sqrt(square);
      nodes[at + RADIUS] = Math.max(share * gap + nodes[a + RADIUS], (1 - share) * gap + nodes[b + RADIUS]);
    };
    if (count > 0) grow(0, 0, chosen.length);
  }

  at(place: ArrayLike<number>, from: number): number {
    const { nodes, skips } = this;
    let sum = 0;
    for (let node = 0; node < skips.length;) {
      const at = ROW * node;
      // prettier-ignore
      const x = nodes[at] - place[from], y = nodes[at + 1] - place[from + 1], z = nodes[at + 2] - place[from + 2];
      const reach = nodes[at + RADIUS] * nodes[at + RADIUS];
      let square = x * x + y * y + z * z;
      // A point counts as a disc, whose pull stays finite.
      if (skips[node] === node + 1) square += reach / 2;
      else if (square < FAR * FAR * reach) {
        node++;
        continue;
      }
      sum +=
        (x * nodes[at + DIPOLE] + y * nodes[at + DIPOLE + 1] + z * nodes[at + DIPOLE + 2]) /
        (square * Math.sqrt(square));
      node = skips[node];
    }
    return sum / (4 * Math.PI);
  }
}
