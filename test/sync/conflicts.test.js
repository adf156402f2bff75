import test from 'ava';
import { Refusal } from '../../dist/lib/index.js';
import { readHistory, setHistory } from '../support/history.js';
import { fence, lineOf, listing, marker } from '../support/markdown.js';
import { built, CART, edited, GUIDE, guideOf, NOTES, SECTIONS, STEPS, TOTAL, withFiles } from '../support/shop.js';

const [cart, notes, total] = STEPS;
const CONFLICT = /^<{7} guide\n[^]*?^>{7} repo \w{7}\n/m;
const untagged = (steps) => steps.map((step) => ({ ...step, tags: [] }));

async function diverged(t, guide, steps, original = GUIDE) {
  const desk = await built(t, original);
  desk.guide = guide;
  setHistory(desk, steps);
  return desk;
}

test('a conflict appears once, in the step where it starts, and its resolution reaches later listings', async (t) => {
  const desk = await diverged(t, GUIDE.replaceAll('A cart.', 'A trolley.'), edited('A cart.', 'A basket.'));
  const { ok, conflicts } = await desk.sync();
  t.false(ok);
  t.deepEqual(conflicts, [
    {
      message: 'step "Add a cart": cart.js is changed on both sides',
      place: { file: 'guide.md', line: lineOf(desk.guide, '<<<<<<<') },
    },
  ]);
  t.regex(desk.guide.match(CONFLICT)[0], /^<{7} guide\n\/\/ A trolley\.\n={7}\n\/\/ A basket\.\n>/);
  for (const command of ['build', 'check', 'sync']) await t.throwsAsync(desk[command](), { instanceOf: Refusal });

  desk.guide = desk.guide.replace(CONFLICT, '// A bag.\n');
  await t.throwsAsync(desk.build(), { instanceOf: Refusal, message: /resolution/ });
  t.true((await desk.sync()).ok);
  t.is(desk.guide, GUIDE.replaceAll('A cart.', 'A bag.'));
  await desk.build();
  await desk.assertAgree(t);
});

test('a conflict in a diff is drawn in the diff, and later context follows the resolution', async (t) => {
  const guide = (word) =>
    SECTIONS[0] +
    fence('diff title="cart.js"', `-  items.push(item);\n+  items.${word}(item);\n }\n`) +
    marker('Two') +
    fence('diff title="cart.js"', `   items.${word}(item);\n+  return item;\n`) +
    marker('Three');
  const steps = (word) => [
    cart,
    ...['', '\n  return item;'].map((more, i) => ({
      message: ['Two', 'Three'][i],
      files: { 'cart.js': CART.replace('push(item);', `${word}(item);${more}`) },
    })),
  ];
  const desk = await diverged(t, guide('put'), steps('append'), guide('unshift'));
  await desk.sync();
  t.regex(desk.guide.match(CONFLICT)[0], /guide\n\+ {2}items\.put\(item\);\n={7}\n\+ {2}items\.append\(item\);\n>/);
  desk.guide = desk.guide.replace(CONFLICT, '+  items.store(item);\n');
  await desk.sync();
  t.is(desk.guide, guide('store'));
});

for (const [prefer, word] of [
  ['guide', 'A trolley.'],
  ['repo', 'A basket.'],
]) {
  test(`--prefer ${prefer} also settles markers that are written already`, async (t) => {
    const desk = await diverged(t, GUIDE.replaceAll('A cart.', 'A trolley.'), edited('A cart.', 'A basket.'));
    await desk.sync();
    await desk.sync({ prefer });
    t.is(desk.guide, GUIDE.replaceAll('A cart.', word));
  });
}

test('a file added on both sides is a conflict', async (t) => {
  const desk = await diverged(
    t,
    GUIDE.replace(marker('Add a total'), listing('new.txt', 'ours\n') + marker('Add a total')),
    STEPS.with(2, withFiles(total, { 'new.txt': 'theirs\n' })),
  );
  t.regex((await desk.sync()).conflicts[0].message, /new\.txt is added on both sides/);
  t.regex(desk.guide, /guide\nours\n={7}\ntheirs\n>/);
});

