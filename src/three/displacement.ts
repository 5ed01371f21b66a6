// Takes over a material's displacementMap: the tessellator gets it, and the renderer a view of the material without it.
import { ClampToEdgeWrapping, Color, DataUtils, HalfFloatType, RepeatWrapping, SRGBColorSpace } from 'three';
import type { Material, MeshStandardMaterial, Texture } from 'three';
import type { Displacement, HeightMap } from '../sample/displace/types.js';
import { viewOf } from './material-view.js';

/** A texture's first channel as a shader samples it, or why that cannot be known. */
interface Reading {
  version: number;
  map?: HeightMap;
  obstacle?: string;
}

interface Pixels {
  width: number;
  height: number;
  data: ArrayLike<number>;
}

export const SHADOW_MATERIALS = ['customDepthMaterial', 'customDistanceMaterial'] as const;

const readings = new WeakMap<Texture, Reading>();
const NO_MAP = { displacementMap: null };

const isBitmap = (image: unknown): boolean => Object.prototype.toString.call(image) === '[object ImageBitmap]';

function pixelsOf(image: Partial<Pixels> & { naturalWidth?: number; naturalHeight?: number }): Pixels {
  if (image.data) return image as Pixels;
  const [width, height] = [image.naturalWidth ?? image.width!, image.naturalHeight ?? image.height!];
  // eslint-disable-next-line no-restricted-globals -- Only pages and workers have images, and both have this.
  const context = new OffscreenCanvas(width, height).getContext('2d')!;
  context.drawImage(image as CanvasImageSource, 0, 0);
  return context.getImageData(0, 0, width, height);
}

function heightsOf({ image, type, colorSpace }: Texture): HeightMap {
  const { width, height, data } = pixelsOf(image as Pixels);
  const isBytes = data instanceof Uint8Array || data instanceof Uint8ClampedArray;
  if (!isBytes && type !== HalfFloatType && !(data instanceof Float32Array)) throw new Error('its texels are integers');
  const color = new Color();
  const ofByte = Float32Array.from({ length: 256 }, (_, byte) => {
    color.r = byte / 255;
    return colorSpace === SRGBColorSpace ? color.convertSRGBToLinear().r : color.r;
  });
  const channels = data.length / (width * height);
  const values = new Float32Array(width * height);
  for (let i = 0; i < values.length; i++) {
    const texel = data[channels * i];
    values[i] = isBytes ? ofByte[texel] : data instanceof Uint16Array ? DataUtils.fromHalfFloat(texel) : texel;
  }
  return { width, height, values };
}

function read(texture: Texture): Omit<Reading, 'version'> {
  if ('isCompressedTexture' in texture) return { obstacle: 'it is compressed' };
  if ('isVideoTexture' in texture) return { obstacle: 'it is a video' };
  if (texture.isRenderTargetTexture || 'isStorageTexture' in texture) return { obstacle: 'it is drawn on the GPU' };
  // It has not loaded yet.
  if (!texture.image || texture.version === 0) return {};
  try {
    return { map: heightsOf(texture) };
  } catch (error) {
    return { obstacle: `it cannot be read: ${(error as Error).message}` };
  }
}

/** For the materials of meshes that have the same attributes. */
export class MaterialMaps {
  private readonly has: (attribute: string) => boolean;
  /** WebGL ignores `flipY` for an `ImageBitmap`. */
  private readonly flipsBitmaps: boolean;
  private readonly warn: (message: string) => void;

  constructor(has: MaterialMaps['has'], flipsBitmaps: boolean, warn: MaterialMaps['warn']) {
    this.has = has;
    this.flipsBitmaps = flipsBitmaps;
    this.warn = warn;
  }

  /** By three.js's formula. It is null where there is no map, or where three.js must go on applying it. */
  displacementOf(material: Material | undefined): Displacement | null {
    const map = this.mapOf(material);
    if (!map) return null;
    const { displacementMap, displacementScale: scale, displacementBias: bias } = material as MeshStandardMaterial;
    const texture = displacementMap!;
    if (texture.matrixAutoUpdate) texture.updateMatrix();
    return {
      map,
      scale,
      midlevel: 0,
      bias,
      uv: `uv${texture.channel || ''}`,
      transform: [...texture.matrix.elements],
      flipY: texture.flipY && (this.flipsBitmaps || !isBitmap(texture.image)),
      wrap: [texture.wrapS, texture.wrapT].map((wrap) =>
        wrap === ClampToEdgeWrapping ? 'clamp' : wrap === RepeatWrapping ? 'repeat' : 'mirror',
      ),
      version: 0,
    };
  }

  /** What to draw with: the same, less the maps that have been taken over. */
  withoutMaps<M extends Material | Material[] | undefined>(material: M): M {
    return viewOf(material, (one) => this.mapOf(one) && NO_MAP);
  }

  private mapOf(material: Material | undefined): HeightMap | undefined {
    const texture = (material as Partial<MeshStandardMaterial> | undefined)?.displacementMap;
    if (!texture || !this.has(`uv${texture.channel || ''}`)) return undefined;
    const known = readings.get(texture);
    if (known?.obstacle || known?.version === texture.version) return known.map;
    const { map, obstacle } = read(texture);
    readings.set(texture, { version: texture.version, map, obstacle });
    if (obstacle)
      this.warn(`apatch leaves the displacementMap ${JSON.stringify(texture.name)} to three.js: ${obstacle}`);
    return map;
  }
}
