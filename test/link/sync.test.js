import test from 'ava';
import { Refusal } from '../../dist/lib/index.js';
import {
  CART,
  GUIDE,
  IMPORT,
  js,
  LinkedDesk,
  linksOf,
  page,
  prefixed,
  RECEIPT,
  restyled,
  SHOP_LINKS,
  swap,
  TAX,
  TOTAL,
} from '../support/linked.js';
import { fence, lineOf } from '../support/markdown.js';

const LOOP = 'for (const item of items) {\n  sum += prices[item.name] * item.quantity;\n}\n';
const ELIDED =
  "export function total(items) {\n  const prices = loadPrices('retail');\n  // ...\n  return Math.round(sum);\n}\n";
const WRAPPED = swap(TOTAL, "('retail')", "(\n    'retail',\n  )");
const LOG = ['  let sum = 0;\n', "  let sum = 0;\n  log('start');\n"];
const logged = swap(TOTAL, ...LOG);
const hugo = (lines, code) => `{{< highlight js "linenos=table,hl_lines=${lines}" >}}\n${code}{{< /highlight >}}\n\n`;

// The block, the change to the first step's cart, and what the block must become.
for (const [name, block, [from, to], expected] of [
  [
    'a word in a restyled block',
    js(restyled(TOTAL)),
    ["'retail'", "'trade'"],
    js(restyled(swap(TOTAL, 'retail', 'trade'))),
  ],
  ['a new line in a restyled block', js(restyled(TOTAL)), LOG, js(restyled(logged))],
  [
    'a deleted line in a restyled block',
    js(restyled(TOTAL)),
    ['  let sum = 0;\n', ''],
    js(restyled(swap(TOTAL, '  let sum = 0;\n', ''))),
  ],
  ['a word in a block that wraps its lines', js(WRAPPED), ['retail', 'trade'], js(swap(WRAPPED, 'retail', 'trade'))],
  [
    "a formatter's work, in a block with the repo's style",
    js(TOTAL),
    ["'retail'", '"retail"'],
    js(swap(TOTAL, "'", '"')),
  ],
  [
    'a word beside one that differed',
    js(swap(TOTAL, 'retail', 'demo')),
    ['loadPrices(', 'readPrices('],
    js(swap(TOTAL, "loadPrices('retail", "readPrices('demo")),
  ],
  [
    "a word beside the block's own comment",
    js(swap(TOTAL, '= 0;', '= 0; // (1)')),
    ['= 0', '= 5'],
    js(swap(TOTAL, '= 0;', '= 5; // (1)')),
  ],
  ['a word in a flush-left fragment', js(LOOP), ['item.quantity', 'item.count'], js(swap(LOOP, 'quantity', 'count'))],
  [
    'a new line in a flush-left fragment',
    js(LOOP),
    ['    sum +=', '    audit(item);\n    sum +='],
    js(swap(LOOP, '  sum +=', '  audit(item);\n  sum +=')),
  ],
  ['a word above an elision', js(ELIDED), ['retail', 'trade'], js(swap(ELIDED, 'retail', 'trade'))],
  ['a word below an elision', js(ELIDED), ['round', 'floor'], js(swap(ELIDED, 'round', 'floor'))],
  ['a new line above highlights', js(TOTAL, '{2,4-6}'), LOG, js(logged, '{2,5-7}')],
  [
    'a deleted line above a highlight',
    js(TOTAL, '{7}'),
    ['  let sum = 0;\n', ''],
    js(swap(TOTAL, '  let sum = 0;\n', ''), '{6}'),
  ],
  ['a new line above hl_lines', js(TOTAL, 'hl_lines="2 7"'), LOG, js(logged, 'hl_lines="2 8"')],
  ["a new line above Hugo's hl_lines", hugo('2 4-6', TOTAL), LOG, hugo('2 5-7', logged)],
  [
    'a word on a marked line',
    js(swap(TOTAL, '(sum);', '(sum); // [!code highlight]')),
    ['round', 'ceil'],
    js(swap(TOTAL, 'round(sum);', 'ceil(sum); // [!code highlight]')),
  ],
]) {
  test(`sync carries ${name}`, async (t) => {
    const desk = await LinkedDesk.linked(t, { guide: page(block, js(TAX)) });
    desk.amend(1, 'src/cart.js', from, to);
    const refs = desk.refs();
    t.like(await desk.check(), { ok: false, findings: [{ side: 'repo', path: 'src/cart.js', place: { line: 5 } }] });
    t.true((await desk.sync()).ok);
    t.is(desk.guide, page(expected, js(TAX)));
    t.is(desk.refs(), refs);
    await desk.assertStill(t);
  });
}

