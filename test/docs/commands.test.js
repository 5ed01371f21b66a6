// The shell lines in the docs are parsed, not run: they name files that only their reader has.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readJson, root } from '../../scripts/run.js';
import { createProgram } from '../../src/cli/program.js';
import { blocksIn, pages } from './pages.js';

const WORD = /(?:'[^']*'|"(?:\\.|[^"\\])*"|[^\s'"|&;<>])+|[|&;<>]+|\n/g;

/** Each simple command of a script as its words, without comments, settings and redirections. */
function commandsOf(script) {
  const commands = [[]];
  let isSkipping = false;
  for (const [word] of script
    .replace(/\\\n/g, ' ')
    .replace(/(^|\s)#.*/g, '$1')
    .matchAll(WORD)) {
    if (/^[|&;\n]/.test(word)) {
      commands.push([]);
      isSkipping = false;
    } else if (/^[<>]/.test(word)) isSkipping = true;
    else if (!isSkipping && (commands.at(-1).length > 0 || !/^(\w+=|npx$|\$$)/.test(word))) {
      commands.at(-1).push(word.replace(/'([^']*)'|"((?:\\.|[^"\\])*)"/g, '$1$2'));
    }
  }
  return commands.filter((words) => words.length > 0);
}

function apatchFault(args) {
  const program = createProgram();
  for (const command of program.commands) command.action(() => {});
  for (const command of [program, ...program.commands]) command.configureOutput({ writeOut() {}, outputError() {} });
  try {
    program.parse(args, { from: 'user' });
  } catch (error) {
    if (error.exitCode !== 0) return error.message;
  }
}

function npmFault([verb, ...rest]) {
  if (verb === 'start') return apatchFault(['smooth', 'in.obj', '-o', 'out.obj', ...rest.slice(1)]);
  const [script, , name] = rest;
  if (verb !== 'run') return;
  if (!Object.hasOwn(readJson('package.json').scripts, script)) return `no script ${script}`;
  const isMissing =
    script === 'bench' && /^[a-z][a-z-]*$/.test(name ?? '') && !existsSync(join(root, `bench/${name}.ts`));
  if (isMissing) return `no benchmark ${name}`;
}

const faultsOf = (script) =>
  commandsOf(script).flatMap(([name, ...args]) => ({ apatch: apatchFault, npm: npmFault })[name]?.(args) ?? []);

test.each(blocksIn('sh').map(({ place, code }) => [place, code]))('the commands at %s exist', (_, code) => {
  expect(faultsOf(code)).toEqual([]);
});

test.each(pages.map(({ path, text }) => [path, text]))('so do the scripts that %s names in its text', (_, text) => {
  expect([...text.matchAll(/`(npm (?:run|start) [^`]*)`/g)].flatMap(([, line]) => faultsOf(line))).toEqual([]);
});

test('a wrong flag, value or script is noticed', () => {
  const script = `npx apatch smooth "a b.obj" -o c.obj \\\n --levle 2 # one
    cat a.obj | A=1 apatch smooth - -o - -f fbx > c.obj && npm run none; npm run bench -- none
    apatch inspect a.obj > b.txt`;
  expect(faultsOf(script)).toEqual(
    ['--levle', 'fbx', 'no script', 'no benchmark'].map((part) => expect.stringContaining(part)),
  );
});

test("every flag is described on the command line's page, or on one that names its command", () => {
  const missing = createProgram().commands.flatMap((command) => {
    const about = pages.filter(({ path, text }) => path === 'docs/cli.md' || text.includes(`apatch ${command.name()}`));
    const flags = new Set(about.flatMap(({ text }) => text.match(/--[a-z-]+/g)));
    return command.options.flatMap(({ long }) => (flags.has(long) ? [] : `${command.name()} ${long}`));
  });
  expect(missing).toEqual([]);
});
