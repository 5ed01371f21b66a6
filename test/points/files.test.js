import { readMesh, readPoints } from 'apatch/io';
import { beforeAll, describe, expect, it } from 'vitest';
import { topology } from '../algebraic/measure.js';
import { buildCli, workspace } from '../cli/support.js';
import { slow } from '../support/suite.js';
import { ball } from './clouds.js';

const ROWS = [
  [0.5, -2, 3.25],
  [10, 0.125, 4],
  [-7.5, 8, 0],
  [1, 2, 1000.5],
];
const NORMAL = [0.6, 0, -0.8];

const lines = (write, end = '\n') => ROWS.map(write).join(end) + end;
const german = (row) => row.map((x) => String(x).replace('.', ','));
const plain = lines((row) => row.join(' '));
const plyHead = (names) =>
  `ply\nformat ascii 1.0\nelement vertex 4\n${names
    .split(' ')
    .map((name) => `property float ${name}\n`)
    .join('')}end_header\n`;

it.each([
  ['blanks', plain],
  ['tabs, CRLF and a byte-order mark', `\ufeff${lines((row) => row.join('\t'), '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
  ['commas and a heading', `x,y,z\n${lines((row) => row.join(','))}`],
  ['commas with blanks, in brackets', lines((row) => `[${row.join(', ')}],`)],
  ['semicolons and decimal commas', `Scan 1;;\n;;\nX [m];Y [m];Z [m]\n${lines((row) => german(row).join(';'))};;\n`],
  ['blanks and decimal commas', lines((row) => german(row).join(' '))],
  ['quoted decimal commas', lines((row) => `"${german(row).join('","')}"`)],
  ['comments', `# by 3 scanners\n// more\n${lines((row) => `${row.join(' ')} # ok\n% note`)}`],
  ['a count, an intensity and colours', `4\n${lines((row) => `${row.join(' ')} -1200 255 0 12`)}`],
  [
    'columns in another order',
    `,z,note,x,y\n${lines(([x, y, z], i) => [i, z, i % 2 ? '' : 'a, b'.replace(/.+/, '"$&"'), x, y].join(','))}`,
  ],
  ['names before the numbers', lines((row, i) => `P${i} ${row.join(' ')}`)],
  ['numbered points', lines((row, i) => [i + 1, ...row].join(','))],
  ['round brackets', lines((row) => `(${row.join(',')})`)],
  ['rows of NaN', lines((row) => `nan nan nan\n${row.join(' ')}`)],
  ['a PCD header', `VERSION .7\nFIELDS x y z\nSIZE 4 4 4\nPOINTS 4\nDATA ascii\n${plain}`],
  ['OBJ', lines((row) => `v ${row.join(' ')}`)],
  ['OBJ with faces', `${lines((row) => `v ${row.join(' ')}`)}f 1 2 3\n`],
  ['OFF', `OFF\n4 0 0\n${plain}`],
  ['PLY', plyHead('x y z') + plain],
])('reads points with %s', async (_, data) => {
  expect(await readPoints(data)).toEqual({ positions: Float64Array.from(ROWS.flat()) });
});

it.each([
  ['after the points', lines((row) => [...row, ...NORMAL].join(' '))],
  ['after colours', lines((row) => [...row, 200, 10, 30, ...NORMAL].join(' '))],
  ['by name', `//Nx,Ny,Nz,X,Y,Z\n${lines((row) => [...NORMAL, ...row].join(','))}`],
  ['in OBJ', lines((row) => `vn ${NORMAL.join(' ')}\nv ${row.join(' ')}`)],
  ['in PLY', plyHead('x y z nx ny nz') + lines((row) => [...row, ...NORMAL].join(' '))],
])('reads normals %s', async (_, data) => {
  const { positions, normals } = await readPoints(data);
  expect([...positions]).toEqual(ROWS.flat());
  expect([...normals].map(Math.fround)).toEqual(ROWS.flatMap(() => NORMAL).map(Math.fround));
});

it.each([
  [`${plain}1 2\n3 4 5\n`, "line 5: expected a point's z"],
  [`${plain}1 nan 2\n`, "line 5: a point's y must be a finite number"],
  [`${plain}1 2.O 2\n`, 'line 5: expected a point\'s y, found "2.O"'],
  [`${lines((row) => row.join(','))}1,,2\n`, "line 5: expected a point's y"],
  ['1,234 2 3\n4 5 6\n7 8 9\n', 'decimal comma or a thousands separator'],
  [`x,y,z\nn/a,1,2\n${lines((row) => row.join(','))}`, 'line 2: expected a point\'s x, found "n/a"'],
  [`${lines((row) => row.join(','))}1,(2),3\n`, "line 5: expected a point's y"],
  [`${lines((row) => row.join(';'))}1;1\u00a0000;3\n`, "line 5: expected a point's y"],
  ['1 2\n3 4\n', 'lines of x, y and z'],
  ['# nothing\n', 'no points'],
])('refuses %j', async (text, words) => {
  await expect(readPoints(text)).rejects.toMatchObject({
    code: 'invalid-file',
    message: expect.stringContaining(words),
  });
});

it.each([plain, lines((row) => `v ${row.join(' ')}`), plyHead('x y z') + plain])(
  'names the command where a mesh was wanted: %#',
  (text) => expect(readMesh(text)).rejects.toThrow(/no faces.*apatch fit/),
);

slow(describe)('apatch fit', () => {
  beforeAll(buildCli);
  const xyz = ball(300)
    .map((x, at) => x + (at % 3 === 2 ? '\n' : ' '))
    .join('');

  it('writes the mesh and reports on it', async () => {
    const { run, bytes } = workspace({ 'ball.xyz': xyz });
    const { code, stdout } = await run('fit ball.xyz -o ball.ply --tolerance 1% --json');
    expect([code, JSON.parse(stdout)]).toMatchObject([0, { input: 'ball.xyz', points: 300, report: { outliers: 0 } }]);
    expect(JSON.parse(stdout).report.tolerance).toBeCloseTo(0.034, 2);
    expect(topology(await readMesh(bytes('ball.ply'))).parts).toEqual([[2, 0]]);
  });

  it.each([
    ['fit few.xyz -o out.obj', 3, 'few.xyz: a surface needs at least 20'],
    ['fit few.obj -o few.obj', 2, 'few.obj'],
  ])('refuses %s', async (line, code, words) => {
    const { run } = workspace({ 'few.xyz': plain, 'few.obj': 'v 0 0 0\n' });
    expect(await run(line)).toMatchObject({ code, stderr: expect.stringContaining(words) });
  });
});