for (const [name, block, path, from, to] of [
  ['behind an elision', ELIDED, 'src/cart.js', 'item.quantity', 'item.count'],
  ['above the block', TOTAL, 'src/cart.js', IMPORT, `import './polyfill.js';\n${IMPORT}`],
  ['to a file that no block shows', TOTAL, 'settings.ini', 'euro', 'krone'],
  [
    'to words that the block leaves out',
    swap(TOTAL, 'export ', ''),
    'src/cart.js',
    'export function',
    'public function',
  ],
]) {
  test(`a change ${name} is no drift`, async (t) => {
    const desk = await LinkedDesk.linked(t, { guide: page(js(block)) });
    desk.amend(1, path, from, to);
    t.deepEqual((await desk.check()).findings, []);
    t.true((await desk.sync()).ok);
    t.is(desk.guide, page(js(block)));
  });
}

const DIFF = `@@ -1,5 +1,5 @@
 export function withTax(amount, region) {
   const rate = region === 'north' ? 0.25 : 0.1;
   const extra = amount * rate;
-  return amount + extra;
+  return toCents(amount, extra);
 }
`;
const CENTS = swap(TAX, 'amount + extra', 'toCents(amount, extra)');

// The file before and after the step, and what the diff must become.
for (const [name, old, now, expected] of [
  ['an added line', TAX, swap(CENTS, 'toCents', 'toPence'), swap(DIFF, 'toCents', 'toPence')],
  ['a removed line', swap(TAX, '+ extra', '+ extra + fee'), CENTS, swap(DIFF, '+ extra', '+ extra + fee')],
  ['a context line', swap(TAX, '0.25', '0.3'), swap(CENTS, '0.25', '0.3'), swap(DIFF, '0.25', '0.3')],
  [
    'one more added line',
    TAX,
    swap(CENTS, 'extra);\n', 'extra);\n  audit();\n'),
    swap(swap(DIFF, 'extra);\n', 'extra);\n+  audit();\n'), '+1,5', '+1,6'),
  ],
  [
    'one more context line',
    ...[TAX, CENTS].map((text) => swap(text, '  const extra', '  audit();\n  const extra')),
    swap(swap(DIFF, '   const extra', '   audit();\n   const extra'), '1,5', '1,6'),
  ],
  [
    'a context line that the step now changes',
    TAX,
    swap(CENTS, '* rate', '* rate * season'),
    swap(
      DIFF,
      '   const extra = amount * rate;\n-  return amount + extra;\n',
      '-  const extra = amount * rate;\n-  return amount + extra;\n+  const extra = amount * rate * season;\n',
    ),
  ],
]) {
  test(`a diff follows ${name}`, async (t) => {
    const steps = [
      ['Add tax', { 'tax.js': TAX }],
      ['Use cents', { 'tax.js': CENTS }],
    ];
    const desk = new LinkedDesk(t, { steps, guide: page(fence('diff', DIFF)) });
    t.deepEqual(linksOf(await desk.link()), ['same tax.js 2']);
    desk.bash('git update-ref -d HEAD');
    desk.commit('Add tax', { 'tax.js': old });
    desk.commit('Use cents', { 'tax.js': now });
    await desk.sync();
    // Removed and added lines may alternate, or stand in two runs.
    const sides = (text) => [/^\+.*\n/gm, /^-.*\n/gm].map((other) => text.replace(other, ''));
    t.deepEqual(sides(desk.guide), sides(page(fence('diff', expected))));
    await desk.assertStill(t);
  });
}

