// What each git operation does to a guide, byte for byte.
import test from 'ava';
import { becomes } from '../support/becomes.js';
import { setHistory } from '../support/history.js';
import { fence, listing, marker, session } from '../support/markdown.js';
import { built, CART, edited, GUIDE, guideOf, NOTES, SECTIONS, STEPS, TOTAL, withFiles } from '../support/shop.js';

const [cart, notes, total] = STEPS;
const TERMS = { 'terms.txt': 'No refunds.\n' };
const TERMS_BLOCK = fence('text title="terms.txt"', 'No refunds.\n');
const TERMS_SECTION = `## Add terms\n\n${TERMS_BLOCK}${marker('Add terms')}`;

test('amend', becomes, edited('A cart.', 'A basket.'), GUIDE.replaceAll('A cart.', 'A basket.'), [
  'updated',
  'updated',
]);
test(
  'reword',
  becomes,
  STEPS.with(1, { ...notes, message: `It's "new"` }),
  GUIDE.replace('"Add notes"', `'It'\\''s "new"'`),
  ['reworded'],
);
test('append', becomes, [...STEPS, withFiles(total, TERMS, 'Add terms')], guideOf([...SECTIONS, TERMS_SECTION]), [
  'added',
]);
test(
  'insert first',
  becomes,
  [{ message: 'Add terms', files: TERMS }, ...STEPS.map((step) => withFiles(step, TERMS))],
  guideOf([TERMS_SECTION, ...SECTIONS]),
  ['added'],
);
test(
  'add a file',
  becomes,
  STEPS.with(2, withFiles(total, TERMS)),
  GUIDE.replace(marker('Add a total'), TERMS_BLOCK + marker('Add a total')),
  ['updated'],
);
test(
  'drop',
  becomes,
  [cart, withFiles(total, { 'notes.txt': undefined })],
  guideOf(SECTIONS.with(1, '## Notes\n\n* A __note__ helps.\n\n')),
  ['dropped'],
);
test(
  'move',
  becomes,
  [{ ...notes, files: { 'notes.txt': NOTES } }, { ...notes, message: cart.message }, total],
  guideOf([SECTIONS[1], SECTIONS[0], SECTIONS[2]]),
  ['moved'],
);
test(
  'squash',
  becomes,
  [{ ...total, message: 'Add a cart' }],
  GUIDE.replace(marker('Add a cart'), '').replace(marker('Add notes'), '').replace('"Add a total"', '"Add a cart"'),
  ['squashed'],
);
test(
  'tag',
  becomes,
  STEPS.with(0, { ...cart, tags: ['v1'] }),
  GUIDE.replace('"Add a cart"', '"Add a cart" && git tag v1'),
  ['updated'],
);
test(
  'move a tag',
  becomes,
  STEPS.with(1, { ...notes, tags: ['v1'] }),
  GUIDE.replace('"Add notes"', '"Add notes" && git tag v1'),
  ['updated', 'updated'],
  GUIDE.replace('"Add a cart"', '"Add a cart" && git tag v1'),
);
test(
  'rename everywhere',
  becomes,
  STEPS.map((step) => withFiles(step, { 'cart.js': undefined, 'src/basket.js': step.files['cart.js'] })),
  GUIDE.replaceAll('"cart.js"', '"src/basket.js"'),
  ['updated', 'updated'],
);
test(
  'rename, delete and make executable in a new commit',
  becomes,
  [...STEPS, { message: 'Tidy', files: { 'lib/cart.js': { mode: '100755', content: CART + TOTAL } } }],
  guideOf([
    ...SECTIONS,
    `## Tidy\n\n${session('mkdir -p lib', 'mv cart.js lib/cart.js', 'rm notes.txt', 'chmod +x lib/cart.js')}${marker('Tidy')}`,
  ]),
  ['added'],
);
test(
  'split between two blocks',
  becomes,
  [cart, notes],
  `${listing('cart.js', CART)}${marker('Add a cart')}Then:\n\n${listing('notes.txt', NOTES)}${marker('Add notes')}`,
  ['marked', 'reworded'],
  `${listing('cart.js', CART)}Then:\n\n${listing('notes.txt', NOTES)}${marker('Add both')}`,
);
test(
  'a commit for a block that has no marker yet',
  becomes,
  [...STEPS, withFiles(total, TERMS, 'Add terms')],
  `${GUIDE}\n${TERMS_BLOCK}${marker('Add terms').trim()}\n`,
  ['marked'],
  `${GUIDE}\n${TERMS_BLOCK.trim()}\n`,
);
test(
  'repeated messages pair by content',
  becomes,
  [cart, withFiles(total, { 'notes.txt': undefined })].map((step) => ({ ...step, message: 'More' })),
  guideOf(SECTIONS.with(1, '## Notes\n\n* A __note__ helps.\n\n')).replace(/"Add .*"/g, '"More"'),
  ['dropped'],
  GUIDE.replace(/"Add .*"/g, '"More"'),
);
test(
  'steps in one shell block are moved, and a new file splits the block',
  becomes,
  [
    { message: 'B', files: { b: '', ...TERMS } },
    { message: 'A', files: { a: '', b: '', ...TERMS } },
  ],
  `${session('touch b')}**\`terms.txt\`**\n\n${listing('terms.txt', 'No refunds.\n')}${session('git add .', 'git commit -m B')}${session('touch a', 'git add .', 'git commit -m A')}`,
  ['updated', 'moved'],
  session('touch a', 'git add .', 'git commit -m A', 'touch b', 'git add .', 'git commit -m B'),
);
test(
  'a command that the commit no longer does is taken out',
  becomes,
  [cart, notes],
  listing('cart.js', CART) +
    marker('Add a cart') +
    session('mkdir docs') +
    listing('notes.txt', NOTES) +
    marker('Add notes'),
  ['updated'],
  listing('cart.js', CART) +
    marker('Add a cart') +
    session('mkdir docs', 'rm cart.js') +
    listing('notes.txt', NOTES) +
    marker('Add notes'),
);
test(
  'a commit that misses a new file gets its staging',
  becomes,
  [cart, withFiles(cart, { 'cart.js': CART + TOTAL, ...TERMS }, 'More')],
  `${SECTIONS[0]}${fence('js title="cart.js" append', TOTAL)}${TERMS_BLOCK}GIT: git add -A && git commit -am More\n`,
  ['updated'],
  `${SECTIONS[0]}${fence('js title="cart.js" append', TOTAL)}GIT: git commit -am More\n`,
);

