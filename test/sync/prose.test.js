// Prose stays with its code when steps are squashed, split, moved or added.
import test from 'ava';
import { Refusal } from '../../dist/lib/index.js';
import { becomes } from '../support/becomes.js';
import { Desk } from '../support/desk.js';
import { setHistory } from '../support/history.js';
import { fence, listing, marker } from '../support/markdown.js';

const code = (name) => `${name}${name}${name}();\n`;
const block = (name) => listing(`${name}.js`, code(name));
const told = (name) => `Write ${name}:\n\n${block(name)}`;
const section = (name, body = told(name), message = name) => `## ${name}\n\n${body}${marker(message)}`;
const END = '## End\n';
/** Each word is a commit, named by its first letter, that adds a file for each letter. */
const history = (words) =>
  words.split(' ').map((word, i, all) => ({
    message: word[0],
    files: Object.fromEntries([...all.slice(0, i + 1).join('')].map((name) => [`${name}.js`, code(name)])),
  }));
const sections = (names) => [...names].map((name) => section(name)).join('') + END;

test(
  'a squash into a far step takes the section along',
  becomes,
  history('ac b'),
  `## a\n\n${told('a')}${section('c', told('c'), 'a')}${sections('b')}`,
  ['squashed'],
  sections('abc'),
);
test(
  'so does a squash into a later step',
  becomes,
  history('b ca'),
  `${section('b')}## a\n\n${told('a')}${sections('c')}`,
  ['squashed'],
  sections('abc'),
);
const more = `Add more:\n\n${fence('js title="a.js" append', 'more();\n')}`;
test(
  'a far squash of one file keeps both blocks',
  becomes,
  history('a b').map((step) => ({ ...step, files: { ...step.files, 'a.js': `${code('a')}more();\n` } })),
  `## a\n\n${told('a')}${section('c', more, 'a')}${sections('b')}`,
  ['squashed'],
  section('a') + section('b') + section('c', more) + END,
);
test(
  'a split in the other order moves the later block up',
  becomes,
  history('b a'),
  sections('ba'),
  ['added', 'updated'],
  section('a', told('a') + told('b')) + END,
);
test(
  'or the earlier block down',
  becomes,
  history('b a'),
  sections('ba'),
  ['updated', 'added'],
  section('b', told('a') + told('b')) + END,
);
test(
  'a file that goes to another commit takes its lead-in',
  becomes,
  history('a b cx'),
  section('a') + section('b') + section('c', told('x') + told('c')) + END,
  ['updated', 'updated'],
  section('a', told('a') + told('x')) + sections('bc'),
);

const remarked = (names, end) =>
  `## Helpers\n\nSome helpers.\n\n${[...names].map((name) => `${told(name)}${marker(name)}Mind ${code(name)}\n`).join('')}${end}`;
test(
  'under one heading, remarks move and the introduction stays',
  becomes,
  history('b c a'),
  remarked('bca', END),
  ['moved'],
  remarked('abc', END),
);
test(
  'the last remark of a page moves too',
  becomes,
  history('c a b'),
  remarked('cab', 'Bye.\n'),
  ['moved'],
  remarked('abc', 'Bye.\n'),
);
test(
  'a new step under a shared heading gets none of its own',
  becomes,
  history('a x b'),
  remarked('ab', END).replace('Write b', `x\n\n${block('x')}${marker('x')}Write b`),
  ['added'],
  remarked('ab', END),
);

const item = (name, i, text = `Write ${name}:`, body = block(name)) =>
  `${i + 1}. ${text}\n\n${(body + marker(name)).replace(/^(?=.)/gm, ' '.repeat(`${i + 1}. `.length))}`;
const list = (names) =>
  `Do this:\n\n${[...names].map((name, i) => item(name, i, 'xy'.includes(name) ? name : undefined)).join('')}Done.\n`;
for (const [before, after, kinds] of [
  ['ab', 'axb', ['added']],
  ['ab', 'xab', ['added']],
  ['ab', 'abxy', ['added', 'added']],
  ['abc', 'cab', ['moved']],
  ['abcdefghi', 'axbcdefghi', ['added']],
])
  test(
    `the list ${before} counts from 1 as ${after}`,
    becomes,
    history([...after].join(' ')),
    list(after),
    kinds,
    list(before),
  );
test(
  'an item that is split in the other order becomes two',
  becomes,
  history('b a c'),
  list('bac'),
  ['updated', 'added'],
  `Do this:\n\n${item('b', 0, 'Write a:', block('a') + told('b'))}${item('c', 1)}Done.\n`,
);
test(
  'what follows a list stays behind it',
  becomes,
  history('c a b'),
  `${list('cab')}\n${END}`,
  ['moved'],
  `${list('abc')}\n${END}`,
);
const flush = (names) =>
  [...names].map((name, i) => `${i + 1}. ${name}\n\n${block(name)}${marker(name)}`).join('') + END;
test(
  'a list with its blocks at the margin is kept too',
  becomes,
  history('b x a'),
  flush('bxa'),
  ['added', 'moved'],
  flush('ab'),
);

const SAVE = 'function save() {\n  write();\n}\n';
const recalling = (path) => `Recall:\n\n${fence(`js title="${path}" show`, SAVE)}`;
async function withQuotation(t, files) {
  const desk = new Desk(t);
  desk.guide = section('a', listing('a.js', code('a') + SAVE)) + section('b', recalling('a.js') + told('b'));
  await desk.build();
  setHistory(
    desk,
    history('a b').map((step) => ({ ...step, files: { ...step.files, ...files } })),
  );
  return [desk, await desk.sync()];
}
test('a show block follows its code to another file', async (t) => {
  const [desk] = await withQuotation(t, { 'save.js': `// Saves.\n${SAVE}` });
  t.true(desk.guide.includes(recalling('save.js')), desk.guide);
  await desk.assertAgree(t);
});
test('a show block whose code is gone is reported', async (t) => {
  const [, { warnings }] = await withQuotation(t, {});
  t.regex(warnings[0].message, /show block was removed/);
});

function apart(t, guide, steps) {
  const desk = new Desk(t);
  desk.guide = guide;
  setHistory(desk, steps);
  return desk;
}
test('a first sync corrects titles, and pastes no copy', async (t) => {
  const desk = apart(t, `## Tea\n\n${listing('save.js', SAVE)}${marker('Tea')}`, [
    { message: 'Save', files: { 'src/save.js': SAVE } },
  ]);
  await t.throwsAsync(desk.sync(), { instanceOf: Refusal });
  await desk.sync({ prefer: 'repo' });
  t.is(desk.guide, `## Tea\n\n${listing('src/save.js', SAVE)}${marker('Save')}`);
});
test('a first sync does not repeat a block that names no file', async (t) => {
  const [first] = history('a');
  const desk = apart(t, `${section('a')}## Save\n\n${fence('js', SAVE)}`, [
    first,
    { message: 'Save', files: { ...first.files, 'save.js': SAVE } },
  ]);
  t.regex((await t.throwsAsync(desk.sync(), { instanceOf: Refusal })).message, /second copy/);
  desk.guide = desk.guide.replace('```js\n', '```js file=save.js\n');
  await desk.sync();
  t.is(desk.guide.split('write();').length, 2);
  await desk.assertAgree(t);
});
