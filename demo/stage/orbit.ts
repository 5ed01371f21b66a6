import type { Camera } from './camera.js';

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const ZOOMS: Record<string, number> = { '+': 1.2, '=': 1.2, '-': 1 / 1.2, _: 1 / 1.2 };
/** Pixels that a press may travel and still be a click. */
const CLICK_SLACK = 5;

/** Follows the pointer in place of the camera. */
export interface Drag {
  move(x: number, y: number): void;
  end(): void;
}

export interface OrbitListener {
  moved(): void;
  reset(): void;
  /** In CSS pixels from the canvas's corner. */
  clicked(x: number, y: number): void;
  pressed(x: number, y: number): Drag | undefined;
  /** The keyboard's click. */
  entered(): void;
}

/** Drives a camera with mouse, touch and keyboard until the signal aborts. */
export function attachOrbit(canvas: HTMLElement, camera: Camera, listener: OrbitListener, signal: AbortSignal): void {
  const pointers = new Map<number, PointerEvent>();
  let travelled = 0;
  let taken: Drag | undefined;
  const on = <Type extends keyof HTMLElementEventMap>(
    type: Type,
    handle: (event: HTMLElementEventMap[Type]) => void,
  ): void => canvas.addEventListener(type, handle, { signal, passive: false });
  const apart = (a: PointerEvent, b: PointerEvent): number => Math.hypot(a.x - b.x, a.y - b.y);

  function drag(dx: number, dy: number, pans: boolean): void {
    const side = Math.min(canvas.clientWidth, canvas.clientHeight);
    if (pans) camera.pan(dx / side, -dy / side);
    else camera.orbit((-4 * dx) / side, (4 * dy) / side);
    listener.moved();
  }

  function release(): void {
    taken?.end();
    taken = undefined;
  }

  on('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size > 0 ? Infinity : 0;
    pointers.set(event.pointerId, event);
    release();
    if (pointers.size === 1 && event.button === 0) taken = listener.pressed(event.offsetX, event.offsetY);
  });
  on('pointermove', (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    pointers.set(event.pointerId, event);
    travelled += apart(event, before);
    if (travelled <= CLICK_SLACK) return;
    if (taken) return taken.move(event.offsetX, event.offsetY);
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    if (other) camera.zoom((apart(event, other) + 1) / (apart(before, other) + 1));
    const pans = !!other || event.shiftKey || event.buttons > 1;
    drag((event.x - before.x) / pointers.size, (event.y - before.y) / pointers.size, pans);
  });
  on('pointerup', (event) => {
    const isClick = pointers.delete(event.pointerId) && travelled <= CLICK_SLACK && event.button === 0;
    release();
    if (isClick) listener.clicked(event.offsetX, event.offsetY);
  });
  on('pointercancel', (event) => {
    pointers.delete(event.pointerId);
    release();
  });
  on('contextmenu', (event) => event.preventDefault());
  on('wheel', (event) => {
    event.preventDefault();
    camera.zoom(Math.exp(-event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.0015 : 0.05)));
    listener.moved();
  });
  on('keydown', (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in ARROWS) drag(20 * ARROWS[key][0], 20 * ARROWS[key][1], event.shiftKey);
    else if (key in ZOOMS) {
      camera.zoom(ZOOMS[key]);
      listener.moved();
    } else if (key === 'Home') listener.reset();
    else if (key === 'Enter') listener.entered();
    else return;
    event.preventDefault();
  });
}
