import type { Address } from '../page/address.js';
import { element, find } from '../page/dom.js';
import type { Graphics } from '../page/gpu.js';
import { showError } from '../page/notice.js';
import { breathe, track } from '../page/work.js';
import { Camera, type Subject } from './camera.js';
import { attachOrbit, type Drag } from './orbit.js';
import { loadPictures, render, type Item, type Rectangle } from './renderer.js';

/** One part of the view. */
export interface Panel {
  items: Item[];
  title?: string;
  detail?: string;
  /** Default: the stage's, which the user moves. */
  camera?: Camera;
}

/** The pixels that a caption takes. */
const CAPTION_HEIGHT = 52;

/** The grid whose cells hold the largest square. */
function tile(count: number, width: number, height: number): Rectangle[] {
  const side = (columns: number): number => Math.min(width / columns, height / Math.ceil(count / columns));
  // Two in a stack would each lose a caption's height.
  let columns = count === 2 && side(2) > side(1) - CAPTION_HEIGHT ? 2 : 1;
  for (let tried = 2; tried <= count; tried++) if (side(tried) > side(columns)) columns = tried;
  const cell = { width: width / columns, height: height / Math.ceil(count / columns) };
  return Array.from({ length: count }, (_, i) => ({
    x: (i % columns) * cell.width,
    y: Math.floor(i / columns) * cell.height,
    ...cell,
  }));
}

/** From CSS pixels to −1 to 1 across a cell, with y up. */
const placeIn = (cell: Rectangle, x: number, y: number): [number, number] => [
  (2 * (x - cell.x)) / cell.width - 1,
  1 - (2 * (y - cell.y)) / cell.height,
];

/** A scene's view. It draws only when something has changed, and never runs ahead of the device. */
export class Stage {
  readonly camera = new Camera();
  /** Gets a click's place in its panel, from −1 to 1 with y up. Enter clicks the middle of the last panel. */
  onClick?: (x: number, y: number, panel: number) => void;
  /** Gets a press's place in the same way, and may take the drag that follows from the camera. */
  onPress?: (x: number, y: number, panel: number) => Drag | undefined;
  beforeDraw?: () => void | Promise<void>;
  /** Keeps drawing, from the next `redraw` on. */
  isPlaying = false;
  readonly #graphics: Graphics;
  readonly #address: Address;
  readonly #signal: AbortSignal;
  #panels: Panel[] = [];
  #captions: HTMLElement[] = [];
  #isHeld = false;
  #isStale = false;
  #isDrawing = false;

  constructor(graphics: Graphics, address: Address, signal: AbortSignal) {
    this.#graphics = graphics;
    this.#address = address;
    this.#signal = signal;
    this.camera.pose = address.get('view')?.split(',').map(Number);
    const moved = (): void => this.keepView();
    const clicked = (x: number, y: number): void => {
      const panel = this.#panelAt(x, y);
      if (panel >= 0) this.onClick?.(...placeIn(this.rectangles[panel], x, y), panel);
    };
    const pressed = (x: number, y: number): Drag | undefined => {
      const panel = this.#panelAt(x, y);
      const cell = this.rectangles[panel];
      const drag = cell && this.onPress?.(...placeIn(cell, x, y), panel);
      return drag && { move: (x, y) => drag.move(...placeIn(cell, x, y)), end: () => drag.end() };
    };
    const entered = (): void => void (this.#panels.length > 0 && this.onClick?.(0, 0, this.#panels.length - 1));
    const reset = (): void => this.resetView();
    attachOrbit(graphics.canvas, this.camera, { moved, pressed, clicked, entered, reset }, signal);
    graphics.addEventListener('change', () => this.redraw(), { signal });
    const observer = new ResizeObserver(() => this.redraw());
    observer.observe(graphics.canvas);
    signal.addEventListener('abort', () => observer.disconnect());
  }

  /** Where the panels are drawn. A model fills a low cell, so in a stack each stands below its caption. */
  get rectangles(): Rectangle[] {
    return this.#cells.map((cell, i) => {
      const isStacked = cell.height < this.#graphics.canvas.clientHeight;
      const gap = isStacked && this.#panels[i].title ? Math.min(CAPTION_HEIGHT, cell.height / 3) : 0;
      return { ...cell, y: cell.y + gap, height: cell.height - gap };
    });
  }

  get #cells(): Rectangle[] {
    return tile(this.#panels.length, this.#graphics.canvas.clientWidth, this.#graphics.canvas.clientHeight);
  }

  #panelAt(x: number, y: number): number {
    return this.rectangles.findIndex((cell) => placeIn(cell, x, y).every((u) => Math.abs(u) < 1));
  }

  frame(subject: Subject): void {
    this.camera.frame(subject);
    this.redraw();
  }

  /** Call it after moving the camera. */
  keepView(): void {
    this.#address.set('view', this.camera.pose.map((x) => +x.toFixed(3)).join());
    this.redraw();
  }

  resetView(): void {
    this.camera.pose = undefined;
    this.#address.set('view', undefined);
    this.redraw();
  }

  show(...panels: Panel[]): void {
    if (this.#signal.aborted) return;
    for (const caption of this.#captions) caption.remove();
    this.#panels = panels;
    this.#captions = panels.map(({ title = '', detail = '' }) =>
      element('div', { className: 'caption' }, element('p', {}, title, element('small', {}, detail))),
    );
    find('#overlay').prepend(...this.#captions);
    this.#placeCaptions();
    this.#isHeld = false;
    this.redraw();
  }

  /** Keeps the last picture until `show` is called. */
  hold(): void {
    this.#isHeld = true;
  }

  redraw(): void {
    this.#isStale = true;
    if (!this.#isDrawing) void this.#drawWhileStale();
  }

  get #isLive(): boolean {
    return !this.#isHeld && !this.#signal.aborted;
  }

  async #drawWhileStale(): Promise<void> {
    this.#isDrawing = true;
    do {
      const frame = new Promise(requestAnimationFrame).then(() => (this.#isLive ? this.#draw() : undefined));
      // Frames that were asked for keep the page busy, with no gap between them. Those of an animation do not.
      if (this.#isStale) void track(frame.then(breathe));
      await frame.catch((error) => {
        this.isPlaying = false;
        showError(error);
      });
    } while ((this.#isStale || this.isPlaying) && this.#isLive);
    this.#isDrawing = false;
  }

  async #draw(): Promise<void> {
    this.#isStale = false;
    await this.beforeDraw?.();
    await loadPictures(this.#panels.flatMap(({ items }) => items));
    if (!this.#isLive) return;
    const views = this.rectangles.map((rectangle, i) => ({ rectangle, camera: this.camera, ...this.#panels[i] }));
    this.#placeCaptions();
    await render(this.#graphics.painter, views);
  }

  #placeCaptions(): void {
    this.#cells.forEach(({ x, y, width }, i) =>
      Object.assign(this.#captions[i].style, { left: `${x}px`, top: `${y}px`, width: `${width}px` }),
    );
  }
}
