// Runs in the browser.
export * as lean from 'apatch/lean';
export { controlShape } from 'apatch/shape';
export * from '../support/gpu-page.js';
