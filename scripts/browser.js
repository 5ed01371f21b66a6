import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { run, runTool } from './run.js';

const SETTINGS = ['APATCH_BROWSER', 'PUPPETEER_EXECUTABLE_PATH', 'CHROME_PATH'];
const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];

export const isRoot = process.getuid?.() === 0;

function findOnPath(commands) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return commands.flatMap((command) => folders.map((folder) => join(folder, command))).find((path) => existsSync(path));
}

/** The Chromium named by a setting, on PATH, or downloaded earlier by Puppeteer; otherwise undefined. */
export async function findBrowser() {
  const setting = SETTINGS.find((name) => process.env[name]);
  if (setting) {
    const value = process.env[setting];
    const path = existsSync(value) ? value : findOnPath([value]);
    if (!path) throw new Error(`${setting} names ${value}, which does not exist`);
    return path;
  }
  const installed = findOnPath(COMMANDS);
  if (installed) return installed;
  const { default: puppeteer } = await import('puppeteer');
  const downloaded = puppeteer.executablePath();
  return existsSync(downloaded) ? downloaded : undefined;
}

/** The path of a Chromium, which is installed first if there is none. */
export async function installBrowser() {
  const found = await findBrowser();
  if (found) return found;
  console.error('Installing a browser for the WebGPU tests…');
  // Ubuntu's package of that name is only a pointer to a snap, which containers cannot run.
  if (isRoot && findOnPath(['apt-get']) && !existsSync('/etc/lsb-release')) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    run('apt-get', ['update'], { env });
    run('apt-get', ['install', '--yes', '--no-install-recommends', 'chromium', 'libvulkan1'], { env });
  } else {
    runTool('puppeteer', 'puppeteer', ['browsers', 'install', 'chrome']);
  }
  const installed = await findBrowser();
  if (!installed) throw new Error('No browser after installing one; set APATCH_BROWSER to the path of a Chromium');
  return installed;
}