for (const [name, block] of Object.entries({
  title: js(TAX, 'title="src/tax.js"'),
  'short title': js(TAX, 'title="tax.js"'),
  'file=': js(TAX, 'file=src/tax.js'),
  'path comment': js(`// src/tax.js\n${TAX}`),
})) {
  test(`a ${name} follows a rename`, async (t) => {
    const desk = await LinkedDesk.linked(t, { guide: page(js(TOTAL), block) });
    desk.amendWith(2, () => desk.bash('git mv src/tax.js src/vat.js'));
    t.false((await desk.check()).ok);
    await desk.sync();
    t.is(desk.guide, page(js(TOTAL), swap(block, 'tax.js', 'vat.js')));
    await desk.assertStill(t);
  });
}

test('edits of different words in one line are merged, and build takes the rest', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.edit("'north'", "'south'");
  desk.amend(2, 'src/tax.js', '0.1;', '0.15;');
  t.like((await desk.check()).findings, [{ side: 'both' }]);
  await desk.assertRefuses(t, () => desk.build(), { instanceOf: Refusal });
  t.like(await desk.sync(), { ok: true, conflicts: [] });
  await desk.build();
  const merged = swap(swap(TAX, 'north', 'south'), '0.1;', '0.15;');
  t.is(desk.guide, swap(GUIDE, TAX, merged));
  t.is(desk.files()['src/tax.js'], merged);
  await desk.assertStill(t);
});

async function inConflict(t) {
  const desk = await LinkedDesk.linked(t);
  desk.edit('north', 'south');
  desk.amend(2, 'src/tax.js', 'north', 'west');
  return desk;
}

for (const word of ['south', 'west', 'east']) {
  test(`a conflict is drawn in its block, and stays resolved as "${word}"`, async (t) => {
    const desk = await inConflict(t);
    const result = await desk.sync();
    t.like(result, { ok: false, conflicts: [{ place: { line: lineOf(desk.guide, '<<<<<<<') } }] });
    t.regex(desk.guide, /^<{7} guide\n.*south.*\n={7}\n.*west.*\n>{7} repo/m);
    for (const command of ['build', 'check'])
      await desk.assertRefuses(t, () => desk[command](), { message: /conflict/ });
    desk.guide = swap(GUIDE, 'north', word);
    t.true((await desk.sync()).ok);
    await desk.build();
    t.is(desk.guide, swap(GUIDE, 'north', word));
    t.is(desk.files()['src/tax.js'], swap(TAX, 'north', word));
    await desk.assertStill(t);
  });
}

for (const [prefer, word] of Object.entries({ guide: 'south', repo: 'west' })) {
  test(`--prefer ${prefer} settles a conflict, and keeps the other edits of both sides`, async (t) => {
    const desk = await inConflict(t);
    desk.edit('amount + extra', 'amount - extra');
    desk.amend(2, 'src/tax.js', 'withTax', 'addTax');
    t.like(await desk.sync({ prefer }), { ok: true, conflicts: [] });
    await desk.build();
    const merged = swap(swap(swap(TAX, 'north', word), '+ extra', '- extra'), 'withTax', 'addTax');
    t.is(desk.guide, swap(GUIDE, TAX, merged));
    t.is(desk.files()['src/tax.js'], merged);
  });
}

test('--dry-run shows the diff and writes nothing', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.amend(2, 'src/tax.js', 'north', 'west');
  const before = desk.snapshot();
  t.regex((await desk.sync({ dryRun: true })).diff, /^-.*north.*\n\+.*west/m);
  t.deepEqual(desk.snapshot(), before);
});

test("--strict fails for what differed, and takes the repo's words in the block's style", async (t) => {
  const desk = await LinkedDesk.linked(t, { guide: page(js(restyled(swap(TOTAL, 'retail', 'demo')))) });
  await desk.assertStill(t);
  t.like(await desk.check({ strict: true }), { ok: false, findings: [{ path: 'src/cart.js' }] });
  t.true((await desk.sync({ strict: true })).ok);
  t.is(desk.guide, page(js(restyled(TOTAL))));
  await desk.assertStill(t, { strict: true });
});

