// Mutates good files and equations, and reads them. It runs in a process of its own: node main.js FORMAT SEED CASES
import { parseEquation, parsePolynomial } from '../../../src/generate/polynomial/parse.ts';
import { packGlb } from '../../../src/io/gltf/container.ts';
import { loadDocument, streamDocument } from '../../../src/io/gltf/files.ts';
import { readMesh, writeMesh } from '../../../src/io/index.ts';
import { Source } from '../../../src/io/source.ts';
import { png } from './bytes.js';
import { everything, slotsOf } from './everything.js';
import { character, compressedBall, createIo } from './scenes.js';
import { FACES, POINTS, TEXTS } from './texts.js';

const [format, seed, cases] = [process.argv[2], Number(process.argv[3]), Number(process.argv[4])];

let state = seed;
function below(limit) {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}
const pick = (items) => items[below(items.length)];

const NUMBERS = [
  '0',
  '-1',
  '1',
  '2',
  '3',
  '255',
  '65535',
  '16000000',
  '2147483648',
  '4294967295',
  '1e15',
  '1e308',
  '1e999',
  '1e-320',
  '0.5',
];
const WORDS = [
  ...NUMBERS,
  ...[
    'nan',
    '1,5',
    '1,000',
    '-',
    '.',
    '/',
    '//',
    '\\\n',
    '#',
    '\n',
    '\r',
    '\0',
    '\xff\xfe',
    '\xef\xbb\xbf',
    '__proto__',
    'constructor',
  ],
  ...'v vt vn f g o usemtl mtllib newmtl map_Kd solid endsolid facet vertex element property list double end_header tristrips STCN4OFF'.split(
    ' ',
  ),
];
const VALUES = [
  ...NUMBERS.map(Number),
  null,
  true,
  '',
  'VEC4',
  'MAT4',
  '__proto__',
  [],
  {},
  [0],
  [null],
  undefined,
  5121,
  5125,
];
const SYMBOLS = [
  ...'xyz+-*/^=()[]{}²³⁰−×·√π.,e0 ',
  '**',
  'sqrt',
  'pi',
  '^-1',
  '^2048',
  '1e-600',
  '1e600',
  '0^0',
  'x^20',
];
const EQUATIONS = [
  'x^2 + y^2 + z^2 - 1',
  '(x²+y²+z²+0.84)² = 4(x²+y²)',
  '2xy/3 − sqrt(2)*[z + 1.5e-3]**2 = {pi x}^3',
  '(x - 1)(y + 2)^3 (x + y + z + 1)^4 = 2^-3',
];
const MTL = 'newmtl red\nKd 1 0 0\nd 0.5\nmap_Kd -s 1 1 -bm 2 a.png\n';

function mutateBytes(text) {
  const at = below(text.length + 1);
  const [head, tail] = [text.slice(0, at), text.slice(at)];
  return pick([
    () => head,
    () => head + tail.slice(1 + below(16)),
    () => head + String.fromCharCode(below(256)) + tail.slice(1),
    () => head + String.fromCharCode(tail.charCodeAt(0) ^ (1 << below(8))) + tail.slice(1),
    () => head + pick(['\xff\xff\xff\xff', '\xff\xff\xff\x7f', '\0\0\0\0', '\0\0\x80\x7f']) + tail.slice(4),
    () => head + pick(WORDS) + tail,
    () => head + tail.replace(/\S+/, () => pick(WORDS)),
    () => head + tail.replace(/[\d.]+/, () => pick(NUMBERS)),
    () => head + tail.replace(/[\d.]+/, () => pick(NUMBERS)),
    () => head + tail.replace(/\n.*/, (line) => line.repeat(below(3))),
    () => head + tail.slice(0, below(12)).repeat(below(below(50) === 0 ? 5000 : 8)) + tail,
  ])();
}

