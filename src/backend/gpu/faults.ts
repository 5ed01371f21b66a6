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
