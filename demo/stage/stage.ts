import type { Address } from '../page/address.js';
import { element, find } from '../page/dom.js';
import { showError } from '../page/notice.js';
import { breathe, track } from '../page/work.js';
import { Camera, type Subject } from './camera.js';
import { attachOrbit } from './orbit.js';
import type { Item, Rectangle, Renderer } from './renderer.js';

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
  let columns = 1;
  for (let tried = 2; tried <= count; tried++) if (side(tried) > side(columns)) columns = tried;
  const cell = { width: width / columns, height: height / Math.ceil(count / columns) };
  return Array.from({ length: count }, (_, i) => ({
    x: (i % columns) * cell.width,
    y: Math.floor(i / columns) * cell.height,
    ...cell,
  }));
}

/** A scene's view. It draws only when something has changed, and never runs ahead of the device. */
export class Stage {
  readonly camera = new Camera();
  /** Gets a click's place in its panel, from −1 to 1 with y up. Enter clicks the middle of the last panel. */
  onClick?: (x: number, y: number, panel: number) => void;
  beforeDraw?: () => void | Promise<void>;
  /** Keeps drawing, from the next `redraw` on. */
  isPlaying = false;
  readonly #renderer: Renderer;
  readonly #address: Address;
  readonly #signal: AbortSignal;
  #panels: Panel[] = [];
  #captions: HTMLElement[] = [];
  #isHeld = false;
  #isStale = false;
  #isDrawing = false;

  constructor(renderer: Renderer, address: Address, signal: AbortSignal) {
    this.#renderer = renderer;
    this.#address = address;
    this.#signal = signal;
    this.camera.pose = address.get('view')?.split(',').map(Number);
    const moved = (): void => this.keepView();
    const clicked = (x: number, y: number): void =>
      this.rectangles.forEach((cell, panel) => {
        const [u, v] = [(2 * (x - cell.x)) / cell.width - 1, 1 - (2 * (y - cell.y)) / cell.height];
        if (Math.abs(u) < 1 && Math.abs(v) < 1) this.onClick?.(u, v, panel);
      });
    const entered = (): void => void (this.#panels.length > 0 && this.onClick?.(0, 0, this.#panels.length - 1));
    attachOrbit(renderer.canvas, this.camera, { moved, clicked, entered, reset: () => this.resetView() }, signal);
    const observer = new ResizeObserver(() => this.redraw());
    observer.observe(renderer.canvas);
    signal.addEventListener('abort', () => observer.disconnect());
  }

  /** Where the panels are drawn. A model fills a low cell, so in a stack each stands below its caption. */
  get rectangles(): Rectangle[] {
    return this.#cells.map((cell, i) => {
      const isStacked = cell.height < this.#renderer.canvas.clientHeight;
      const gap = isStacked && this.#panels[i].title ? Math.min(CAPTION_HEIGHT, cell.height / 3) : 0;
      return { ...cell, y: cell.y + gap, height: cell.height - gap };
    });
  }

  get #cells(): Rectangle[] {
    return tile(this.#panels.length, this.#renderer.canvas.clientWidth, this.#renderer.canvas.clientHeight);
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
    if (!this.#isLive) return;
    const views = this.rectangles.map((rectangle, i) => ({ rectangle, camera: this.camera, ...this.#panels[i] }));
    this.#placeCaptions();
    this.#renderer.render(views);
    await this.#renderer.device.queue.onSubmittedWorkDone();
  }

  #placeCaptions(): void {
    this.#cells.forEach(({ x, y, width }, i) =>
      Object.assign(this.#captions[i].style, { left: `${x}px`, top: `${y}px`, width: `${width}px` }),
    );
  }
}
