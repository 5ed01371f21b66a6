import { readMesh, writeMesh } from 'apatch/io';
import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { beforeAll, describe, expect, it } from 'vitest';
import { buildCli, workspace } from '../cli/support.js';
import { octahedron, pointsOf } from '../support/fixtures.js';
import { maxOf } from '../support/measure.js';
import { slow } from '../support/suite.js';
import { readHeightMap } from '../../src/cli/displace-image.js';
import { sheet } from './support.js';

const SIDE = 16;
/** Grey rises towards the top of the picture, which is v = 1 in an OBJ file. The steps need 16 bits. */
const greyAt = (row) => 0.3 + (0.001 * (SIDE - 0.5 - row)) / SIDE;

function png(bitDepth, valueAt = greyAt) {
  const Values = bitDepth === 16 ? Uint16Array : Uint8Array;
  const values = Values.from({ length: SIDE * SIDE }, (_, i) =>
    Math.round((2 ** bitDepth - 1) * valueAt(Math.floor(i / SIDE))),
  );
  const options = { bitDepth, colorType: 0, inputColorType: 0, inputHasAlpha: false };
  return PNG.sync.write({ width: SIDE, height: SIDE, data: Buffer.from(values.buffer) }, options);
}

const greyJpeg = (grey) =>
  jpeg.encode({ width: SIDE, height: SIDE, data: Buffer.alloc(4 * SIDE * SIDE, grey) }, 100).data;

const bytesOf = async (mesh, format) => await writeMesh(mesh, { format });

describe('height maps', () => {
  it('are read from PNG at 8 and 16 bits, and from JPEG', async () => {
    const { path } = workspace({ 'a.png': png(8), 'b.png': png(16), 'c.jpg': greyJpeg(204) });
    const [short, long, lossy] = await Promise.all(
      ['a.png', 'b.png', 'c.jpg'].map((name) => readHeightMap(path(name))),
    );
    expect(short.values[0]).toBeCloseTo(77 / 255, 6);
    expect(maxOf(long.values, (x, i) => Math.abs(x - greyAt(Math.floor(i / SIDE))))).toBeLessThan(1e-5);
    expect(lossy.values[5]).toBeCloseTo(0.8, 2);
  });

  it('that are damaged, too large or no image are refused by name', async () => {
    const huge = Buffer.from(png(8));
    huge.writeUInt32BE(40_000, 16);
    const files = {
      'cut.png': png(16).subarray(0, 60),
      'cut.jpg': greyJpeg(9).subarray(0, 200),
      'text.png': 'hello',
      'huge.png': huge,
    };
    const { path } = workspace(files);
    await expect(readHeightMap(path('cut.png'))).rejects.toThrow(/cut.png cannot be read as PNG/);
    await expect(readHeightMap(path('cut.jpg'))).rejects.toThrow(/cut.jpg cannot be read as JPEG/);
    await expect(readHeightMap(path('text.png'))).rejects.toThrow(/neither PNG nor JPEG/);
    await expect(readHeightMap(path('huge.png'))).rejects.toMatchObject({ code: 'limit-exceeded' });
    await expect(readHeightMap(path('none.png'))).rejects.toThrow(/cannot read the map .*none.png: no such file/);
  });
});

slow(describe)('smooth --displace', () => {
  beforeAll(buildCli, 120_000);

  it.each(['obj', 'glb'])('bakes a map the right way up, from and to %s', async (format) => {
    const space = workspace({ [`in.${format}`]: await bytesOf(sheet(2), format), 'map.png': png(16) });
    const flags = '--displace map.png --displace-scale=-1000 --displace-midlevel 0.3 --backend cpu';
    expect(await space.run(`smooth in.${format} -o out.${format} ${flags}`)).toMatchObject({ code: 0 });
    const fine = await readMesh(space.bytes(`out.${format}`));
    const inside = pointsOf(fine).filter(([, y]) => y > 0.1 && y < 0.9);
    expect(inside.length).toBeGreaterThan(100);
    expect(maxOf(inside, ([, y, z]) => Math.abs(z + y))).toBeLessThan(0.01);
  });

  it('refuses a mesh with no UVs, a flag with no map, and an output that is the map', async () => {
    const files = { 'bare.glb': await bytesOf(octahedron(), 'glb'), 'in.obj': await bytesOf(sheet(1), 'obj') };
    const space = workspace({ ...files, 'map.png': png(8) });
    const failure = async (line) => (await space.run(`smooth ${line} --backend cpu`)).stderr;
    expect(await failure('bare.glb -o out.glb --displace map.png')).toMatch(/the mesh has no UVs/);
    expect(await failure('in.obj -o out.obj --displace-scale 1')).toMatch(/applies only with --displace/);
    await failure('in.obj -o map.png -f obj --displace map.png');
    expect(space.list()).toEqual(['bare.glb', 'in.obj', 'map.png']);
    expect(space.bytes('map.png')).toEqual(png(8));
  });
});
