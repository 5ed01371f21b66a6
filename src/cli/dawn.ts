import { execFile } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { constants } from 'node:os';
import { basename, delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { ApatchError } from '../errors.js';

export interface Gpu {
  device: GPUDevice;
  /** Says so if it is software. */
  description: string;
  /** Dawn lives only as long as something holds this. */
  instance: GPU;
}

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];
const SWIFTSHADER_MANIFEST = 'vk_swiftshader_icd.json';
const RTLD_NODELETE = 0x1000;
const PROBE_TIMEOUT_MS = 20_000;
const PROBE = `
  const { create } = await import(process.argv[1]);
  const instance = create([]);
  const adapter = await instance.requestAdapter({ powerPreference: 'high-performance' });
  process.stdout.write(!adapter ? 'none' : adapter.info.isFallbackAdapter ? 'software' : 'hardware', () => process.exit());`;

/** Asks in another process: Dawn prints warnings that cannot be silenced, and a broken driver can crash or hang it. */
async function probe(): Promise<'hardware' | 'software' | 'none' | 'not-installed'> {
  let url;
  try {
    url = import.meta.resolve('webgpu');
  } catch {
    return 'not-installed';
  }
  const args = ['--input-type=module', '--eval', PROBE, url];
  const result = await promisify(execFile)(process.execPath, args, { timeout: PROBE_TIMEOUT_MS }).catch(
    () => undefined,
  );
  return (['hardware', 'software'] as const).find((kind) => result?.stdout.endsWith(kind)) ?? 'none';
}

/** The manifest of the SwiftShader that comes with a Chromium. On Linux the command is often a script in a bin folder. */
export function findSwiftShader(browser = process.env.APATCH_BROWSER): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const commands = browser ? [browser] : BROWSERS;
  return commands
    .flatMap((command) =>
      [command, ...folders.map((folder) => join(folder, command))].slice(command === basename(command) ? 1 : 0),
    )
    .filter((path) => existsSync(path))
    .map((path) => realpathSync(path))
    .flatMap((path) => [dirname(path), ...['lib', 'lib64'].map((lib) => join(path, '..', '..', lib, basename(path)))])
    .map((folder) => join(folder, SWIFTSHADER_MANIFEST))
    .find((path) => existsSync(path));
}

function enableSwiftShader(): boolean {
  const manifest = findSwiftShader();
  if (!manifest) return false;
  process.env.VK_ICD_FILENAMES = process.env.VK_DRIVER_FILES = manifest;
  if (process.platform !== 'linux') return true;
  // Mesa's layer for choosing among drivers has nothing to choose from, and complains where there is no display.
  process.env.NODEVICE_SELECT = '1';
  // Dawn asks for the Vulkan loader by its bare name, and the search path is fixed once a process runs.
  // A library that is already loaded answers to that name.
  try {
    process.dlopen(
      { exports: {} },
      join(dirname(manifest), 'libvulkan.so.1'),
      constants.dlopen.RTLD_LAZY | RTLD_NODELETE,
    );
  } catch {
    // Node objects that it is no addon, but it stays loaded. If it is missing, the system may have its own.
  }
  return true;
}

async function requestGpu(timestamps = false): Promise<Gpu | undefined> {
  const { create, globals } = await import('webgpu');
  Object.assign(globalThis, globals);
  // Dawn rounds timestamps for a page's privacy, by as much as a hardware GPU takes for a whole mesh.
  const instance = create(timestamps ? ['disable-dawn-features=timestamp_quantization'] : []);
  const adapter = await instance.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) return undefined;
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const device = await adapter.requestDevice({
    requiredFeatures: timestamps && adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
  });
  const { description, vendor, device: model, isFallbackAdapter } = adapter.info;
  return {
    device,
    instance,
    description: `${description || `${vendor} ${model}`}${isFallbackAdapter ? ', software' : ''}`,
  };
}

/** A device on a hardware adapter, or the reason why there is none. */
export async function openHardwareGpu(): Promise<Gpu | string> {
  const found = await probe();
  if (found === 'not-installed') return 'the webgpu package is not installed';
  return (found === 'hardware' && (await requestGpu().catch(() => undefined))) || 'no hardware GPU found';
}

/** A device on any adapter, with a browser's SwiftShader as the last resort. It has `timestamps` if it can. */
export async function openAnyGpu({ timestamps = false } = {}): Promise<Gpu> {
  const found = await probe();
  const unavailable = (reason: string): Error => new ApatchError('gpu-unavailable', `${reason}, or use --backend cpu`);
  if (found === 'not-installed') throw unavailable('the GPU backend needs the webgpu package: run npm install webgpu');
  const gpu = (found !== 'none' || enableSwiftShader()) && (await requestGpu(timestamps).catch(() => undefined));
  if (gpu) return gpu;
  throw unavailable(
    'no WebGPU adapter found: install a GPU driver, or set APATCH_BROWSER to a Chromium for its software one',
  );
}