/** Changes one value, so that the mutation gets past the JSON parser. */
function mutateJson(text) {
  const json = JSON.parse(text);
  const slots = slotsOf(json);
  const { owner, key } = pick(slots);
  // Another field's value is often of the right type and still wrong.
  const other = pick(slots);
  const near = typeof owner[key] === 'number' ? owner[key] + pick([-4, -1, 1, 4]) : undefined;
  owner[key] = structuredClone(pick([pick(VALUES), pick(VALUES), other.owner[other.key], near]));
  return JSON.stringify(json);
}

/** The same inside a GLB file, whose lengths stay right. */
function mutateChunk(text) {
  const bytes = Buffer.from(text, 'latin1');
  const end = 20 + bytes.readUInt32LE(12);
  const json = JSON.parse(mutateJson(text.slice(20, end)));
  return Buffer.concat(packGlb(json, [bytes.subarray(end + 8)])).toString('latin1');
}

function mutateEquation(text) {
  const at = below(text.length + 1);
  const [head, tail] = [text.slice(0, at), text.slice(at)];
  return pick([
    () => head + pick(SYMBOLS) + tail,
    () => head + pick(SYMBOLS) + tail.slice(1),
    () => head + tail.replace(/[\d.]+/, () => pick(NUMBERS)),
    () => head + String.fromCharCode(below(pick([128, 0x2300, 0x10000]))) + tail,
    () => `(${head})${pick(['^2', '^9', '²', '/3', '*'])}${tail}`,
    () => `(${text})^${below(12)}`,
    () => mutateBytes(text),
  ])();
}

async function seeds() {
  const attributes = {
    uv: { size: 2, values: Array(10).fill(0.5) },
    color: { size: 3, values: Array(15).fill(0.2) },
    heat: { size: 1, values: [1, 2, NaN, 4, 5] },
  };
  const groups = [{ start: 0, count: 18, material: 'red', object: 'thing' }];
  const materials = [{ name: 'red', textures: { map_Kd: { path: 'a.png', bytes: png(1, 2, 3) } } }];
  const mesh = {
    positions: POINTS.flat(),
    indices: FACES.flat(),
    normals: POINTS.flat(),
    attributes,
    groups,
    materials,
  };
  const written = (...storages) => storages.map((storage) => writeMesh(mesh, { format, storage, writeFile() {} }));
  const ring = [
    [0, 0],
    [2, 0],
    [4, 0],
    [4, 4],
    [2, 1],
    [0, 4],
    [0, 2],
  ].map((point) => `${point.join(' ')} 0\n`);
  const paint = `#MRGB ${'ffff8000'.repeat(3)}\n#MRGB ${'ff0000ff'.repeat(2)}\n`;
  const marked = `${TEXTS.obj.replace('f ', `${paint}s 1\nf `)}s 2\nf 1 2 3\nt crease 2/1/0 0 1 2.5\nt corner 1/1/0 4 10\n`;
  const wrapped = (text) => text.replace(/(?<=\d) (?=\d)/g, () => pick([' ', '\n']));
  const compressed = (compress) => writeMesh(mesh, { format, compress });
  const lists = {
    mtl: () => [MTL, `${MTL}newmtl \\\n two words\nKs 1,5 0 0\nNs 10\nbump -bm 1 -o 1 2 3 "b c.png"\nTr 0.2\n`],
    equation: () => EQUATIONS,
    obj: () => [
      TEXTS.obj,
      marked,
      ...written('text'),
      `${ring.map((line) => `v ${line}`).join('')}f 1 2 3 4 5 -2 -1\n`,
    ],
    stl: () => [TEXTS.stl, ...written('text', 'binary')],
    ply: () => [
      TEXTS.ply,
      wrapped(TEXTS.ply),
      TEXTS.ply
        .replace('end_header', 'property list uchar float texcoord\nend_header')
        .replace(/^[34] \d .*/gm, '$& 6 0 0 1 0 0 1'),
      TEXTS.ply.replace('element face', 'element tristrips'),
      ...written('text', 'binary', 'big-endian'),
    ],
    off: () => [
      TEXTS.off,
      wrapped(TEXTS.off),
      ...written('text'),
      `OFF\n7 1 0\n${ring.join('')}7 0 1 2 3 4 5 6 255 0 0\n`,
    ],
    gltf: () => [TEXTS.gltf, everything().then(JSON.stringify)],
    glb: () => [
      createIo().writeBinary(character().document),
      compressedBall('meshopt'),
      compressedBall('draco'),
      compressed('meshopt'),
      compressed('draco'),
    ],
  };
  const files = await Promise.all(lists[format]());
  return format === 'equation' ? files : files.map((file) => Buffer.from(file).toString('latin1'));
}

