// Includes in a complete guide: the included file is the block's text.
import fs from 'node:fs';
import test from 'ava';
import * as api from '../../../dist/lib/index.js';
import { Desk } from '../../support/desk.js';
import { exported } from '../../support/preview.js';

const TEA = 'fill(kettle)\n// ANCHOR: heat\nheat(water)\n// ANCHOR_END: heat\npour(cup)\n';
const fence = (info, ...lines) => ['```' + info, ...lines, '```', ''].join('\n');
const named = (rest = '', flags = '') => fence(`js title="tea.js"${flags}`, `{{#include code/tea.js${rest}}}`);
const step = (title, block) => `## ${title}\n\n${block}\n<!-- GIT: git add -A && git commit -m "${title}" -->\n\n`;

function deskWith(t, guide, name) {
  const desk = new Desk(t, name);
  desk.write('book/code/tea.js', TEA);
  desk.guide = guide;
  return desk;
}

async function built(t, guide, name) {
  const desk = deskWith(t, guide, name);
  desk.built = await desk.build();
  return desk;
}

function amend(desk, text) {
  desk.write('repo/tea.js', text);
  desk.bash('git commit -qa --amend --no-edit');
}

const SPELLINGS = {
  'an anchor': [named(':heat'), 'tea.js'],
  'two ranges around an elision': [
    fence('js title="tea.js"', '{{#include code/tea.js:1}}', '// ...', '{{#include code/tea.js:5}}'),
    'tea.js',
  ],
  'a snippet': [fence('js title="tea.js"', '--8<-- "code/tea.js"'), 'tea.js'],
  'a sentence': [`Create \`src/tea.js\`:\n\n${fence('js', '{{#include code/tea.js}}')}`, 'src/tea.js'],
  'an empty fence': [fence('js file=./code/tea.js#L1-L2'), 'code/tea.js'],
  'an empty fence with a title': [fence('js title="tea.js" file=./code/tea.js'), 'tea.js'],
  VitePress: ['Look:\n<<< @/code/tea.js{2} [tea.js]\n', 'tea.js'],
  'VitePress, with no name': ['<<< ./code/tea.js\n', 'code/tea.js'],
  MyST: [fence('{literalinclude} code/tea.js', ':caption: tea.js', ':lines: 1'), 'tea.js'],
  Sphinx: ['.. literalinclude:: /code/tea.js\n   :caption: tea.js\n', 'tea.js', 'guide.rst', 'Brew\n====\n\n'],
  AsciiDoc: ['.tea.js\n----\ninclude::code/tea.js[lines=1]\n----\n', 'tea.js', 'guide.adoc', '== Brew\n\n'],
  Textile: ['<js filename="tea.js">\n{{#include code/tea.js}}\n</js>\n', 'tea.js', 'guide.textile', 'h2. Brew\n\n'],
};

for (const [name, [block, path, page, heading = '## Brew\n\n']] of Object.entries(SPELLINGS)) {
  test(`${name} builds the whole file, and sync updates it`, async (t) => {
    const desk = await built(t, heading + block, page);
    t.deepEqual(desk.files(), { [path]: TEA });
    t.deepEqual(desk.built.warnings, []);
    desk.bash(`echo 'sip(cup)' >> ${path} && git commit -qa --amend --no-edit`);
    await desk.sync();
    t.is(desk.guide, heading + block);
    t.is(desk.read('book/code/tea.js'), `${TEA}sip(cup)\n`);
    await desk.assertAgree(t);
  });
}

test('sync renumbers the includes of a file that it updates, and undo takes both back', async (t) => {
  const desk = await built(t, step('Brew', named(':5')));
  amend(desk, `wash(pot)\n${TEA}`);
  await desk.sync();
  t.is(desk.guide, step('Brew', named(':6')));
  t.false(desk.exists('book/guide.md.assets'));
  await desk.sync({ undo: true });
  t.deepEqual([desk.guide, desk.read('book/code/tea.js')], [step('Brew', named(':5')), TEA]);
});

test('an edit of the included file is merged with the repo', async (t) => {
  const desk = await built(t, step('Brew', named()));
  desk.write('book/code/tea.js', TEA.replace('cup', 'mug'));
  amend(desk, TEA.replace('kettle', 'pan'));
  await desk.sync();
  await desk.build();
  t.deepEqual(desk.files(), { 'tea.js': TEA.replace('cup', 'mug').replace('kettle', 'pan') });
  await desk.assertAgree(t);
});

test('a new commit becomes a section, and the include stays', async (t) => {
  const guide = '## Brew\n\n<<< ./code/tea.js\n';
  const desk = await built(t, guide);
  desk.bash('echo "sip(cup)" >> code/tea.js && git commit -qam Sip');
  await desk.sync();
  t.true(desk.guide.startsWith(guide));
  t.is(desk.read('book/code/tea.js'), TEA);
  await desk.assertAgree(t);
});

