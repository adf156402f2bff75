// Every row of the table gets the same tests.
import test from 'ava';
import { formatOf, FORMATS } from '../../dist/lib/formats/index.js';
import { openGuideFile } from '../../dist/lib/guide/guide-file.js';
import { readGuide } from '../../dist/lib/guide/read.js';
import { Desk } from '../support/desk.js';
import { listing, marker } from '../support/markdown.js';

const BODIES = [
  ['plain'],
  [],
  ['', '  indented', '\ttab  ', ''],
  ['```', '````', '~~~'],
  ['</text>', '</plain>'],
  ['<b>&amp; é'],
  ['----', '....', '====', '////'],
  [':caption: b.txt', '.. note::'],
];

for (const format of FORMATS) {
  const { name, writer, templateEnding } = format;
  const path = `guide.${templateEnding}`;
  const read = (lines) => readGuide([openGuideFile(`/${path}`, path, Buffer.from(`${lines.join('\n')}\n`))]).elements;

  test(`${name} claims its own ending`, (t) => t.is(formatOf(path), format));

  test(`${name} reads the blocks that it writes`, (t) => {
    for (const lines of BODIES)
      t.like(read(writer.block('text', ' file="a b.txt" whole', lines, '```')), [
        { kind: 'file', path: 'a b.txt', lines },
      ]);
  });

  test(`${name} reads the headings and markers that it writes`, (t) => {
    const command = 'git commit -m "One"';
    t.like(
      read([
        ...writer.heading(1, 'Title', false),
        '',
        ...writer.heading(2, 'Say hello', false),
        '',
        writer.marker.join(command),
      ]),
      [
        { kind: 'heading', level: 1, text: 'Title' },
        { kind: 'heading', level: 2, text: 'Say hello' },
        { kind: 'command', isMarker: true, text: command },
      ],
    );
  });

  test(`${name} writes prose that is read and shown as nothing else`, async (t) => {
    for (const text of [
      '# Title',
      'h1. Title',
      '```js',
      '<js file="a">',
      'GIT: git commit -m x',
      '<!-- repo-builder: skip -->',
      '== Title',
      '----',
      '// repo-builder: skip',
      '.. repo-builder: skip',
      '.. code-block:: js',
    ])
      t.deepEqual(read([writer.line(text, '', false)]), [], text);
    t.notRegex(await (await format.loadHtml()).render(writer.inline('*a* _b_ <i>c</i>')), /<(em|strong|i)>/);
  });
}

for (const ending of ['org', 'html'])
  test(`a .${ending} guide is refused, and nothing is written`, async (t) => {
    const desk = new Desk(t);
    desk.guide = listing('a', 'a\n') + marker('One');
    await desk.build();
    desk.write(`book/old.${ending}`, desk.guide);
    const before = desk.snapshot();
    for (const [command, guide, repo] of [
      ['build', 'old', 'other'],
      ['sync', 'old', 'repo'],
      ['sync', 'new', 'repo'],
    ]) {
      const { status, stderr } = desk.cli([command, `${guide}.${ending}`, '--repo', `../${repo}`]);
      t.true(stderr.includes(`a guide cannot be a .${ending} file`), `${command}: ${stderr}`);
      t.is(status, 2);
    }
    t.deepEqual(desk.snapshot(), before);
  });

test('init writes nothing for a guide that it refuses', (t) => {
  const desk = new Desk(t);
  t.is(desk.cli(['init', 'guide.org', '--repo', '../repo']).status, 2);
  t.deepEqual(desk.snapshot(), []);
});

for (const { name, templateEnding, namingExample } of FORMATS)
  test(`a ${name} guide with no steps is shown its own spelling`, async (t) => {
    const desk = new Desk(t, `guide.${templateEnding}`);
    desk.guide = 'Only prose.\n';
    t.true((await t.throwsAsync(desk.build())).hint.includes(namingExample));
  });
