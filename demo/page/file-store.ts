// The user's files. They stay in this browser, so that Back, a reload and a new tab find them by the key in the URL.
import type { ModelFiles } from './result.js';

const PREFIX = 'file:';
const STORE = 'apatch-gallery-files';
/** Older ones are forgotten. */
const KEPT = 12;

const inMemory = new Map<string, ModelFiles>();

export const isFileKey = (key?: string): key is string => !!key?.startsWith(PREFIX);

export const nameOfKey = (key: string): string => key.slice(key.indexOf(':', PREFIX.length) + 1);

/** The keys of the files that this page has opened. */
export const openedKeys = (): string[] => [...inMemory.keys()];

const outcome = <Value>(request: IDBRequest<Value>): Promise<Value> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error!);
  });

async function transact<Value>(work: (store: IDBObjectStore) => Promise<Value>): Promise<Value> {
  const opening = indexedDB.open(STORE);
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE).createIndex('time', 'time');
  const database = await outcome(opening);
  const transaction = database.transaction(STORE, 'readwrite');
  const committed = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error!);
  });
  const [value] = await Promise.all([work(transaction.objectStore(STORE)), committed]).finally(() => database.close());
  return value;
}

/** FNV-1a, since browsers offer their own digests only over HTTPS. */
function checksum(parts: Uint8Array[]): string {
  let hash = 0x811c9dc5;
  for (const bytes of parts) for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return (hash >>> 0).toString(36);
}

/** The same files always get the same key. `isSafe` is false if the browser would not store them. */
export async function keepFiles(files: ModelFiles): Promise<{ key: string; isSafe: boolean }> {
  const contents = Object.keys(files.bytes)
    .sort()
    .map((name) => files.bytes[name]);
  const key = `${PREFIX}${checksum(contents)}:${files.main}`;
  inMemory.set(key, files);
  const isSafe = await transact(async (store) => {
    store.put({ files, time: Date.now() }, key);
    for (const old of (await outcome(store.index('time').getAllKeys())).slice(0, -KEPT)) store.delete(old);
    return true;
  }).catch(() => false);
  return { key, isSafe };
}

export async function findFiles(key: string): Promise<ModelFiles> {
  const read = (store: IDBObjectStore): Promise<{ files: ModelFiles } | undefined> => outcome(store.get(key));
  const files = inMemory.get(key) ?? (await transact(read).catch(() => undefined))?.files;
  if (!files) {
    throw new Error(
      `This link is to ${nameOfKey(key)}, which this browser does not have: files are never uploaded. Open or drop it here, or choose another model.`,
    );
  }
  inMemory.set(key, files);
  return files;
}
