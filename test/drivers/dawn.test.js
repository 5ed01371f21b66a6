import { test } from 'vitest';
import { useGpuPage } from '../support/gpu.js';
import { DRIVER_TIMEOUT, expectEqualToCpu } from './expectations.js';

const page = useGpuPage('/test/drivers/page.js');

test('Dawn equals the CPU, in a browser', { timeout: DRIVER_TIMEOUT }, async () => {
  expectEqualToCpu(await page.call('runComparisons'));
});