async function withNewCommit(t) {
  const desk = await LinkedDesk.linked(t);
  desk.commit('Raise the rate', { 'src/tax.js': swap(TAX, '0.25', '0.3') });
  return desk;
}

test('a new commit that changes shown lines needs a choice', async (t) => {
  const desk = await withNewCommit(t);
  t.like(await desk.check(), { ok: false, findings: [{ side: 'repo', commit: desk.log()[3].id }] });
  const { hint } = await desk.assertRefuses(t, () => desk.sync(), { instanceOf: Refusal });
  t.regex(hint, /--fold[^]*--add/);
});

for (const [name, choose] of Object.entries({
  'a flag': (desk, choice) => desk.sync({ [choice]: true }),
  newCommits: (desk, choice) => ((desk.config = { newCommits: choice }), desk.sync()),
})) {
  test(`fold, by ${name}, corrects the block and leaves the repo`, async (t) => {
    const desk = await withNewCommit(t);
    const refs = desk.refs();
    await choose(desk, 'fold');
    t.is(desk.guide, swap(GUIDE, '0.25', '0.3'));
    await desk.assertStill(t);
    t.is(desk.refs(), refs);
  });

  test(`add, by ${name}, drafts a linked section ahead of the closing prose`, async (t) => {
    const desk = await withNewCommit(t);
    const [refs, closing] = [desk.refs(), '\n## Goodbye\n\nThanks for reading.\n'];
    desk.guide = GUIDE + closing;
    await choose(desk, 'add');
    t.true(desk.guide.startsWith(GUIDE));
    t.regex(desk.guide, /^#+ Raise the rate\n[^]*0\.3 /m);
    t.true(desk.guide.endsWith(closing));
    await desk.assertStill(t);
    t.is(desk.refs(), refs);
    t.deepEqual(linksOf(await desk.link()), [...SHOP_LINKS, 'same src/tax.js 4']);
  });
}

test('a folded block can be edited and built, even in the words that were folded', async (t) => {
  const desk = await withNewCommit(t);
  await desk.sync({ fold: true });
  desk.edit('0.3', '0.35');
  await desk.build();
  t.is(desk.files()['src/tax.js'], swap(TAX, '0.25', '0.35'));
  await desk.sync();
  t.is(desk.guide, swap(GUIDE, '0.25', '0.35'));
});

test('a flag wins over newCommits', async (t) => {
  const desk = await withNewCommit(t);
  desk.config = { newCommits: 'add' };
  await desk.sync({ fold: true });
  t.is(desk.guide, swap(GUIDE, '0.25', '0.3'));
});

test('a new commit is a step where a new block shows its result', async (t) => {
  const desk = await withNewCommit(t);
  const guide = (desk.guide = GUIDE + js(swap(TAX, '0.25', '0.3')));
  t.like(await desk.sync(), { ok: true, changes: [{ kind: 'linked' }] });
  t.is(desk.guide, guide);
  await desk.assertStill(t);
});

test('a new commit that changes no shown line needs no choice, and gets no section', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.commit('Add a licence', { LICENSE: 'Free for all\n' });
  t.true((await desk.check()).ok);
  t.true((await desk.sync()).ok);
  t.is(desk.guide, GUIDE);
});

const REBASES = {
  reword: (desk) => desk.rebase('2a\\\nexec git commit -q --amend -m Charge'),
  reorder: (desk) => desk.rebase('2{h;d;};3G'),
  squash: (desk) => desk.rebase('2s/^pick/squash/'),
  'squash of all': (desk) => desk.rebase('2,3s/^pick/fixup/'),
  split(desk) {
    desk.rebase('2s/^pick/edit/');
    desk.put({ 'src/tax.js': 'export function withTax(amount, region) {\n}\n' });
    desk.bash('git commit -qa --amend --no-edit');
    desk.commit('Fill in the tax', { 'src/tax.js': TAX });
    desk.bash('git rebase --continue');
  },
  insert(desk) {
    desk.rebase('1s/^pick/edit/');
    desk.commit('Add a licence', { LICENSE: 'Free for all\n' });
    desk.bash('git rebase --continue');
  },
};

