import type { Mesh } from 'apatch';

/** Where a triangle meets the plane: its lower end, its upper end, and 1 or −1 for the way that it runs. */
type Segment = [u0: number, v0: number, u1: number, v1: number, turn: number];

function segmentsOf({ positions, indices = [] }: Mesh, axis: number, place: number): Segment[] {
  const segments: Segment[] = [];
  const height = (h: number): number => positions[3 * indices[h] + axis] - place;
  const crossing = (below: number, above: number): number[] => {
    const t = height(below) / (height(below) - height(above));
    return [1, 2].map((k) => {
      const [a, b] = [below, above].map((h) => positions[3 * indices[h] + ((axis + k) % 3)]);
      return a + t * (b - a);
    });
  };
  for (let first = 0; first < indices.length; first += 3) {
    let from, to;
    for (let h = first; h < first + 3; h++) {
      const next = first + ((h + 1) % 3);
      if (height(h) > 0 === height(next) > 0) continue;
      if (height(h) > 0) to = crossing(next, h);
      else from = crossing(h, next);
    }
    if (!from || !to || from[1] === to[1]) continue;
    segments.push((from[1] < to[1] ? [...from, ...to, 1] : [...to, ...from, -1]) as Segment);
  }
  return segments;
}

/** The face that a plane across an axis cuts in a closed mesh. It is swept out in strips, between the outline's corners. */
export function sectionOf(solid: Mesh, axis: number, place: number): Mesh {
  const waiting = segmentsOf(solid, axis, place).sort((a, b) => b[1] - a[1]);
  const stops = Float64Array.from(new Set(waiting.flatMap(([, v0, , v1]) => [v0, v1]))).sort();
  const along = ([u0, v0, u1, v1]: Segment, v: number): number => u0 + ((v - v0) / (v1 - v0)) * (u1 - u0);
  const pointOn = (segment: Segment, v: number): number[] =>
    [0, 1, 2].map((k) => [place, along(segment, v), v][(k + 3 - axis) % 3]);
  const positions: number[] = [];
  let active: Segment[] = [];
  for (let i = 1; i < stops.length; i++) {
    const [low, high] = [stops[i - 1], stops[i]];
    while (waiting.at(-1)?.[1] === low) active.push(waiting.pop()!);
    active = active.filter((segment) => segment[3] > low);
    active.sort((a, b) => along(a, (low + high) / 2) - along(b, (low + high) / 2));
    let winding = 0;
    active.forEach((right, n) => {
      if (winding !== 0) {
        const [a, b, c, d] = [
          pointOn(active[n - 1], low),
          pointOn(right, low),
          pointOn(right, high),
          pointOn(active[n - 1], high),
        ];
        positions.push(...a, ...b, ...c, ...a, ...c, ...d);
      }
      winding += right[4];
    });
  }
  return { positions };
}
