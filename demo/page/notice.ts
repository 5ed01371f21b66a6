import { find } from './dom.js';

function show(text: string, kind: string): void {
  Object.assign(find('#notice'), { textContent: text, className: kind });
}

export const clearNotice = (): void => show('', '');

export const showWarning = (text: string): void => show(text, 'warning');

export function showError(error: unknown): void {
  if (error instanceof Error && error.name === 'AbortError') return;
  show(error instanceof Error ? error.message : String(error), 'error');
}