for (const [name, rebase] of Object.entries(REBASES)) {
  test(`after a ${name} the guide is as it was, and its links still carry edits`, async (t) => {
    const desk = await LinkedDesk.linked(t);
    const log = desk.log();
    rebase(desk);
    t.notDeepEqual(desk.log(), log);
    t.deepEqual((await desk.check()).findings, []);
    t.true((await desk.sync()).ok);
    t.is(desk.guide, GUIDE);
    const old = desk.versions('src/tax.js');
    desk.edit('north', 'south');
    await desk.build();
    t.deepEqual(
      desk.versions('src/tax.js'),
      old.map((text) => text?.replace('north', 'south')),
    );
    await desk.assertStill(t);
  });
}

test('a block whose step is dropped stays, and is reported until link accepts it', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.rebase('2d');
  desk.amend(1, 'src/cart.js', 'retail', 'trade');
  const place = { line: lineOf(GUIDE, TAX) - 1 };
  for (let run = 0; run < 2; run++) t.like(await desk.sync(), { ok: false, unresolved: [{ place }] });
  t.is(desk.guide, swap(GUIDE, 'retail', 'trade'));
  t.like(await desk.check(), { ok: false, findings: [{ place }] });
  t.deepEqual(linksOf(await desk.link()), ['same src/cart.js 1', 'unlinked', 'same src/cart.js 2']);
  await desk.assertStill(t);
});

test('sync refuses in the middle of a rebase', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.rebase('1s/^pick/edit/');
  await desk.assertRefuses(t, () => desk.sync(), { instanceOf: Refusal, message: /rebase/ });
});

test('the lock is base enough in a fresh clone after a force push', async (t) => {
  const desk = await LinkedDesk.linked(t, { guide: page(js(restyled(TOTAL)), js(TAX)) });
  const [{ id }] = desk.log();
  desk.amend(1, 'src/cart.js', 'retail', 'trade');
  desk.bash(`git clone -q --no-local repo fresh && ! git -C fresh cat-file -e ${id}`, '.');
  desk.edit('round', 'floor');
  const fresh = { repo: '../fresh' };
  t.true((await desk.sync(fresh)).ok);
  await desk.build(fresh);
  const edited = (text) => swap(swap(text, 'retail', 'trade'), 'round', 'floor');
  t.is(desk.guide, page(js(restyled(edited(TOTAL))), js(TAX)));
  t.is(desk.files('HEAD~2', 'fresh')['src/cart.js'], edited(CART));
  await desk.assertStill(t, fresh);
});

test('a clone that is behind does not undo an edit, unless the repo is preferred', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.bash('git clone -q --no-local repo behind', '.');
  desk.edit('north', 'south');
  await desk.build();
  const behind = { repo: '../behind' };
  t.regex((await desk.check(behind)).findings[0].mend, /git fetch/);
  for (const command of ['sync', 'build'])
    t.regex((await desk.assertRefuses(t, () => desk[command](behind), { instanceOf: Refusal })).hint, /git fetch/);
  await desk.sync({ ...behind, prefer: 'repo' });
  t.is(desk.guide, GUIDE);
});

test('a block in a quote gets the prefix on a new blank line', async (t) => {
  const quoted = (code) => page(`${prefixed('> ', js(code).slice(0, -1)).replace(/ $/gm, '')}\n`);
  const desk = await LinkedDesk.linked(t, { guide: quoted(RECEIPT) });
  const spaced = swap(RECEIPT, '  return', '\n  audit(rows);\n  return');
  desk.amend(3, 'src/cart.js', RECEIPT, spaced);
  await desk.sync();
  t.is(desk.guide.replace(/ $/gm, ''), quoted(spaced));
});
