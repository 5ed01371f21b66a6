import { startsWith } from './bytes/encoding.js';
import { baseName, extensionOf } from './references.js';
import type { Texture, WriteFile, WriteOptions } from './types.js';

const IMAGE_EXTENSIONS = new Set('png jpg jpeg webp avif ktx2 tga bmp gif tif tiff dds exr hdr psd ppm'.split(' '));

/** A name that stays one piece of one line: it cannot end the line, continue it or start a comment. */
export function lineSafe(name: string | number): string {
  const text = String(name).replace(/[\p{Cc}\u2028\u2029]/gu, '_');
  return text.trim().replace(/\\$|(?<=^|\s)#(?=\s|$)/g, '_');
}

/** A name for a file beside the output, with no folder, no leading dot and nothing that a file system refuses. */
export function fileSafe(name: string): string {
  const stem = baseName(name).replace(/\.[^.]*$/, '');
  return stem.replace(/[\p{Cc}\u2028\u2029<>:"|?*#%]|^[.\s-]+|end_header/giu, '_').slice(0, 60) || 'model';
}

/** Hands out `name`, then `name_2` and so on, so that names that were made safe stay distinct. */
export function uniqueNames(taken: readonly string[] = []): (name: string) => string {
  const used = new Map(taken.map((name) => [name, 1]));
  return (name) => {
    let unique = name;
    for (let count; (count = used.get(unique.toLowerCase())); unique = `${unique}_${count + 1}`) {
      used.set(unique.toLowerCase(), count + 1);
    }
    used.set(unique.toLowerCase(), 1);
    return unique;
  };
}

export function imageType(bytes: Uint8Array): 'png' | 'jpeg' | undefined {
  if (startsWith(bytes, '\x89PNG')) return 'png';
  return startsWith(bytes, '\xff\xd8\xff') ? 'jpeg' : undefined;
}

/** Returns a function that stores a texture beside the output, once, and gives the path to refer to it by. */
export function textureStore({ writeFile }: WriteOptions): (texture: Texture) => Promise<string> {
  const stored = new Map<Uint8Array, string>();
  const unique = uniqueNames();
  return async ({ path, bytes }) => {
    if (!bytes || !writeFile) return lineSafe(path);
    if (!stored.has(bytes)) {
      const extension = IMAGE_EXTENSIONS.has(extensionOf(path)) ? extensionOf(path) : (imageType(bytes) ?? 'bin');
      const name = `${unique(fileSafe(path))}.${extension}`;
      stored.set(bytes, await storeFile(writeFile, name, bytes));
    }
    return stored.get(bytes) as string;
  };
}

/** Stores a file beside the output and returns the name that it got. */
export async function storeFile(writeFile: WriteFile, name: string, bytes: Uint8Array): Promise<string> {
  const chosen = await writeFile(name, bytes);
  return typeof chosen === 'string' ? chosen : name;
}
