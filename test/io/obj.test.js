import { writeMesh } from 'apatch/io';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { area, cornerValues, faceNormal, openEdges, png, read, refusal, textOf, triangles } from './support/meshes.js';

const THREE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\n';
const polygon = (points) =>
  `${points.map((p) => `v ${p.join(' ')}\n`).join('')}f ${points.map((_, i) => i + 1).join(' ')}\n`;

describe('faces', () => {
  test('negative indices count back from where they stand', async () => {
    const { indices } = await read(`${THREE}f -3 -2 -1\nv 1 1 0\nf -3 -1 -2\nv 9 9 9\n`);
    expect([...indices]).toEqual([0, 1, 2, 1, 3, 2]);
  });

  test('may come before their vertices', async () => {
    expect([...(await read(`f 1 2 3\n${THREE}`)).indices]).toEqual([0, 1, 2]);
  });

  test('split a vertex only where its corners differ', async () => {
    const mesh = await read(`${THREE}v 1 1 0\nvt 0 0\nvt 1 0.5\nvn 0 0 1\nf 1/1/1 2/1/1 3/1/1\nf 2/2/1 4/2 3/1/1\n`);
    expect([...mesh.indices]).toEqual([0, 1, 2, 4, 3, 2]);
    expect([...mesh.attributes.uv.values]).toEqual([0, 0, 0, 0, 0, 0, 1, 0.5, 1, 0.5]);
    expect([...mesh.normals.slice(9)]).toEqual([0, 0, 0, 0, 0, 1]);
  });

  test.each([
    ['f 1 2 4', 'line 4: a face uses vertex 4, but the file has 3'],
    ['f 0 1 2', 'line 4: a face uses vertex 0, but OBJ counts from 1'],
    ['f -4 1 2', 'line 4: a face uses vertex -4, but only 3 come before it'],
    ['f 1 2 4294967299', 'vertex 4294967299'],
    ['vt 0 0\nf 1/2 2/1 3/1', 'line 5: a face uses texture coordinate 2'],
    ['f 1 2 3.5', 'found "3.5"'],
    ['f 1 2 3\nf 1 2', 'line 5: the file ends in the middle of a face'],
    ['v 1 2\nf 1 2 3', 'line 4: expected a vertex coordinate, found the end of the line'],
    ['v 1 nan 2', 'line 4: a vertex coordinate must be a finite number, not "nan"'],
    ['v 1 2 1.#INF00', 'not "1.#INF00"'],
    ['v 1e999 2 3', 'not "1e999"'],
    ['v1 2 3\nf 1 2 3', 'found "v1"'],
  ])('%j is refused', async (text, message) => {
    expect(await refusal(THREE + text)).toContain(message);
  });

  test('normals that are not numbers become unknown', async () => {
    const { normals, warnings } = await read(`${THREE}vn -1.#IND00 nan 1\nf 1//1 2//1 3//1\n`);
    expect([...normals]).toEqual(Array(9).fill(0));
    expect(warnings).toEqual(['set 1 normal value to zero, for not being finite']);
  });

  test('what is left out is counted', async () => {
    const { warnings } = await read(`${THREE}l 1 2\nl 2 3\nf 1 2\ncurv 0 1 1 2\nf 1 2 3\n`);
    expect(warnings).toEqual([
      'line 4: left out 2 lines',
      'line 6: left out 1 face with fewer than 3 corners',
      'line 7: left out 1 "curv" statement',
    ]);
  });
});

