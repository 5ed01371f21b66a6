// Runs in the browser.
export { controlShape } from 'apatch/shape';
export * from '../support/gpu-page.js';
