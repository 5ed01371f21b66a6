// The message over the view: about what the user just did, or else about the result.
import { find } from './dom.js';

export interface Standing {
  /** Why there is no result. It cannot be closed. */
  error?: string;
  warnings?: readonly string[];
}

let standing: Standing = {};
let passing = { error: '', warnings: new Set<string>() };
let closedWarnings = '';

function draw(): void {
  const error = passing.error || standing.error;
  const lasting = (standing.warnings ?? []).join('\n');
  const warnings = [lasting === closedWarnings ? '' : lasting, ...passing.warnings].filter(Boolean).join('\n');
  const notice = find('#notice');
  notice.className = error ? 'error' : warnings ? 'warning' : '';
  // A screen reader would repeat it.
  if (notice.textContent !== (error || warnings)) notice.textContent = error || warnings;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function setStanding(given: Standing): void {
  standing = given;
  if (!given.warnings?.length) closedWarnings = '';
  draw();
}

/** Takes away what was said of the user's last action. */
export function clearNotice(): void {
  passing = { error: '', warnings: new Set() };
  draw();
}

/** Also hides the result's warnings, until they change. */
export function closeNotice(): void {
  closedWarnings = standing.warnings?.join('\n') ?? '';
  clearNotice();
}

/** Until the user's next action. A warning about the result belongs in the result. */
export function showWarning(text: string): void {
  passing.warnings.add(text);
  draw();
}

export function showError(error: unknown): void {
  if (error instanceof Error && error.name === 'AbortError') return;
  passing.error = messageOf(error);
  draw();
}
