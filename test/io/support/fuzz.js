// Mutates good files and reads them. It runs in a process of its own: node main.js FORMAT SEED CASES
import { readMesh, writeMesh } from '../../../src/io/index.ts';
import { png } from './bytes.js';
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
  const slots = [];
  const visit = (owner) =>
    Object.entries(owner).forEach(
      ([key, value]) => (slots.push([owner, key]), value && typeof value === 'object' && visit(value)),
    );
  visit(json);
  const [owner, key] = pick(slots);
  owner[key] = pick(VALUES);
  return JSON.stringify(json);
}

async function seeds() {
  const attributes = { uv: { size: 2, values: Array(10).fill(0.5) }, color: { size: 3, values: Array(15).fill(0.2) } };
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
  const embedded = async () => {
    const { json, resources } = await createIo().writeJSON(character().document);
    for (const item of [...json.buffers, ...json.images])
      item.uri = `data:;base64,${Buffer.from(resources[item.uri]).toString('base64')}`;
    return JSON.stringify(json);
  };
  const lists = {
    obj: () => [TEXTS.obj, ...written('text'), `${ring.map((line) => `v ${line}`).join('')}f 1 2 3 4 5 -2 -1\n`],
    stl: () => [TEXTS.stl, ...written('text', 'binary')],
    ply: () => [
      TEXTS.ply,
      TEXTS.ply.replace('element face', 'element tristrips'),
      ...written('text', 'binary', 'big-endian'),
    ],
    off: () => [TEXTS.off, ...written('text'), `OFF\n7 1 0\n${ring.join('')}7 0 1 2 3 4 5 6 255 0 0\n`],
    gltf: () => [TEXTS.gltf, embedded()],
    glb: () => [createIo().writeBinary(character().document), compressedBall('meshopt'), compressedBall('draco')],
  };
  return (await Promise.all(lists[format]())).map((file) => Buffer.from(file).toString('latin1'));
}

function checkMesh({ positions, indices, normals, attributes = {} }) {
  const count = positions.length / 3;
  const arrays = [
    { size: 3, values: positions },
    { size: 3, values: normals ?? positions },
    ...Object.values(attributes),
  ];
  const isSound = arrays.every(({ size, values }) => values.length === size * count && values.every(Number.isFinite));
  if (!isSound || indices.length === 0 || indices.length % 3 !== 0 || indices.some((index) => index >= count)) {
    throw new Error('the mesh is unsound');
  }
}

const files = await seeds();
const result = { read: 0, refused: 0, slowestMs: 0, failures: [] };
for (let i = 0; i < cases && result.failures.length < 5; i++) {
  let text = pick(files);
  const mutate = format === 'gltf' && below(4) > 0 ? mutateJson : mutateBytes;
  for (let rounds = 1 + below(3); rounds > 0; rounds--) text = mutate(text);
  const readFile = (path) => (path.endsWith('.mtl') ? Buffer.from(mutateBytes(MTL), 'latin1') : png(1, 2, 3));
  const start = process.cpuUsage();
  try {
    checkMesh(await readMesh(Buffer.from(text, 'latin1'), { name: `a.${format}`, readFile }));
    result.read++;
  } catch (error) {
    if (error.name === 'ApatchError' && !error.message.includes('\n')) result.refused++;
    else result.failures.push({ i, error: error.stack, text: text.slice(0, 2000) });
  }
  const { user, system } = process.cpuUsage(start);
  result.slowestMs = Math.max(result.slowestMs, (user + system) / 1000);
}
console.log(JSON.stringify({ ...result, peakMegabytes: process.resourceUsage().maxRSS / 1024 }));