const other = fence('js title="b.js"', 'b()');
const REFUSALS = {
  'a conflict': [step('Brew', named()), /changed the same lines/, TEA.replace('cup', 'mug')],
  'an anchor that is lost': [step('Brew', named(':heat')), /anchor "heat" is not in/],
  'a file that two steps include': [step('Brew', named()) + step('More', named() + other), /different texts/],
  'an appended file': [
    step('Start', fence('js title="tea.js"', 'a()')) + step('Brew', named('', ' append')),
    /comes from/,
  ],
};

for (const [name, [guide, message, edited]] of Object.entries(REFUSALS)) {
  test(`sync refuses and writes nothing: ${name}`, async (t) => {
    const desk = await built(t, guide);
    if (edited) desk.write('book/code/tea.js', edited);
    amend(desk, desk.read('repo/tea.js').replace('cup', 'bowl').replaceAll(': heat', ': warm'));
    const before = desk.snapshot('book');
    await t.throwsAsync(desk.sync(), { message });
    t.deepEqual(desk.snapshot('book'), before);
  });
}

test('an empty fence with a plain path is an empty file, whatever lies beside the guide', async (t) => {
  const desk = await built(t, step('Brew', fence('js file="code/tea.js"')));
  t.deepEqual(desk.files(), { 'code/tea.js': '' });
  t.regex(desk.built.warnings[0].hint, /file=\.\/code\/tea\.js/);
});

test('a range after the name of a block with text quotes that file', async (t) => {
  const desk = await built(t, step('Brew', fence('js file=a.js', 'a()', 'b()') + fence('js file=./a.js#L2', 'b()')));
  t.deepEqual(desk.files(), { 'a.js': 'a()\nb()\n' });
});

test('files whose names or lines look like includes make a round trip', async (t) => {
  const desk = new Desk(t);
  const lines = Array.from({ length: 20 }, (_, i) => `line ${i}\n`).join('');
  const files = {
    'a#L2': '',
    'b.md': `${lines}{{#include a}}\nend\n`,
    'c.md': "--8<-- 'a'\n",
    'd.md': '--8<--\na\n--8<--\n',
    'e.md': '<<< @/a.js\n',
  };
  for (const [path, text] of Object.entries(files)) desk.write(`repo/${path}`, text);
  desk.bash('git init -q && git add -A && git commit -qm "<<< ./one.js" && echo more >> b.md && git commit -qam Two');
  await desk.sync();
  await desk.assertAgree(t);
});

test('scissors outside a fence are prose, and an include that names no file is reported', async (t) => {
  const desk = await built(t, step('Brew', `--8<-- "gone.md"\n\n${other}${fence('text', '{{#include code/tea.js}}')}`));
  t.deepEqual(desk.files(), { 'b.js': 'b()\n' });
  t.like(desk.built.warnings, [{ place: { line: 9 } }]);
});

test('a section that only shows another part of a built file is reported', async (t) => {
  const desk = await built(t, `## Fill\n\n${named(':1')}\n## Pour\n\n${named(':5')}`);
  t.like(desk.built.warnings, [{ place: { line: 9 } }]);
});

const FAULTS = {
  'a missing file': ['code/gone.js', /is missing/],
  'a file outside': ['../elsewhere.txt', /outside the guide's project/],
  'a symlink that leads outside': ['code/link.txt', /outside the guide's project/],
  "git's own folder": ['.git/config', /outside the guide's project/],
  'a URL': ['https://example.invalid/a.js', /is a URL/],
};

for (const [name, [path, message]] of Object.entries(FAULTS)) {
  test(`build stops at the line that includes ${name}`, async (t) => {
    const desk = deskWith(t, step('Brew', fence('js title="a.js"', `{{#include ${path}}}`)));
    desk.write('elsewhere.txt', 'text\n');
    desk.bash('git init -q', 'book');
    fs.symlinkSync('../../elsewhere.txt', desk.path('book/code/link.txt'));
    t.like(await t.throwsAsync(desk.build(), { message }), { exitCode: 2, place: { line: 4 } });
    t.false(desk.exists('repo'));
  });
}

test('included commands that commit stop the build', async (t) => {
  const desk = deskWith(t, `${other}${fence('sh', '{{#include code/run.sh}}')}`);
  desk.write('book/code/run.sh', 'git add -A\ngit commit -m One\n');
  await t.throwsAsync(desk.build(), { message: /make a commit/ });
});

test('the preview shows what readers see of an included file', async (t) => {
  const desk = await built(t, step('Brew', `${named()}\n<<< ./code/shown.js\n`));
  desk.write('book/code/shown.js', 'onlyShown\n');
  const html = JSON.stringify((await exported(desk)).steps);
  t.regex(html, /onlyShown/);
  t.notRegex(html, /#include/);
});

test('watch builds when an included file is saved', async (t) => {
  const desk = deskWith(t, step('Brew', named()));
  let onBuilt;
  const next = () => new Promise((resolve) => (onBuilt = resolve));
  const first = next();
  const running = await api.watch(desk.options({ onEvent: ({ event }) => event === 'built' && onBuilt() }));
  await first;
  const second = next();
  desk.write('book/code/tea.js', 'saved()\n');
  await second;
  await running.close();
  t.deepEqual(desk.files(), { 'tea.js': 'saved()\n' });
});
