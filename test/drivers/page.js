// Runs in the browser.
import { requestDevice } from '../support/gpu-page.js';
import { compareWithCpu } from './comparisons.js';

export const runComparisons = async () => Array.fromAsync(compareWithCpu(await requestDevice()));