const leftOut = (text) =>
  `${listing('cart.js', CART)}${listing('notes.txt', text)}GIT: git add cart.js && git commit -m "Add a cart"\n\n${marker('Add notes')}`;
test(
  'a block follows the later commit that takes its file',
  becomes,
  edited('extra', 'included', [cart, notes]),
  leftOut(NOTES.replace('extra', 'included')),
  ['updated'],
  leftOut(NOTES),
);

const inList = (text) =>
  `1. Write:\n\n   ~~~js title="a.js" {${text.split('\n').length - 1}}\n${text.replace(/^(?=.)/gm, '   ')}   ~~~\n\n   ${marker('One')}`;
test(
  'a list keeps its indentation, and a highlight its line',
  becomes,
  [{ message: 'One', files: { 'a.js': 'first;\n\tsecond;\n\nlast;\n' } }],
  inList('first;\n\tsecond;\n\nlast;\n'),
  ['updated'],
  inList('last;\n'),
);

test(
  'a fence grows around a fence',
  becomes,
  [{ message: 'One', files: { 'a.md': '```\nx' } }],
  fence('text file="a.md" no-final-newline', '```\nx\n', '````') + marker('One'),
  ['updated'],
  listing('a.md', 'x\n') + marker('One'),
);

const byHeadings = (sections) => guideOf(sections).replace(/^GIT: .*\n\n/gm, '');
const HEADED = STEPS.map((step, i) => ({ ...step, message: ['The cart', 'Notes', 'The total'][i] }));
test(
  'a guide without markers stays without',
  becomes,
  [...HEADED, withFiles(total, TERMS, 'Add terms')],
  byHeadings([...SECTIONS, TERMS_SECTION]),
  ['added'],
  byHeadings(SECTIONS),
);
test(
  'a guide without markers gets them when a message is no heading',
  becomes,
  HEADED.with(1, notes),
  GUIDE.replace('Add a cart', 'The cart')
    .replace('Add a total', 'The total')
    .replace(/^GIT: (.*)/gm, '<!-- GIT: $1 -->'),
  ['marked', 'marked', 'marked'],
  byHeadings(SECTIONS),
);