function checkMesh({ positions, indices, normals, attributes = {} }) {
  const count = positions.length / 3;
  const arrays = [
    { size: 3, values: positions },
    { size: 3, values: normals ?? positions },
    // A file's own attribute may hold NaN.
    ...Object.entries(attributes).map(([name, { size, values }]) => ({
      size,
      values: values.map((x) => (/^(?:uv|color|tangent)$/.test(name) ? x : x || 0)),
    })),
  ];
  const isSound = arrays.every(({ size, values }) => values.length === size * count && values.every(Number.isFinite));
  if (!isSound || indices.length === 0 || indices.length % 3 !== 0 || indices.some((index) => index >= count)) {
    throw new Error('the mesh is unsound');
  }
}

/** Whatever was read must also be written, or refused in good order. */
async function tryFile(text) {
  const [model, library] = format === 'mtl' ? [`mtllib a.mtl\nusemtl red\n${TEXTS.obj}`, text] : [text, MTL];
  const readFile = (path) => (path.endsWith('.mtl') ? Buffer.from(library, 'latin1') : png(1, 2, 3));
  const [bytes, options] = [Buffer.from(model, 'latin1'), { name: `a.${format}`, readFile }];
  const mesh = await readMesh(bytes, options);
  checkMesh(mesh);
  if (below(4) > 0) return;
  await writeMesh(mesh, { format: pick(['obj', 'stl', 'ply', 'off', 'gltf', 'glb']), writeFile() {} });
  if (!format.startsWith('gl')) return;
  const document = await loadDocument(bytes, new Source(options));
  const writing = { format: 'glb', compress: pick([undefined, 'draco', 'meshopt']), scale: 2 };
  for await (const chunk of streamDocument(document, writing)) void chunk;
}

function tryEquation(text) {
  const grammar = { label: 'the equation', variables: 'xyz', maxDegree: 20 };
  (below(2) === 0 ? parseEquation : parsePolynomial)(text, grammar);
}

/** The last resorts for glTF catch what somebody else's code throws, and name no place. */
const isProper = ({ name, message }) =>
  name === 'ApatchError' && !/\n|the glTF is malformed|too large for Draco/.test(message);

const mutators = { gltf: mutateJson, glb: mutateChunk, equation: mutateEquation };
const files = await seeds();
const result = { read: 0, refused: 0, slowestMs: 0, failures: [] };
for (let i = 0; i < cases && result.failures.length < 5; i++) {
  let text = pick(files);
  const mutate = (below(4) > 0 && mutators[format]) || mutateBytes;
  for (let rounds = 1 + below(3); rounds > 0; rounds--) text = mutate(text);
  const start = process.cpuUsage();
  try {
    await (format === 'equation' ? tryEquation : tryFile)(text);
    result.read++;
  } catch (error) {
    if (isProper(error)) result.refused++;
    else result.failures.push({ i, error: (error.cause ?? error).stack ?? String(error), text: text.slice(0, 2000) });
  }
  const { user, system } = process.cpuUsage(start);
  const ms = (user + system) / 1000;
  if (ms > result.slowestMs) Object.assign(result, { slowestMs: ms, slowestCase: i });
}
console.log(JSON.stringify({ ...result, peakMegabytes: process.resourceUsage().maxRSS / 1024 }));
