// Points in the view that the mouse, a finger or the arrow keys move.
import { mat4, vec3 } from 'gl-matrix';
import type { Point } from '../../bench/models/shapes.js';
import type { Context } from '../page/context.js';
import { act } from '../page/controls.js';
import { element, find } from '../page/dom.js';
import type { Stage } from '../stage/stage.js';
import './handles.css';

/** How near a press must be, in pixels. It suits a finger. */
export const GRASP = 22;
/** In pixels. Shift makes it five times as much. */
const KEY_STEP = 3;
const ARROWS: Record<string, number[]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export interface Handle {
  name: string;
  label: string;
  colour: string;
  at(): Point;
  /** Whether the model hides it, so that a press there is meant for the camera. */
  isBehind(eye: vec3): boolean;
  move(to: Point): void;
  end(): void;
}

/** Between the model and a panel's pixels, which count from its middle with y up. Depth is the third number. */
export function screenOf(
  { camera, rectangles }: Stage,
  panel: number,
): { project(point: vec3): Point; unproject(pixel: Point): Point; pixel(x: number, y: number): Point } {
  const { width, height } = rectangles[panel];
  const matrix = camera.viewProjection(width / height);
  const pixel = (x: number, y: number, depth = 0): Point => [(x * width) / 2, (y * height) / 2, depth];
  return {
    pixel,
    project: (point) => pixel(...(vec3.transformMat4([], point, matrix) as Point)),
    unproject: ([x, y, depth]) =>
      vec3.transformMat4([], [(2 * x) / width, (2 * y) / height, depth], mat4.invert([], matrix)!) as Point,
  };
}

/** Shows handles in the last panel, the first on top. They move in the plane of the screen. */
export function addHandles(context: Context, handles: Handle[]): void {
  const { stage } = context;
  const last = (): number => stage.rectangles.length - 1;
  const isBehind = (handle: Handle): boolean => {
    const screen = screenOf(stage, last());
    return handle.isBehind(screen.unproject(screen.project(handle.at()).with(2, 0) as Point));
  };
  /** Returns the function that moves a handle by some pixels from where it is now. */
  const grasp = (handle: Handle): ((right: number, up: number) => void) => {
    const screen = screenOf(stage, last());
    const [x, y, depth] = screen.project(handle.at());
    return (right, up) => act(() => context.hasResult && handle.move(screen.unproject([x + right, y + up, depth])));
  };

  const buttons = handles.map((handle) => {
    const { name, label, colour } = handle;
    const button = element('button', { name, className: 'handle', hidden: true });
    button.ariaLabel = `${label}: the arrow keys move it`;
    button.style.background = colour;
    button.onkeydown = (event) => {
      const way = ARROWS[event.key];
      if (!way || !context.hasResult || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      const step = event.shiftKey ? 5 * KEY_STEP : KEY_STEP;
      grasp(handle)(way[0] * step, way[1] * step);
    };
    button.onkeyup = button.onblur = () => handle.end();
    return button;
  });
  find('#overlay').append(...buttons.toReversed());

  stage.beforeDraw = () => {
    if (!context.hasResult) return;
    const { x, y, width, height } = stage.rectangles[last()];
    handles.forEach((handle, i) => {
      const [right, up] = screenOf(stage, last()).project(handle.at());
      // One that is out of view stays at its rim, since the focus would otherwise scroll the view.
      const inside = (offset: number, side: number): number => Math.max(0, Math.min(side, side / 2 + offset));
      Object.assign(buttons[i].style, { left: `${x + inside(right, width)}px`, top: `${y + inside(-up, height)}px` });
      buttons[i].classList.toggle('behind', isBehind(handle));
      buttons[i].hidden = false;
    });
  };

  stage.onPress = (x, y, panel) => {
    if (!context.hasResult || panel !== last()) return;
    const screen = screenOf(stage, panel);
    const offsetOf = ([right, up]: Point): [number, number] => [right - start[0], up - start[1]];
    const start = screen.pixel(x, y);
    const gapOf = (handle: Handle): number => Math.hypot(...offsetOf(screen.project(handle.at())));
    const [handle] = handles
      .filter((each) => gapOf(each) < GRASP && !isBehind(each))
      .sort((a, b) => gapOf(a) - gapOf(b));
    if (!handle) return;
    const move = grasp(handle);
    const inView = (u: number): number => Math.max(-1, Math.min(1, u));
    return { move: (x, y) => move(...offsetOf(screen.pixel(inView(x), inView(y)))), end: () => handle.end() };
  };
}
