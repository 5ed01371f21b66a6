/** What went wrong, for programs. Later releases may add codes. */
export type ApatchErrorCode =
  'invalid-mesh' | 'invalid-option' | 'invalid-file' | 'limit-exceeded' | 'gpu-unavailable' | 'invalid-state';

/** Every error the library raises on purpose. The message names the cause and the place. */
export class ApatchError extends Error {
  override readonly name = 'ApatchError';
  readonly code: ApatchErrorCode;

  constructor(code: ApatchErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
