// Each text format, saved again as editors, other systems and people do.
import { describe, expect, test } from 'vitest';
import { bytesOf, read, refusal, triangles } from './support/meshes.js';
import { TEXTS, TRIANGLES } from './support/texts.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
const numbers = (spell) => (text) => text.replace(/-?\d+\.\d\d\b/g, (word) => spell(Number(word), word));
const inRecords = (change) => (text) => text.replace(/^.*\d\.\d\d.*$/gm, change);

const FOR_ALL = {
  'as it is': (text) => text,
  'with a byte-order mark': (text) => `\ufeff${text}`,
  'with two byte-order marks': (text) => `\ufeff\ufeff${text}`,
  'in UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'in UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'in UTF-16LE without a mark': utf16,
  'in UTF-16BE without a mark': (text) => utf16(text).swap16(),
  'in UTF-32': (text) => utf32(`\ufeff${text}`),
  'with a name in a code page': (text) => bytesOf(text.replaceAll('pyramid', 'pyr\xe4mide')),
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'with CR CR LF': (text) => text.replaceAll('\n', '\r\r\n'),
  'with tabs': (text) => text.replaceAll(' ', '\t'),
  'with no-break spaces': (text) => text.replaceAll(' ', '\u00a0'),
  'with indents and trailing blanks': (text) => text.replace(/^.+$/gm, '  $& \t'),
  'with blank lines': (text) => `\n\n${text.replaceAll('\n', '\n \n')}`,
  'with no final newline': (text) => text.trimEnd(),
  'ending in Ctrl-Z': (text) => `${text}\x1a`,
  'padded with zeros': (text) => text + '\0'.repeat(300),
};

const FOR_LINE_FORMATS = {
  'in upper case': (text) => text.toUpperCase(),
  'with comment lines': (text) => `# saved in C:\\models\\\n${text.replaceAll('\n', '\n# v 9 9 9\n')}`,
  'with comments after records': inRecords('$& # 9 9 9'),
  'with comments hard against records': inRecords('$&#note'),
  'with continued lines': inRecords((line) => line.replaceAll(' ', ' \\\n')),
  'with continued lines and CRLF': inRecords((line) => line.replaceAll(' ', '\\ \r\n ')),
  'with exponents': numbers((value) => value.toExponential()),
  'with three-digit exponents': numbers((value) => value.toExponential(6).replace(/e([+-])/, 'E$100')),
  "with Fortran's exponents": numbers((value) => value.toExponential().replace('e', 'D')),
  'with plus signs': numbers((value, word) => (value >= 0 ? `+${word}` : word)),
  'with bare points': numbers((_, word) => word.replace(/0+$/, '').replace(/\b0\.(?=\d)/, '.')),
  'with leading zeros': numbers((_, word) => word.replace(/\d/, '00$&')),
  'with thirty digits': numbers((value) => value.toFixed(30)),
  'with typographic minus signs': numbers((_, word) => word.replace('-', '\u2212')),
  'with float suffixes': numbers((_, word) => `${word}f`),
  'with hexadecimal floats': numbers((value) => `${value < 0 ? '-' : ''}0x${Math.abs(4 * value).toString(16)}p-2`),
  'with decimal commas': numbers((_, word) => word.replace('.', ',')),
};

const FOR_JSON = {
  'with comments': (text) => `// saved by hand\n${text.replace('"scenes"', '/* one */ "scenes"')}`,
  'with a trailing comma': (text) => text.replace('0.5', '0.5,'),
  'with other number spellings': (text) => text.replace('0.5', '+.5').replace('18', '1.8E1'),
};

describe.each(Object.entries(TEXTS))('%s', (format, text) => {
  const savings = { ...FOR_ALL, ...(format === 'gltf' ? FOR_JSON : FOR_LINE_FORMATS) };
  test.each(Object.entries(savings))('%s', async (_, save) => {
    for (const name of [undefined, `MODEL.${format.toUpperCase()}`, 'misnamed.stl', 'misnamed.obj']) {
      expect(triangles(await read(save(text), { name }))).toEqual(TRIANGLES);
    }
  });
});

