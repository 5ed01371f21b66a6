import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { canInstall, installSystemPackages } from './debian.js';
import { runTool } from './run.js';

const SETTINGS = ['APATCH_BROWSER', 'PUPPETEER_EXECUTABLE_PATH', 'CHROME_PATH'];
const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];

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
  if (canInstall() && !existsSync('/etc/lsb-release')) {
    installSystemPackages(['chromium', 'libvulkan1']);
  } else {
    runTool('puppeteer', 'puppeteer', ['browsers', 'install', 'chrome']);
  }
  const installed = await findBrowser();
  if (!installed) throw new Error('No browser after installing one; set APATCH_BROWSER to the path of a Chromium');
  return installed;
}