const needsPreference = test.macro(async (t, guide, steps, complaint) => {
  for (const prefer of ['guide', 'repo']) {
    const desk = await diverged(t, guide, steps);
    const [before, guideShape] = [desk.snapshot('book'), desk.shape(await desk.buildAlone())];
    const refusal = await t.throwsAsync(desk.sync(), { instanceOf: Refusal });
    t.regex(refusal.related[0].message, complaint);
    t.deepEqual(desk.snapshot('book'), before);
    await desk.sync({ prefer });
    t.deepEqual(desk.shape(await desk.buildAlone()), prefer === 'guide' ? guideShape : desk.shape());
    t.deepEqual((await desk.sync()).written, []);
  }
});

const withoutNotes = withFiles(total, { 'notes.txt': undefined });
const withNotes = (content) => STEPS.map((step, i) => (i > 0 ? withFiles(step, { 'notes.txt': content }) : step));
test(
  'changed against deleted',
  needsPreference,
  GUIDE.replace('extra', 'free'),
  withNotes(undefined),
  /"Add notes": notes\.txt is changed in the guide and deleted in the repo/,
);
test(
  'changed against dropped',
  needsPreference,
  GUIDE.replace('extra', 'free'),
  [cart, withoutNotes],
  /"Add notes" is changed in the guide and dropped in the repo/,
);
test(
  'dropped against changed',
  needsPreference,
  guideOf(SECTIONS.toSpliced(1, 1)),
  edited('extra', 'free'),
  /"Add notes" is changed in the repo and dropped in the guide/,
);
test(
  'text against binary',
  needsPreference,
  GUIDE.replace('extra', 'free'),
  withNotes('\0\x01'),
  /notes\.txt is binary/,
);
test(
  'message against message',
  needsPreference,
  GUIDE.replace('"Add notes"', '"Note"'),
  STEPS.with(1, { ...notes, message: 'Explain' }),
  /message is changed on both sides/,
);
test(
  'order against order',
  needsPreference,
  guideOf([SECTIONS[1], SECTIONS[0], SECTIONS[2]]),
  [cart, withoutNotes, { ...total, message: notes.message }],
  /different order/,
);

const merges = test.macro(async (t, guide, steps, expected) => {
  const desk = await diverged(t, guide, steps);
  t.true((await desk.sync()).ok);
  await desk.build();
  t.deepEqual(readHistory(desk), untagged(expected));
});

const renamed = (steps) =>
  steps.map((step) => withFiles(step, { 'cart.js': undefined, 'basket.js': step.files['cart.js'] }));
const appended = withFiles(total, { 'terms.txt': 'No refunds.\n' }, 'Add terms');
const APPENDED = guideOf([...SECTIONS, listing('terms.txt', 'No refunds.\n') + marker('Add terms')]);
test(
  'an edit follows a rename',
  merges,
  GUIDE.replaceAll('A cart.', 'A bag.'),
  renamed(STEPS),
  renamed(edited('A cart.', 'A bag.')),
);
test(
  'an edit follows a new commit that renames',
  merges,
  GUIDE.replaceAll('A cart.', 'A bag.'),
  [...STEPS, { ...renamed(STEPS)[2], message: 'Move' }],
  edited('A cart.', 'A bag.', [...STEPS, { ...renamed(STEPS)[2], message: 'Move' }]),
);
test(
  'an edit survives a squash',
  merges,
  GUIDE.replace('extra', 'free'),
  [cart, total],
  edited('extra', 'free', [cart, total]),
);
test('the same step added on both sides is one', merges, APPENDED, [...STEPS, appended], [...STEPS, appended]);
test('a new subject and a new body merge', async (t) => {
  const guide = GUIDE.replace('"Add notes"', '"Add notes" -m "Because."');
  const desk = await diverged(
    t,
    guide.replace('Because.', 'Why not?'),
    STEPS.with(1, { ...notes, message: 'Explain\n\nBecause.' }),
    guide,
  );
  await desk.sync();
  t.is(desk.guide, GUIDE.replace('"Add notes"', '"Explain" -m "Why not?"'));
});

async function afterForcePush(t, commitsGuide) {
  const desk = await built(t);
  if (commitsGuide) desk.bash('git init -q && git add . && git commit -qm Guide', 'book');
  setHistory(desk, edited('cents', 'euros', withNotes(NOTES)));
  desk.bash('git clone -q --no-local repo fresh && rm -rf repo && mv fresh repo', '.');
  desk.guide = GUIDE.replace('Tax is extra.\n', 'Tax is extra.\nPostage too.\n');
  return desk;
}

