// From a bundled model, a stored file or a drop to what a scene works on.
import { isFarFrom, originFor } from '../../src/math/origin.js';
import type { Model } from '../models/catalogue.js';
import { findFiles, keepFiles, nameOfKey } from '../page/file-store.js';
import { Errand, type Job } from '../page/job.js';
import { messageOf, showError, showWarning } from '../page/notice.js';
import type { Input, ModelFiles } from '../page/result.js';
import { subjectOf } from '../stage/camera.js';
import { MESH_FILE, readModel } from './model-files.js';

export type Loaded = Omit<Input, 'up'>;

/** A larger file is read in a worker, where Cancel can stop it. */
const QUICK_BYTES = 2e6;
const MISSING = /was not found$/;
const HINT = 'Open or drop the missing files now, and they will join the model.';

/** The keys of the user's models that this page has read. */
export const ownModels = new Set<string>();

/** The last files, if they referred to others that did not come with them. */
let wanting: File[] = [];

/** The last file that was read, which the next scene is likely to want. */
let lastRead: { key: string; loaded: Loaded } | undefined;

const reader = new Errand<ModelFiles, Awaited<ReturnType<typeof readModel>>>(
  () => new Worker(new URL('../workers/read.ts', import.meta.url), { type: 'module' }),
);

function centred(loaded: Omit<Loaded, 'origin'>): Loaded {
  const { bounds } = subjectOf(loaded.mesh);
  if (!isFarFrom(bounds, [0, 0, 0])) return { ...loaded, origin: [0, 0, 0] };
  const origin = originFor(bounds);
  const positions = Float64Array.from(loaded.mesh.positions, (x, i) => x - origin[i % 3]);
  return { ...loaded, mesh: { ...loaded.mesh, positions }, origin };
}

const entry = async (file: File): Promise<[string, Uint8Array]> => [
  file.name,
  new Uint8Array(await file.arrayBuffer()),
];

async function fromFiles(job: Job, files: ModelFiles): Promise<Loaded> {
  const size = Object.values(files.bytes).reduce((sum, { length }) => sum + length, 0);
  const read = await (size > QUICK_BYTES ? reader.run(job, files) : readModel(files));
  return centred({ ...read, files, name: files.main.replace(/\.\w+$/, '') });
}

export async function loadModel(job: Job, key: string, model?: Model): Promise<Loaded> {
  if (model) {
    const made = await model.load();
    if (!(made instanceof File)) return centred({ name: key, mesh: made, warnings: [] });
    return fromFiles(job, { main: made.name, bytes: Object.fromEntries([await entry(made)]) });
  }
  if (lastRead?.key !== key) lastRead = { key, loaded: await fromFiles(job, await findFiles(key)) };
  ownModels.add(key);
  return lastRead.loaded;
}

/** Stores each mesh among some files, with the others as its buffers, materials and images. Returns their keys. */
export async function openFiles(job: Job, dropped: File[]): Promise<string[]> {
  const isMesh = ({ name }: File): boolean => MESH_FILE.test(name);
  const given = dropped.some(isMesh) || wanting.length === 0 ? dropped : [...wanting, ...dropped];
  const meshes = given.filter(isMesh);
  wanting = [];
  if (meshes.length === 0) meshes.push(given[0]);
  const companions = await Promise.all(given.filter((file) => !meshes.includes(file)).map(entry));
  const [keys, errors]: string[][] = [[], []];
  // The first is read last, since it is the one to be shown.
  for (const file of meshes.toReversed()) {
    const files = { main: file.name, bytes: Object.fromEntries([await entry(file), ...companions]) };
    const loaded = await fromFiles(job, files).catch((error) => void errors.unshift(messageOf(error)));
    job.signal.throwIfAborted();
    if ((loaded?.warnings ?? errors).some((message) => MISSING.test(message))) wanting = given;
    if (!loaded) continue;
    const { key, isSafe } = await keepFiles(files);
    if (!isSafe) showWarning(`This browser would not store ${file.name}, so after a reload you must open it again.`);
    lastRead = { key, loaded };
    keys.unshift(key);
    ownModels.add(key);
  }
  if (errors.length > 0) showError(errors.join('\n') + (wanting.length > 0 ? `\n${HINT}` : ''));
  else if (wanting.length > 0) showWarning(HINT);
  if (keys.length > 1) {
    const [first, ...rest] = keys.map(nameOfKey);
    showWarning(`This is ${first}. The Model list also has ${new Intl.ListFormat('en').format(rest)}.`);
  }
  return keys;
}