test('a section moves from one file of a guide to another', async (t) => {
  const desk = await built(t);
  const chapters = { guide: ['one.md', 'two.md'], repo: '../chapters' };
  desk.write('book/one.md', `# One\n\n${SECTIONS[0]}`);
  desk.write('book/two.md', `# Two\n\n${SECTIONS[1]}${SECTIONS[2]}`);
  await desk.build(chapters);
  setHistory(
    desk,
    [cart, withFiles(total, { 'notes.txt': undefined }), { ...total, message: notes.message }],
    'chapters',
  );
  await desk.sync(chapters);
  t.deepEqual(
    [desk.read('book/one.md'), desk.read('book/two.md')],
    [`# One\n\n${SECTIONS[0]}`, `# Two\n\n${SECTIONS[2]}${SECTIONS[1]}`],
  );
  setHistory(
    desk,
    [{ ...notes, files: { 'notes.txt': NOTES } }, { ...notes, message: cart.message }, total],
    'chapters',
  );
  await desk.sync(chapters);
  t.deepEqual(
    [desk.read('book/one.md'), desk.read('book/two.md')],
    [`# One\n\n${SECTIONS[1]}${SECTIONS[0]}`, `# Two\n\n${SECTIONS[2]}`],
  );
  t.true((await desk.check(chapters)).ok);
});

test('a generator stays, and what the commit has beyond its output follows it', async (t) => {
  const desk = await built(t);
  const generator = session(`sh -c 'echo ran >> ${desk.path('runs')}; echo made > made.txt'`);
  const more = { guide: 'made.md', repo: '../made', allow: ['sh'] };
  desk.write('book/made.md', generator + marker('Generate'));
  await desk.build(more);
  setHistory(desk, [{ message: 'Generate', files: { 'made.txt': 'made\nand edited\n' } }], 'made');
  await desk.sync(more);
  t.is(
    desk.read('book/made.md'),
    `${generator}**\`made.txt\`**\n\n${listing('made.txt', 'made\nand edited\n')}${marker('Generate')}`,
  );
  t.is(desk.read('runs'), 'ran\n');
  t.true((await desk.check(more)).ok);
});

test('a stale quotation is refreshed', async (t) => {
  const quoting = (text) =>
    SECTIONS[0] + fence('js title="cart.js" show', `export function count() {\n  return ${text};\n}\n`) + SECTIONS[1];
  const desk = await built(t, quoting('items.length'));
  setHistory(desk, edited('items.length', 'items.size', [cart, notes]));
  await desk.sync();
  t.is(desk.guide, quoting('items.size').replace('items.length', 'items.size'));
  desk.guide = desk.guide.replace('items.size', 'items.total');
  t.regex((await t.throwsAsync(desk.build())).message, /no longer shows/);
  await desk.sync();
  t.is(desk.guide, quoting('items.total').replace('items.length', 'items.total'));
});

test('a tag that a rebase left behind stays in the guide, and build moves it', async (t) => {
  const guide = GUIDE.replace('"Add a total"', '"Add a total" && git tag v1');
  const desk = await built(t, guide);
  desk.bash('git commit -q --amend -m "Sum up"');
  await desk.sync();
  t.is(desk.guide, guide.replace('Add a total', 'Sum up'));
  t.regex((await desk.check()).warnings[0].message, /v1/);
  await desk.build();
  t.is(desk.bash('git describe --tags'), 'v1\n');
});

test('a dry run gives the diff and writes nothing; uncommitted edits are named', async (t) => {
  const desk = await built(t);
  setHistory(desk, edited('extra', 'included'));
  desk.write('repo/cart.js', 'half done\n');
  const before = desk.snapshot();
  const { diff, warnings } = await desk.sync({ dryRun: true });
  t.regex(diff, /^--- guide\.md\n[^]*\n-Tax is extra\.\n\+Tax is included\.\n/);
  t.regex(warnings[0].message, /uncommitted.*cart\.js/);
  t.deepEqual(desk.snapshot(), before);
});
