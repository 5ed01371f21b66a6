// Takes WebGPU away from the gallery, as a browser or a driver might.

/** Loses the device that the view is drawn with, and waits until the page has gone on without it. */
export async function loseDevice({ page, settle }) {
  await page.$eval('canvas', (canvas) => canvas.getContext('webgpu').getConfiguration().device.destroy());
  await page.waitForSelector('#backend');
  await settle();
}

export async function reloadWithoutWebGpu({ page, settle }) {
  await page.evaluateOnNewDocument(() => delete Navigator.prototype.gpu);
  await page.reload();
  await settle();
}
