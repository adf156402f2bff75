// A guide or config gives the same history however an editor saved it.
import test from 'ava';
import { bytesOf } from '../../dist/lib/guide/guide-file.js';
import { Desk } from '../support/desk.js';
import { listing, marker, session } from '../support/markdown.js';
import { open } from '../support/reading.js';

const GUIDE = `# Café\n\n${listing('a.txt', 'café\n')}${marker('Open the café')}`;
const CONFIGS = {
  JSON: '{\n  "repo": "../café",\n  "branch": "steps"\n}\n',
  YAML: '# The café\nrepo: "../café"\nbranch: steps\n',
};
const utf16 = (text) => Buffer.from(text, 'utf16le');
const outsideCode = (text, change) => text.replace(/^(?!```|café).+/gm, change);
const SAVED = {
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'mixed line ends': (text) => text.replace('\n', '\r\n'),
  'no final newline': (text) => text.trimEnd(),
  'blank lines around it': (text) => `\n\n${text}\n\n`,
  'trailing spaces': (text) => outsideCode(text, '$&  '),
  'a byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16': (text) => utf16(`\uFEFF${text}`),
  'big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 with no mark': utf16,
  'curly quotes': (text) => text.replace(/"(.*?)"/g, '“$1”'),
  'no-break spaces': (text) => text.replaceAll(': ', ':\u00A0'),
};

for (const [name, save] of Object.entries(SAVED)) {
  test(`a guide and its config saved with ${name}`, async (t) => {
    t.deepEqual(bytesOf(open(save(GUIDE))), Buffer.from(save(GUIDE)));
    for (const config of Object.values(CONFIGS)) {
      const desk = new Desk(t);
      desk.guide = save(GUIDE);
      desk.write('book/.repo-builderrc', save(config));
      await desk.build({ repo: undefined });
      t.is(desk.bash('git log --format=%s steps && git show steps:a.txt', 'café'), 'Open the café\ncafé\n');
    }
  });
}

test('a legacy code page is refused by name, at its line', (t) => {
  const { place } = t.throws(() => open(Buffer.from(`\n${GUIDE}`, 'latin1')), { message: /Windows-1252/ });
  t.is(place.line, 2);
});

for (const [name, config] of Object.entries({
  'tabs for indentation': 'commands:\n\tnpm: skip\n',
  'a key with no value': 'exclude:\ncommands: { npm: skip }\n',
  'a rule in capitals, and a number in quotes': '{ "commands": { "npm": " Skip" }, "timeout": "30" }',
  'comments and a trailing comma': '// Ours\n{\n\t"commands": { "npm": "skip" },\n}',
})) {
  test(`a config with ${name}`, async (t) => {
    const desk = new Desk(t);
    desk.guide = session('npm install') + GUIDE;
    desk.write('book/.repo-builderrc', config);
    await desk.build();
    t.deepEqual(desk.messages(), ['Open the café']);
  });
}
