import { createTessellator, type Tessellator } from 'apatch/webgpu';
import type { Painter } from '../stage/painter.js';
import { WebGlPainter } from '../stage/webgl.js';
import { WebGpuPainter } from '../stage/webgpu.js';
import { describeAdapter, requestAdapter, requestFullDevice } from './device.js';
import { element, find } from './dom.js';
import { clearNotice, showError, showWarning } from './notice.js';
import './gpu.css';

export interface Gpu {
  device: GPUDevice;
  tessellator: Tessellator;
}

function whyUnavailable(): string {
  if (!isSecureContext) return 'Browsers offer WebGPU only to pages served over HTTPS or from localhost.';
  if (!navigator.gpu) return 'This browser does not have WebGPU, or has it turned off.';
  return 'This browser has WebGPU, but found no graphics adapter that it will use.';
}

/** What the page tessellates and draws with: WebGPU while it has that, and otherwise the CPU and WebGL. */
export class Graphics extends EventTarget {
  /** It takes the user's input, and is drawn on unless a lost device has taken it along. */
  readonly canvas = find<HTMLCanvasElement>('canvas');
  gpu?: Gpu;
  painter!: Painter;

  static async open(): Promise<Graphics> {
    const graphics = new Graphics();
    const adapter = await requestAdapter().catch(() => undefined);
    const device = adapter && (await requestFullDevice(adapter).catch(() => undefined));
    if (device) await graphics.#useWebGpu(device, describeAdapter(adapter.info));
    else graphics.#useWebGl(graphics.canvas, whyUnavailable());
    return graphics;
  }

  async #useWebGpu(device: GPUDevice, adapter: string): Promise<void> {
    const onError = (error: unknown): void => void (this.gpu && showError(error));
    device.addEventListener('uncapturederror', ({ error }) => onError(error.message));
    // This comes before the tessellator, so that the page learns of a loss first.
    device.lost.then(() => this.#carryOn()).catch(showError);
    this.painter = new WebGpuPainter(device, this.canvas);
    this.gpu = { device, tessellator: await createTessellator(device, { onError }) };
    find('#adapter').textContent = `Timings are from WebGPU on ${adapter}. A first run can be slower.`;
  }

  /** Surfaces live on the CPU, so nothing is lost with the device. */
  #carryOn(): void {
    this.gpu = undefined;
    // A canvas keeps the kind of context that it first gave out.
    const canvas = element('canvas', { className: 'understudy', ariaHidden: 'true' });
    this.canvas.getContext('webgpu')!.unconfigure();
    this.canvas.after(canvas);
    const reason = 'The GPU device was lost. Reload the page to try WebGPU again.';
    this.#useWebGl(canvas, reason);
    showWarning(`${reason} Until then your work goes on, on the CPU.`);
  }

  #useWebGl(canvas: HTMLCanvasElement, reason: string): void {
    const gl = canvas.getContext('webgl2');
    if (!gl) throw new Error(`The gallery needs WebGPU or WebGL 2 to draw, and has neither. ${reason}`);
    const start = (): void => {
      this.painter = new WebGlPainter(gl);
      this.dispatchEvent(new Event('change'));
    };
    canvas.addEventListener('webglcontextlost', (event) => {
      // This asks the browser to restore it.
      event.preventDefault();
      showWarning('The browser has interrupted WebGL. The view comes back when it allows, and Export still works.');
    });
    canvas.addEventListener('webglcontextrestored', () => {
      clearNotice();
      start();
    });
    canvas.after(element('p', { id: 'backend' }, 'No WebGPU: on the CPU'));
    find('#adapter').textContent = `${reason} Timings are from the CPU, and WebGL draws.`;
    start();
  }
}
