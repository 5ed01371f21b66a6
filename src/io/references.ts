import { messageOf, quote, type Source } from './source.js';

/** The last part of a path, with either kind of slash. */
export const baseName = (path: string): string =>
  path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);

export const folderOf = (path: string): string => path.slice(0, path.length - baseName(path).length);

export const extensionOf = (path: string): string => /\.([^.]*)$/.exec(baseName(path))?.[1].toLowerCase() ?? '';

/** Also true of URLs and drive letters. */
export const isAbsolute = (path: string): boolean => /^\s*(?:[\\/]|[a-z][a-z\d+.-]*:)/i.test(path);

/** The path without `.` and `..`, or undefined if it leaves the folder. */
function confine(path: string): string | undefined {
  const parts = [];
  for (const part of path.split('/')) {
    if (part === '..' && parts.pop() === undefined) return undefined;
    if (part !== '..' && part !== '.' && part !== '') parts.push(part);
  }
  const confined = parts.join('/');
  // A caller who fetches by URL would see these as `..` or a scheme too: URL parsers decode dots and drop controls.
  const isDisguised = /\p{Cc}/u.test(path) || parts.some((part) => /^\s*(?:\.|%2e){2}\s*(?:[?#]|$)/i.test(part));
  return isAbsolute(path) || isAbsolute(confined) || isDisguised ? undefined : confined;
}

/** The bytes of a file that the source refers to, or else the reason why not, as words that follow its name. */
export async function fetchReference(reference: string, source: Source): Promise<Uint8Array | string> {
  const { readFile, allowOutside } = source.options;
  if (!readFile) return `${quote(reference)} cannot be fetched without the readFile option`;
  const path = reference.replaceAll('\\', '/');
  const inside = confine(path);
  // Exporters leave paths from the author's disk behind, and the file is then usually beside the model.
  const candidates = new Set([inside ?? (allowOutside ? path : undefined), confine(baseName(path))]);
  for (const candidate of candidates) {
    if (!candidate) continue;
    try {
      const bytes = await readFile(candidate);
      if (bytes) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    } catch (error) {
      return `${quote(reference)} could not be read: ${messageOf(error)}`;
    }
  }
  if (inside !== undefined || allowOutside) return `${quote(reference)} was not found`;
  return `${quote(reference)} lies outside the file's folder, which needs --allow-outside (allowOutside)`;
}