describe.each(['obj', 'stl', 'ply', 'off'])('commas in %s', (format) => {
  const text = TEXTS[format];
  const line = text.slice(0, text.indexOf('12.50')).split('\n').length;

  test('a decimal comma is read with a warning', async () => {
    const { warnings } = await read(text.replace('12.50', '12,50'));
    expect(warnings).toEqual([`line ${line}: read the comma in numbers such as "12,50" as a decimal comma`]);
  });

  test('one that may separate thousands is refused by name', async () => {
    expect(await refusal(text.replace('12.50', '12,500'))).toContain(`line ${line}: "12,500" may have a decimal comma`);
  });

  test('the rest of the file can settle that', async () => {
    const saved = numbers((value) => value.toFixed(3).replace('.', ','))(text);
    expect(triangles(await read(saved))).toEqual(TRIANGLES);
  });

  test('commas between numbers are refused by name', async () => {
    expect(await refusal(text.replace('1.25 12.50', '1.25, 12.50'))).toContain(`line ${line}: "1.25," has a comma`);
  });

  test.each(['\n', '\r\n', '\r'])('errors count lines that end in %j', async (end) => {
    const saved = text.replace('12.50', '12.5x').replaceAll('\n', end);
    expect(await refusal(saved, { name: 'a' })).toMatch(new RegExp(`^invalid-file: a, line ${line}: .*found "12.5x"`));
  });
});

test('decimal commas in glTF are refused by name', async () => {
  expect(await refusal(TEXTS.gltf.replace('0.5', '0,5'))).toContain('decimal commas');
  expect(await refusal(TEXTS.gltf.replace('18', '18,0'))).toMatch(/line \d+: .*decimal comma/);
});

describe('names', () => {
  const named = (bytes) => bytesOf(TEXTS.obj.replace('pyramid', bytes));

  test('UTF-8 comes first, then windows-1252 with a warning', async () => {
    expect(await read(named('W\xc3\xbcrfel'))).toMatchObject({ groups: [{ object: 'Würfel' }], warnings: [] });
    const { groups, warnings } = await read(named('W\xfcrfel \x80'));
    expect(groups[0].object).toBe('Würfel €');
    expect(warnings[0]).toContain('windows-1252');
  });

  test('the encoding option picks another code page', async () => {
    expect((await read(named('\xea\xf3\xe1'), { encoding: 'windows-1251' })).groups[0].object).toBe('куб');
  });

  test('in glTF, one name in a code page spoils no other', async () => {
    const text = TEXTS.gltf
      .replace('pyramid', 'W\xc3\xbcrfel')
      .replace('"version"', '"generator": "Caf\xe9", "version"');
    const { groups, warnings } = await read(bytesOf(text));
    expect(groups[0].object).toBe('Würfel');
    expect(warnings).toEqual([expect.stringContaining('"Café" is not UTF-8')]);
  });

  test('a Shift JIS character that ends in a backslash continues no line', async () => {
    const mesh = await read(named('\x95\x5c'), { encoding: 'shift_jis' });
    expect(mesh.groups[0].object).toBe('表');
    expect(triangles(mesh)).toEqual(TRIANGLES);
  });
});

describe('files that hold no mesh', () => {
  test.each(['', ' \r\n', '\ufeff', utf16('\ufeff')])('%j is empty', async (data) => {
    for (const name of ['a.obj', 'a.stl', 'a.glb', undefined])
      expect(await refusal(data, { name })).toContain('is empty');
  });

  test.each([
    ['v 0 0 0\nv 1 0 0\nl 1 2\n'],
    ['# nothing yet\n'],
    ['mtllib a.mtl\no Cube\n'],
    ['solid a\nendsolid a\n'],
    [new Uint8Array(84)],
    ['OFF\n1 0 0\n0 0 0\n'],
    ['ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nend_header\n0\n'],
    ['{"asset":{"version":"2.0"}}'],
  ])('%j has no faces', async (data) => {
    expect(await refusal(data)).toContain('no faces');
  });

  test.each([
    ['version https://git-lfs.github.com/spec/v1\n', 'Git LFS'],
    ['<!DOCTYPE html><html>', 'web page'],
    [bytesOf('PK\x03\x04\x14\0\0\0'), 'archive'],
    [bytesOf('\x1f\x8b\x08\0'), 'archive'],
    ['Kaydara FBX Binary  \0', 'FBX'],
    ['Dear reader,', 'not OBJ, STL, PLY, OFF or glTF'],
  ])('%j is named for what it is', async (data, what) => {
    expect(await refusal(data)).toContain(what);
  });
});
