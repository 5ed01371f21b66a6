import { narrow } from '../bytes/encoding.js';
import { Scanner } from '../bytes/scanner.js';
import { baseName, fetchReference, folderOf, isAbsolute } from '../references.js';
import { quote, Source } from '../source.js';
import type { Material, NamedGroup, Texture } from '../types.js';

const KEYWORDS = 'Ka Kd Ks Ke Ns Ni Tf Tr Pr Pm Ps Pc Pcr'.split(' ').flatMap((keyword) => [keyword, `map_${keyword}`]);
const SPELLINGS = new Map(KEYWORDS.map((keyword) => [keyword.toLowerCase(), keyword]));
const TEXTURE_KEYWORD = /^(?:map_(?!aat$)\w+|bump|disp|decal|refl|norm)$/;
const TEXTURE_OPTIONS =
  /^(?:-(?:(?:[ost]|mm)(?: +[+-]?[\d.,]+(?:e[+-]?\d+)?){1,3}|(?:blend[uv]|bm|boost|cc|clamp|imfchan|texres|type|colorspace) +\S+) +)*/i;

const unquote = (path: string): string => path.replace(/^"(.*)"$/, '$1');
const withPoints = (numbers: string): string => numbers.replace(/(\d),(\d)/g, '$1.$2');

function parseTexture(statement: string, folder: string): Texture {
  const options = TEXTURE_OPTIONS.exec(statement)?.[0] ?? '';
  const path = unquote(statement.slice(options.length));
  const texture = { path: isAbsolute(path) ? path : folder + path };
  return options ? { ...texture, options: withPoints(options.trim()) } : texture;
}

function parseLibrary(bytes: Uint8Array, path: string, source: Source): Required<Material>[] {
  const scanner = new Scanner(narrow(bytes), new Source({ ...source.options, name: baseName(path) }));
  const materials: Required<Material>[] = [];
  while (scanner.seekWord()) {
    const word = scanner.word().toLowerCase();
    const keyword = SPELLINGS.get(word) ?? word;
    const rest = scanner.name();
    const material = materials.at(-1);
    if (word === 'newmtl') materials.push({ name: rest, properties: {}, textures: {} });
    else if (!material || !rest || !/^[a-z]\w*$/.test(word)) continue;
    else if (TEXTURE_KEYWORD.test(word)) material.textures[keyword] = parseTexture(rest, folderOf(path));
    else material.properties[keyword] = withPoints(rest.replace(/\s+/g, ' '));
  }
  source.hasLegacyText ||= scanner.source.hasLegacyText;
  return materials;
}

/** An `mtllib` statement holds one name with spaces in it, or several names. */
function splitNames(statement: string): string[] {
  return statement
    .split(/(?<=\.mtl"?)\s+/i)
    .map(unquote)
    .filter((name) => name && !name.startsWith('#'));
}

/** Fills in the bytes of textures, reading each file once. */
export async function loadTextures(textures: readonly Texture[], source: Source): Promise<void> {
  const files = new Map<string, Uint8Array | string>();
  for (const texture of textures) {
    const file = files.get(texture.path) ?? (await fetchReference(texture.path, source));
    files.set(texture.path, file);
    if (typeof file === 'string') source.warn(`the texture ${file}`);
    else texture.bytes = file;
  }
}

/** The materials of an OBJ file's libraries. Whatever is missing is only a warning. */
export async function readMaterials(
  statements: Iterable<string>,
  groups: readonly NamedGroup[],
  source: Source,
): Promise<Material[]> {
  const materials = new Map<string | number | undefined, Required<Material>>();
  let isComplete = true;
  for (const path of new Set([...statements].flatMap(splitNames))) {
    const file = await fetchReference(path, source);
    if (typeof file === 'string') {
      source.warn(`the material library ${file}`);
      isComplete = false;
    } else {
      for (const material of parseLibrary(file, path, source)) materials.set(material.name, material);
    }
  }
  for (const { material } of isComplete && materials.size > 0 ? groups : []) {
    if (material !== undefined && !materials.has(material)) {
      source.warn(`the material ${quote(String(material))} is in no library`);
    }
  }
  await loadTextures(
    [...materials.values()].flatMap(({ textures }) => Object.values(textures)),
    source,
  );
  return [...materials.values()];
}
