import { ApatchError } from '../../errors.js';

const FILTERS = ['out-of-memory', 'internal', 'validation'] as const;

/** A fault that the device reported. Its `code` is `'limit-exceeded'` if memory ran out, else `'gpu-unavailable'`. */
export class DeviceError extends ApatchError {
  readonly reason: 'out-of-memory' | 'internal' | 'validation' | 'device-lost';

  /** @internal */
  constructor(reason: DeviceError['reason'], message: string, cause?: unknown) {
    super(reason === 'out-of-memory' ? 'limit-exceeded' : 'gpu-unavailable', message, { cause });
    this.reason = reason;
  }
}

export const needsExtras = (what: string): ApatchError =>
  new ApatchError('invalid-option', `${what} needs the tessellator of apatch/webgpu`);

export const deviceLost = (cause: { message: string }): DeviceError =>
  new DeviceError('device-lost', `the device was lost, so upload the surface to a new one: ${cause.message}`, cause);

/** Runs `work` at once, and later says what the device made of it. */
export function watch(device: GPUDevice, what: string, work: () => void): Promise<DeviceError | undefined> {
  for (const filter of FILTERS.toReversed()) device.pushErrorScope(filter);
  let verdicts;
  try {
    work();
  } finally {
    verdicts = FILTERS.map(() => device.popErrorScope().catch(() => null));
  }
  return Promise.all(verdicts).then((errors) => {
    // A failed allocation makes all that follows invalid, so memory comes first.
    const i = errors.findIndex(Boolean);
    return i < 0
      ? undefined
      : new DeviceError(FILTERS[i], `${FILTERS[i]} error while ${what}: ${errors[i]!.message}`, errors[i]);
  });
}

/** Follows what the device makes of one mesh's work. */
export class FaultTracker {
  /** The fault that stands, until it is cleared for a fresh start. */
  fault?: DeviceError;
  /** Settles once all work so far has been judged. */
  verdict: Promise<void> = Promise.resolve();
  readonly #device: GPUDevice;
  readonly #onFault: (fault: DeviceError) => void;
  #faultCount = 0;

  constructor(device: GPUDevice, onFault: (fault: DeviceError) => void) {
    this.#device = device;
    this.#onFault = onFault;
  }

  watch(what: string, work: () => void): void {
    const faultCount = this.#faultCount;
    // In order, so that the first fault is reported and not those that follow from it.
    this.verdict = Promise.all([watch(this.#device, what, work), this.verdict]).then(([fault]) => {
      if (!fault || faultCount !== this.#faultCount) return;
      this.#faultCount++;
      this.fault = fault;
      this.#onFault(fault);
    });
  }

  /** A fault in the work itself explains more than the failure to read it. */
  async read<T>(reading: Promise<T>): Promise<T> {
    await Promise.allSettled([this.verdict, reading]);
    if (this.fault) throw this.fault;
    return reading;
  }
}
