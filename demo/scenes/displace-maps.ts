// The choice of a height map: one of ours, or the user's picture.
import type { HeightMap } from '../../src/sample/displace/types.js';
import { PATTERNS, pictureOf, PICTURES } from '../models/reliefs.js';
import type { Context } from '../page/context.js';
import { act, type Choice, type Controls } from '../page/controls.js';
import { download, element } from '../page/dom.js';
import { findFiles, isFileKey, keepFiles, nameOfKey, openedKeys } from '../page/file-store.js';
import { Errand, type Job } from '../page/job.js';
import { showWarning } from '../page/notice.js';
import type { MapRequest } from '../workers/height-map.js';

export interface Picture {
  file: string;
  map: HeightMap;
  isOwn: boolean;
}
export interface Pattern {
  pattern: keyof typeof PATTERNS;
}
export type Relief = Picture | Pattern;

const MAP_FILE = /\.(png|jpe?g)$/i;
/** Pictures that come with one of these are a model's textures. */
const NAMES_TEXTURES = /\.(mtl|gltf)$/i;
const THUMBNAIL = 96;

function drawThumbnail(canvas: HTMLCanvasElement, { width, height, values }: HeightMap): void {
  const image = new ImageData(THUMBNAIL, THUMBNAIL);
  for (let i = 0; i < THUMBNAIL ** 2; i++) {
    const [x, y] = [(i % THUMBNAIL) * width, Math.floor(i / THUMBNAIL) * height].map((at) =>
      Math.floor(at / THUMBNAIL),
    );
    image.data.fill(255 * values[y * width + x], 4 * i, 4 * i + 3)[4 * i + 3] = 255;
  }
  canvas.getContext('2d', { willReadFrequently: true })!.putImageData(image, 0, 0);
}

export class MapPicker {
  readonly choice: Choice<string>;
  readonly #context: Context;
  readonly #onChange: () => void;
  readonly #errand: Errand<MapRequest, HeightMap | Uint8Array>;
  readonly #thumbnail = element('canvas', { className: 'relief', width: THUMBNAIL, height: THUMBNAIL, role: 'img' });
  readonly #save = element('button', { name: 'Save the map' });
  #last?: { key: string; picture: Picture };

  constructor(context: Context, controls: Controls, onChange: () => void) {
    const spawn = (): Worker => new Worker(new URL('../workers/height-map.ts', import.meta.url), { type: 'module' });
    this.#context = context;
    this.#onChange = onChange;
    this.#errand = new Errand(spawn, context.signal);
    this.choice = controls.choice({
      key: 'map',
      label: 'Height map',
      options: this.#listed(),
      groupOf: (key) => (key in PATTERNS ? 'Solid patterns, for any model' : 'Pictures, for a model with UVs'),
      initial: 'pebbles',
      onChange,
    });
    controls.files({ label: 'Open or drop a PNG or JPEG…', accept: '.png,.jpg,.jpeg' }, (files) => this.#open(files));
    controls.root.append(element('div', { className: 'relief-row' }, this.#thumbnail, this.#save));
    this.#save.onclick = () => act(() => context.task('Saving', (job) => this.#download(job)));
    document.addEventListener('drop', (event) => this.#drop(event), { capture: true, signal: context.signal });
  }

  async load(job: Job): Promise<Relief> {
    const key = this.choice.value;
    const row = this.#thumbnail.parentElement!;
    row.hidden = true;
    if (key in PATTERNS) return { pattern: key as keyof typeof PATTERNS };
    if (this.#last?.key !== key) this.#last = { key, picture: await this.#picture(job, key) };
    const { picture } = this.#last;
    const { map, file, isOwn } = picture;
    drawThumbnail(this.#thumbnail, map);
    this.#thumbnail.ariaLabel = this.#thumbnail.title = `${file}, ${map.width} × ${map.height} pixels`;
    Object.assign(this.#save, { hidden: isOwn, textContent: `Save ${file}` });
    row.hidden = false;
    return picture;
  }

  #listed(): Record<string, string> {
    const own = [...openedKeys(), this.#context.address.get('map')]
      .filter(isFileKey)
      .filter((key) => MAP_FILE.test(key));
    return Object.fromEntries([
      ...own.map((key) => [key, nameOfKey(key)] as const),
      ...Object.entries({ ...PICTURES, ...PATTERNS }).map(([key, { label }]) => [key, label] as const),
    ]);
  }

  async #picture(job: Job, key: string): Promise<Picture> {
    if (key in PICTURES) return { file: `${key}.png`, map: pictureOf(key as keyof typeof PICTURES), isOwn: false };
    const { main, bytes } = await findFiles(key);
    const map = await this.#errand.run(job, { decode: bytes[main], name: main }).catch((error: Error) => {
      throw job.signal.aborted ? error : new Error(`${error.message.replace(/^the/, 'The')}.`);
    });
    return { file: main, map: map as HeightMap, isOwn: true };
  }

  async #download(job: Job): Promise<void> {
    const { file, map } = this.#last!.picture;
    download(file, (await this.#errand.run(job, { encode: map })) as Uint8Array<ArrayBuffer>);
  }

  /** The Model section gets the drop too, unless it is all pictures. */
  #drop(event: DragEvent): void {
    const files = [...(event.dataTransfer?.files ?? [])];
    const pictures = files.filter(({ name, type }) => MAP_FILE.test(name) || type.startsWith('image/'));
    if (pictures.length === 0 || files.some(({ name }) => NAMES_TEXTURES.test(name))) return;
    if (pictures.length === files.length) {
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.remove('dropping');
    }
    act(() => this.#open(pictures));
  }

  async #open(files: File[]): Promise<void> {
    const other = files.find(({ name }) => !MAP_FILE.test(name));
    if (other) throw new Error(`${other.name} cannot be a height map. Save it as a PNG or JPEG file.`);
    const keys = [];
    for (const file of files) {
      const { name } = file;
      const { key, isSafe } = await keepFiles({
        main: name,
        bytes: { [name]: new Uint8Array(await file.arrayBuffer()) },
      });
      if (!isSafe) showWarning(`This browser would not store ${name}, so after a reload you must open it again.`);
      keys.push(key);
    }
    if (this.#context.signal.aborted) return;
    if (keys.length > 1) showWarning(`This is ${files[0].name}. The other pictures are in the Height map list.`);
    this.choice.offer(this.#listed());
    this.#context.address.branch();
    this.choice.value = keys[0];
    this.#onChange();
  }
}
