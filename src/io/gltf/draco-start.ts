/**
 * Starts Draco's decoder or encoder. The build embeds its WebAssembly in `url`, since neither a page nor a bundled server
 * has the package's folder. Where nothing has, as in the tests, the package finds its own.
 */
export async function startDraco<T>(
  create: (options?: { wasmBinary: ArrayBuffer }) => Promise<T>,
  url: URL,
): Promise<T> {
  return url.protocol === 'file:' ? create() : create({ wasmBinary: await (await fetch(url)).arrayBuffer() });
}
