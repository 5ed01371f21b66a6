import type { Tessellator } from 'apatch/webgpu';
import type { Renderer } from '../stage/renderer.js';
import { Stage } from '../stage/stage.js';
import type { Address } from './address.js';
import { Controls } from './controls.js';
import { find } from './dom.js';
import { Figures } from './figures.js';

export interface Gpu {
  device: GPUDevice;
  tessellator: Tessellator;
  renderer: Renderer;
}

/** Holds one GPU resource at a time, and destroys the one it lets go of. */
export interface Slot<Resource> {
  readonly current: Resource | undefined;
  put<Given extends Resource | undefined>(resource: Given): Given;
}

/** What a scene works with. All that it makes through this goes when the scene closes. */
export class Context {
  readonly device: GPUDevice;
  readonly tessellator: Tessellator;
  readonly address: Address;
  /** Aborts when the user leaves the scene. */
  readonly signal: AbortSignal;
  readonly stage: Stage;
  readonly figures = new Figures();
  readonly #slots: { put(nothing: undefined): void }[] = [];

  constructor({ device, tessellator, renderer }: Gpu, address: Address, signal: AbortSignal) {
    this.device = device;
    this.tessellator = tessellator;
    this.address = address;
    this.signal = signal;
    this.stage = new Stage(renderer, address, signal);
  }

  section(title: string): Controls {
    const controls = new Controls(title, this.address);
    find('#controls').append(controls.root);
    return controls;
  }

  slot<Resource extends { destroy(): void }>(): Slot<Resource> {
    const slot = {
      current: undefined as Resource | undefined,
      put: <Given extends Resource | undefined>(resource: Given): Given => {
        // Until the scene shows something else, the stage would draw from freed buffers.
        if (slot.current) this.stage.hold();
        slot.current?.destroy();
        return (slot.current = resource);
      },
    };
    this.#slots.push(slot);
    return slot;
  }

  close(): void {
    for (const slot of this.#slots) slot.put(undefined);
    find('#controls').replaceChildren();
    find('#overlay').replaceChildren();
  }
}
