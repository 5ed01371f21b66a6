// Made-up scans. Each is a file, which is read as if the user had dropped it.
import { fillVolume, gaussian, scatter } from '../../bench/models/scans.js';
import { seededRandom } from '../../bench/models/shapes.js';
import type { Up } from '../page/result.js';

export interface Sample {
  label: string;
  file: string;
  up: Up;
  /** Of a volume's voxels. */
  spacing?: string;
  solid?: boolean;
  credit?: string;
  make(): Uint8Array | Promise<Uint8Array>;
}

const table = (rows: number[][], separator: string, heading = ''): Uint8Array =>
  new TextEncoder().encode(`${heading}${rows.map((row) => row.map((x) => x.toFixed(3)).join(separator)).join('\n')}\n`);

async function bunny(): Promise<Uint8Array> {
  const { positions, cells } = (await import('bunny')).default;
  const mesh = { positions: Float64Array.from(positions.flat()), indices: Uint32Array.from(cells.flat()) };
  const points = scatter(mesh, 12_000, 0.0008);
  const rows = Array.from({ length: points.length / 3 }, (_, i) => [...points.subarray(3 * i, 3 * i + 3)]);
  const random = seededRandom(2);
  const strays = Array.from({ length: 60 }, () => [10 * random() - 5, 10 * random(), 8 * random() - 4]);
  return table([...rows, ...strays], ' ');
}

/** In metres on a map's grid, far from its origin. */
function survey(): Uint8Array {
  const random = seededRandom(3);
  const rows = Array.from({ length: 3000 }, () => {
    const [x, y] = [200 * random() - 100, 200 * random() - 100];
    const hill = 45 * Math.exp(-((x + 25) ** 2 + (y - 20) ** 2) / 1500);
    const ground = hill + 7 * Math.sin(x / 17) * Math.cos(y / 23) + 0.1 * gaussian(random);
    return [500_000 + x, 4_000_000 + y, 300 + ground];
  });
  return table(rows, ',', 'x,y,z\n');
}

/** Density that falls off round a spongy bone's struts, inside a denser rind that is sawn open. */
function bone(): Uint8Array {
  const { sin, cos, hypot, max, min, tanh } = Math;
  return fillVolume(new Uint8Array(56 * 56 * 40), [56, 56, 40], (x, y, z) => {
    const [u, v, w] = [x / 3.1 + sin(y / 9), y / 3.1 + sin(z / 7), z / 3.1 + sin(x / 8)];
    const struts = 2.2 * (sin(u) * cos(v) + sin(v) * cos(w) + sin(w) * cos(u) + 0.5);
    const depth = hypot(x, 1.1 * y) - 20 - (z * z) / 90;
    return 127.5 * (1 - tanh(max(depth, min(struts, -depth - 3)) / 2.5));
  });
}

/** Two links of a chain, as ones and zeros in slices that are twice as far apart as their pixels. */
function links(): Uint8Array {
  const link = (x: number, y: number, z: number): boolean => Math.hypot(Math.hypot(x, y) - 13, z) < 4.6;
  return fillVolume(
    new Uint8Array(56 * 40 * 22),
    [56, 40, 22],
    (x, y, z) => link(x + 7, y, 2 * z) || link(x - 7, 2 * z, y),
  );
}

export const SAMPLES: Record<string, Sample> = {
  bunny: {
    label: 'Noisy bunny',
    file: 'bunny-scan.xyz',
    up: 'y',
    credit: 'The bunny is from the Stanford Computer Graphics Laboratory’s 3D Scanning Repository.',
    make: bunny,
  },
  survey: { label: 'Survey of a hill', file: 'survey.csv', up: 'z', make: survey },
  bone: { label: 'Bone, as densities', file: 'bone_56x56x40_uint8.raw', up: 'z', solid: true, make: bone },
  links: { label: 'Chain, as a mask', file: 'chain_56x40x22_uint8.raw', up: 'z', spacing: '1 1 2', make: links },
};