describe('polygons', () => {
  test('a convex one becomes a fan', async () => {
    const { indices } = await read(
      polygon([
        [0, 0, 0],
        [2, 0, 0],
        [3, 1, 0],
        [1, 2, 0],
        [-1, 1, 0],
      ]),
    );
    expect([...indices]).toEqual([0, 1, 2, 0, 2, 3, 0, 3, 4]);
  });

  test('an outline traced twice counts once', async () => {
    expect((await read(`${THREE}v -1 1 0\nf 1 2 3 4 1 2 3 4 1\n`)).indices).toHaveLength(6);
  });

  test('a hole reached by a cut stays a hole', async () => {
    const points = [
      [0, 0],
      [3, 0],
      [3, 3],
      [0, 3],
      [1, 1],
      [1, 2],
      [2, 2],
      [2, 1],
    ];
    expect(area(await read(`${points.map((p) => `v ${p.join(' ')} 0\n`).join('')}f 1 2 3 4 1 5 6 7 8 5\n`))).toBe(8);
  });

  // Skylines are concave and full of corners on straight lines.
  test('a concave one is covered once, in its own winding, with every side kept (seed 1)', async () => {
    const heights = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 2, maxLength: 12 });
    const property = fc.asyncProperty(
      heights,
      fc.nat(40),
      fc.nat(2),
      fc.boolean(),
      async (tops, shift, axis, isReversed) => {
        const outline = [...tops.map((_, x) => [x, 0]), ...tops.map((y, x) => [x, y]).reverse()];
        const ring = outline
          .map((_, i) => outline[(i + shift) % outline.length])
          .map(([x, y]) => [0, x, y, 0, x].slice(axis, axis + 3));
        if (isReversed) ring.reverse();
        const mesh = await read(polygon(ring));
        expect(area(mesh)).toBe(tops.slice(1).reduce((sum, y, x) => sum + (y + tops[x]) / 2, 0));
        for (const corners of triangles(mesh))
          expect(Math.sign(faceNormal(corners)[(3 - axis) % 3])).toBe(isReversed ? -1 : 1);
        expect(openEdges(mesh).sort()).toEqual(ring.map((p, i) => `${p}>${ring[(i + 1) % ring.length]}`).sort());
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('vertex colours', () => {
  test.each([
    ['1 0.5 0', [1, 0.5, 0]],
    ['255 51 0', [1, 0.2, 0]],
    ['1 0.5 0 0.25', [1, 0.5, 0, 0.25]],
  ])('%s, beside vertices that have none', async (text, color) => {
    const white = color.map(() => 1);
    expect(cornerValues(await read(`v 0 0 0\nv 1 0 0 ${text}\nv 0 1 0\nf 1 2 3\n`), 'color')).toEqual([
      [white, color, white],
    ]);
  });

  test('a weight is no colour', async () => {
    expect((await read('v 0 0 0 1\nv 1 0 0 1\nv 0 1 0 1\nf 1 2 3\n')).attributes).toBeUndefined();
  });
});

describe('materials', () => {
  const using = (library) => `mtllib ${library}\n${THREE}usemtl Material #25\nf 1 2 3\n`;
  const image = png(1, 2, 3);
  const files = {
    'lib/my model.mtl': '\ufeffNEWMTL Material #25\r\nKD 1 0,5 0 # orange\r\nmap_kd -s 2 2 -clamp on maps\\a b.png\r\n',
    'lib/maps/a b.png': image,
  };

  test('come with their textures, from the folder of their library', async () => {
    const { materials, groups, warnings } = await read(using('lib\\my model.mtl'), { files });
    const map_Kd = { path: 'lib\\maps\\a b.png', options: '-s 2 2 -clamp on', bytes: image };
    expect(materials).toEqual([{ name: 'Material #25', properties: { Kd: '1 0.5 0' }, textures: { map_Kd } }]);
    expect(groups).toEqual([{ start: 0, count: 3, material: 'Material #25' }]);
    expect(warnings).toEqual([]);
  });

  test('a missing library is only a warning', async () => {
    const { warnings, indices } = await read(using('a.mtl b.mtl'));
    expect(warnings).toEqual(['a', 'b'].map((name) => `the material library "${name}.mtl" was not found`));
    expect(indices).toHaveLength(3);
  });

  test.each([
    '../a.mtl',
    'x/../../a.mtl',
    '..\\a.mtl',
    '/x/a.mtl',
    'C:\\x\\a.mtl',
    '\\\\host\\a.mtl',
    'scheme://host/a.mtl',
    '%2e%2e/a.mtl',
  ])('%s is looked for only beside the model', async (path) => {
    const { asked, warnings } = await read(using(path));
    expect(asked).toEqual(['a.mtl']);
    expect(warnings[0]).toContain('outside');
    expect((await read(using(path), { allowOutside: true })).asked[0]).toBe(path.replaceAll('\\', '/'));
  });

  test('are written beside the file', async () => {
    const written = {};
    const mesh = await read(using('lib/my model.mtl'), { files });
    const bytes = await writeMesh(mesh, {
      name: 'out/new one.obj',
      writeFile: (name, data) => void (written[name] = data),
    });
    expect(textOf(bytes)).toBe(using('new_one.mtl'));
    expect(textOf(written['new_one.mtl'])).toBe('newmtl Material #25\nKd 1 0.5 0\nmap_Kd -s 2 2 -clamp on a b.png\n');
    expect(written['a b.png']).toEqual(image);
  });
});

test('vertices split at a seam share one position line', async () => {
  const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
  const text = textOf(await writeMesh({ positions, normals: positions }, { format: 'obj' }));
  expect(text.match(/^v /gm)).toHaveLength(4);
  expect(text).toContain('f 1//1 2//2 3//3\nf 2//4 4//5 3//6\n');
});

describe('creases and corners', () => {
  const STRIP = 'v 0 0 0\nv 1 0 0\nv 2 0 0\nv 0 1 0\nv 1 1 0\nv 2 1 0\nf 1 2 5 4\nf 2 3 6 5\n';
  const listsOf = (marks) => Object.values(marks).map((list) => [...list]);

  test.each([
    ['2/1/0 1 4 2.5', [1, 4], [2.5]],
    ['3/1/0 0 1 4 2', [0, 1, 1, 4], [2, 2]],
    ['3/2/0 0 1 4 2 10', [0, 1, 1, 4], [2, 10]],
    ['4/2/0 0 1 4 5 2 3', [0, 1, 4, 5], [2, 3]],
    ['4/1/0 0 1 4 5 2', [0, 1, 1, 4, 4, 5], [2, 2, 2]],
    ['4/1/0 0 1 5 4 2', [0, 1, 5, 4], [2, 2]],
  ])('t crease %s', async (tag, edges, sharpness) => {
    expect(listsOf((await read(`t crease ${tag}\n${STRIP}`)).creases)).toEqual([edges, sharpness]);
  });

  test('t corner takes one sharpness, or one each', async () => {
    const { corners } = await read(`${STRIP}t corner 2/1/0 0 1 3\nt corner 2/2/0 4 5 0.5 10 # tips\n`);
    expect(listsOf(corners)).toEqual([
      [0, 1, 4, 5],
      [3, 3, 0.5, 10],
    ]);
  });

  test.each([
    ['t crease 2/1/0 0 4 1', 'a crease joins vertices 0 and 4, counted from 0, but no edge does'],
    ['t crease 2/1/0 0 6 1', 'a crease uses vertex 6, but tags count from 0 and the file has 6'],
    ['t crease 2/1/0 0 1 -1', 'the sharpness of a crease must be 0 or more, not -1'],
    ['t corner 1/1/0 0 nan', 'the sharpness of a corner must be 0 or more, not NaN'],
    ['t corner 1/1/0 -1 1', 'expected a vertex of the corner'],
    ['t crease 2/1/0 0 1', 'expected a sharpness'],
    ['t crease 2/1/0 0 1 2 3', 'expected the end of the line'],
    ['t crease 0 1 2', 'expected counts such as 2/1/0'],
    ['t crease 2/2/0 0 1 2 2', 'a crease takes 2 vertices or more'],
  ])('refuses %s', async (tag, message) => {
    await expect(read(`${STRIP}${tag}\n`)).rejects.toThrow(`line 9: ${message}`);
  });

  test('follow their vertices through seams, and through writing', async () => {
    const seamed = STRIP.replace(/f.*\nf.*\n/, 'vt 0 0\nvt 1 1\nf 1/1 2/1 5/1 4/1\nf 2/2 3/2 6/2 5/2\n');
    const mesh = await read(`${seamed}t crease 2/1/0 1 2 4.7\nt corner 1/1/0 4 inf\n`);
    // Vertex 6 is the second quad's copy of vertex 1.
    for (const edges of [mesh.creases.edges, [6, 2]]) {
      const bytes = await writeMesh({ ...mesh, creases: { ...mesh.creases, edges } }, { format: 'obj' });
      expect(textOf(bytes)).toContain('t crease 2/1/0 1 2 4.7\nt corner 1/1/0 4 10\n');
    }
  });

  test.each(['stl', 'ply', 'off', 'glb'])('are lost in %s with a warning', async (format) => {
    const warnings = [];
    await writeMesh(await read(`${STRIP}t crease 2/1/0 1 4 2\n`), { format, onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringContaining('cannot hold creases')]);
  });

  test('are checked before they are written', async () => {
    const mesh = { ...(await read(STRIP)), creases: { edges: [0, 5], sharpness: [1] } };
    await expect(writeMesh(mesh, { format: 'obj' })).rejects.toThrow('no edge of the mesh');
  });
});

describe("ZBrush's colours", () => {
  const [vertices, face] = ['v 0 0 0\nv 1 0 0\nv 0 1 0\n', 'f -3 -2 -1\n'];
  const paint = '#MRGB ffff0000ff00ff00\r\n#MRGB FF003366\n';
  const PAINTED = [1, 0, 0, 0, 1, 0, 0, 0.2, 0.4];

  test.each([
    [vertices + paint + face, PAINTED],
    [paint + vertices + face, PAINTED],
    [vertices + face + paint, PAINTED],
    [vertices + paint + face + vertices + paint + face, [...PAINTED, ...PAINTED]],
    [vertices + face + vertices + paint + face, [...Array(9).fill(1), ...PAINTED]],
  ])('are read: %#', async (text, colors) => {
    const { attributes, warnings } = await read(text);
    expect([[...attributes.color.values], warnings]).toEqual([colors, []]);
  });

  test.each([
    [paint.replace('ff00ff00', ''), 'line 4: left out the #MRGB colours: there are 2 for 3 vertices'],
    [paint.replace('66', '6'), 'line 5: left out the #MRGB colours, which must have eight hexadecimal digits each'],
    [paint.replace('FF', '80'), 'line 4: left out the mask of the #MRGB colours'],
  ])('are warned of: %j', async (lines, warning) => {
    expect((await read(vertices + lines + face)).warnings).toEqual([warning]);
  });
});
