import { SingleBar } from 'cli-progress';

const PATIENCE_MS = 500;

/** A bar on standard error that appears only on a terminal, and only once the work proves long. */
export class Progress {
  private readonly start = performance.now();
  private readonly isEnabled: boolean;
  private isLong = false;
  private bar?: SingleBar;
  private label = '';

  constructor(isEnabled = true) {
    this.isEnabled = isEnabled && process.stderr.isTTY && process.env.TERM !== 'dumb';
  }

  /** Shows the bar from the next update on. Call it before long synchronous work, during which no timer can. */
  expectLongWork(): void {
    this.isLong = true;
  }

  update(label: string, fraction: number): void {
    if (!this.isEnabled || !(this.isLong || performance.now() - this.start > PATIENCE_MS)) return;
    if (this.bar) {
      this.bar.update(100 * fraction, { label });
      if (label !== this.label) this.bar.render();
    } else {
      // These settings leave the terminal's modes alone, so that an interrupt has nothing to restore.
      const settings = { hideCursor: false, linewrap: true, gracefulExit: false, clearOnComplete: true };
      this.bar = new SingleBar({ ...settings, format: '[{bar}] {percentage}% {label}', barsize: 30 });
      this.bar.start(100, 100 * fraction, { label });
    }
    this.label = label;
  }

  /** Wipes the bar. A later update draws it again. */
  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