test("in a fresh clone, the base comes from the guide's own history", async (t) => {
  const desk = await afterForcePush(t, true);
  t.true((await desk.sync()).ok);
  t.true(desk.guide.includes('Prices are in euros.\nTax is extra.\nPostage too.\n'));
});

test('with no base at hand, it is a conflict and no guess', async (t) => {
  const desk = await afterForcePush(t, false);
  t.regex((await desk.sync()).conflicts[0].message, /base is not at hand/);
});

test("two people's branches of the guide merge by git, and the lock has a way out", async (t) => {
  const desk = await built(t);
  desk.bash('git init -q && git add . && git commit -qm Guide && git branch other && cp -a ../repo ../theirs', 'book');
  desk.guide = GUIDE.replace('extra', 'free');
  await desk.build();
  desk.bash('git commit -qam Ours && git switch -q other', 'book');
  desk.guide = GUIDE.replace('sum, item) => sum', 'all, item) => all');
  await desk.build({ repo: '../theirs' });
  desk.bash('git commit -qam Theirs && git switch -q main && ! git merge other', 'book');
  await desk.sync();
  await desk.build();
  t.deepEqual(desk.files(), {
    'cart.js': CART + TOTAL.replace('sum, item) => sum', 'all, item) => all'),
    'notes.txt': NOTES.replace('extra', 'free'),
  });
});

test('a clone that has not pulled is not taken for an edit', async (t) => {
  const desk = await built(t);
  desk.bash('git clone -q repo stale', '.');
  desk.guide = APPENDED;
  await desk.build();
  await t.throwsAsync(desk.sync({ repo: '../stale' }), { instanceOf: Refusal, message: /earlier state/ });
  t.is(desk.guide, APPENDED);
});

const movedTo = (path) => STEPS.map((step) => withFiles(step, { 'cart.js': undefined, [path]: step.files['cart.js'] }));
test(
  'rename against rename',
  needsPreference,
  GUIDE.replaceAll('"cart.js"', '"bag.js"'),
  movedTo('basket.js'),
  /renamed on both sides/,
);
test(
  'a fix made on both sides is no empty step',
  merges,
  GUIDE.replace('extra', 'free'),
  [...STEPS, { ...edited('extra', 'free')[2], message: 'Typo' }],
  edited('extra', 'free'),
);

for (const [name, command] of Object.entries({
  'a heredoc': (text) => `cat > a <<'EOF'\nfirst\n${text}\nEOF`,
  echo: (text) => `echo "${text}" > a`,
})) {
  test(`a conflict in ${name} is drawn in the command`, async (t) => {
    const guide = (text) => fence('console', `$ ${command(text)}\n`) + marker('One');
    const desk = await diverged(
      t,
      guide('ours'),
      [{ message: 'One', files: { a: `${name === 'echo' ? '' : 'first\n'}theirs\n` } }],
      guide('base'),
    );
    t.false((await desk.sync()).ok);
    await desk.sync({ prefer: 'repo' });
    t.is(desk.guide, guide('theirs'));
  });
}

test('a resolution reaches a later excerpt once', async (t) => {
  const guide = (name) =>
    SECTIONS[0].replace('count()', name) +
    fence('js title="cart.js"', `// ...\nexport function ${name} {\n  return items.length;\n}\n${TOTAL}`) +
    marker(total.message);
  const desk = await diverged(
    t,
    guide('size()'),
    edited('count()', 'length()', [cart, withoutNotes]),
    guide('count()'),
  );
  await desk.sync();
  desk.guide = desk.guide.replace(CONFLICT, 'export function many() {\n');
  await desk.sync();
  t.is(desk.guide, guide('many()'));
});

test('nor is a commit on top of steps that someone else has rewritten since', async (t) => {
  const desk = await built(t);
  desk.bash('cp -a repo stale && cd stale && git commit -q --allow-empty -m Mine', '.');
  desk.guide = GUIDE.replace('extra', 'free');
  await desk.build();
  await desk.sync({ repo: '../stale' });
  t.regex(desk.guide, /Tax is free[^]*Mine/);
});
