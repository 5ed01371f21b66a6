// A file's materials, in the shader's terms.
import type { Material, Texture } from 'apatch/io';
import { showWarning } from '../page/notice.js';
import type { Picture } from './painter.js';

/** Larger images are drawn at this size, and exported as they are. */
const MAX_SIDE = 2048;
const MAPS = ['map_Kd', 'map_Ke', 'norm'];
export const GAMMA = 2.2;

export interface Finish {
  /** As on the screen. Absent if the material names no colour and has no image. */
  colour?: number[];
  opacity: number;
  /** In linear light. */
  glow: number[];
  roughness: number;
  metal: number;
  /** Of colour, glow and normals. They are filled in by the time that `loaded` settles. */
  maps: (Picture | undefined)[];
  loaded?: Promise<unknown>;
}

/** For whatever has no material. */
export const PLAIN: Finish = { opacity: 1, glow: [0, 0, 0], roughness: 0.4, metal: 0, maps: [] };

const finishes = new WeakMap<Material, Finish>();
const pictures = new WeakMap<Uint8Array, Promise<Picture | undefined>>();

async function decode({ path, bytes }: Texture): Promise<Picture | undefined> {
  const asItIs = { premultiplyAlpha: 'none', colorSpaceConversion: 'none', resizeQuality: 'medium' } as const;
  const whole = await createImageBitmap(new Blob([bytes as BlobPart]), asItIs).catch(() => undefined);
  if (!whole) return void showWarning(`This browser cannot show the texture “${path}”.`);
  const levels = [whole];
  for (let { width, height } = whole; width > 1 || height > 1;) {
    [width, height] = [width, height].map((side) => Math.max(1, side >> 1));
    levels.push(await createImageBitmap(levels.at(-1)!, { ...asItIs, resizeWidth: width, resizeHeight: height }));
  }
  return levels.filter(({ width, height }) => Math.max(width, height) <= MAX_SIDE);
}

function pictureOf(texture?: Texture): Promise<Picture | undefined> | undefined {
  if (!texture?.bytes) return undefined;
  if (!pictures.has(texture.bytes)) pictures.set(texture.bytes, decode(texture));
  return pictures.get(texture.bytes);
}

/** The defaults are those of an export to glTF. */
function read({ properties = {}, textures = {} }: Material): Finish {
  const numbers = (keyword: string): number[] =>
    `${properties[keyword]}`.split(/\s+/).map(parseFloat).filter(Number.isFinite);
  const share = (value: number): number => Math.min(1, Math.max(0, value));
  const colour = (keyword: string, fallback: number): number[] => {
    const [red = fallback, green = red, blue = red] = numbers(keyword).map(share);
    return [red, green, blue];
  };
  const finish: Finish = {
    colour: properties.Kd || textures.map_Kd?.bytes ? colour('Kd', 1).map((x) => x ** (1 / GAMMA)) : undefined,
    opacity: share(numbers('d')[0] ?? 1 - (numbers('Tr')[0] ?? 0)),
    glow: colour('Ke', textures.map_Ke?.bytes ? 1 : 0),
    roughness: share(numbers('Pr')[0] ?? 1 - Math.sqrt(share((numbers('Ns')[0] ?? 0) / 1000))),
    metal: share(numbers('Pm')[0] ?? 0),
    maps: [],
  };
  finish.loaded = Promise.all(MAPS.map(async (keyword, i) => (finish.maps[i] = await pictureOf(textures[keyword]))));
  return finish;
}

export function finishOf(material?: Material): Finish {
  if (material && !finishes.has(material)) finishes.set(material, read(material));
  return material ? finishes.get(material)! : PLAIN;
}
