import test from 'ava';
import { Problem, Refusal } from '../../dist/lib/index.js';
import {
  CART,
  GUIDE,
  js,
  LinkedDesk,
  linksOf,
  page,
  RECEIPT,
  restyled,
  SHOP,
  SHOP_LINKS,
  swap,
  TAX,
  TOTAL,
} from '../support/linked.js';
import { fence } from '../support/markdown.js';

const FULL = `${CART}\n${RECEIPT}`;
const CARTS = [CART, CART, FULL];
const cartsWith = (from, to) => CARTS.map((text) => text.replace(from, to));
const LOOP = 'for (const item of items) {\n  sum += prices[item.name] * item.quantity;\n}\n';
const BODY = '  let sum = 0;\n  for (const item of items) {\n    sum += prices[item.name] * item.quantity;\n  }\n';
const ELIDED = swap(TOTAL, BODY, '  // ...\n');

// The block, its edit, and the edit that the cart must get where that is spelled otherwise.
for (const [name, block, edit, inRepo = edit] of [
  ['a changed word', TOTAL, ['retail', 'trade']],
  ['an inserted line', TOTAL, ['  return', '  audit(sum);\n  return']],
  ['a deleted line', TOTAL, ['  let sum = 0;\n', '']],
  ['a word of a restyled block', restyled(TOTAL), ['retail', 'trade']],
  [
    'a new line of a restyled block',
    restyled(TOTAL),
    ['    return', '    log("done")\n    return'],
    ['  return', "  log('done');\n  return"],
  ],
  [
    'a new line of a flush-left fragment',
    LOOP,
    ['  sum +=', '  audit(item);\n  sum +='],
    ['    sum +=', '    audit(item);\n    sum +='],
  ],
  ['a word below an elision', ELIDED, ['round', 'floor']],
  ['a word beside one that differs', swap(TOTAL, 'retail', 'demo'), ['const prices', 'let prices']],
]) {
  test(`build carries ${name} into its step and the later ones`, async (t) => {
    const desk = await LinkedDesk.linked(t, { guide: page(js(block), js(TAX)) });
    desk.edit(block, swap(block, ...edit));
    const { guide } = desk;
    t.like(await desk.check(), { ok: false, findings: [{ side: 'guide', path: 'src/cart.js', step: 1 }] });
    t.like(await desk.build(), { edits: [{ path: 'src/cart.js', step: 1 }], warnings: [] });
    t.deepEqual(desk.versions('src/cart.js'), cartsWith(...inRepo));
    t.deepEqual(
      desk.messages(),
      SHOP.map(([message]) => message),
    );
    t.is(desk.bash('git status --porcelain && git fsck --strict --no-dangling'), '');
    t.is(desk.guide, guide);
    await desk.assertStill(t);
  });
}

test('an edit lands in the step that wrote the line, and the other block follows at the next sync', async (t) => {
  const guide = page(js(TOTAL), js(FULL));
  const desk = await LinkedDesk.linked(t, { guide });
  desk.guide = page(js(TOTAL), js(swap(swap(FULL, 'retail', 'trade'), 'Thank you', 'Come again')));
  const { edits, next } = await desk.build();
  t.deepEqual(
    edits.map(({ step }) => step),
    [1, 3],
  );
  t.regex(next, /sync/);
  t.deepEqual(
    desk.versions('src/cart.js'),
    cartsWith('retail', 'trade').map((text) => text.replace('Thank you', 'Come again')),
  );
  await desk.sync();
  t.is(desk.guide, swap(swap(guide, 'retail', 'trade'), 'Thank you', 'Come again'));
  await desk.assertStill(t);
});

test('one build may follow another that moved the lines, with no sync between', async (t) => {
  const desk = await LinkedDesk.linked(t);
  const edits = [
    ['  let sum', '  audit(items);\n  let sum'],
    ['Thank you', 'Come again'],
  ];
  for (const edit of edits) {
    desk.edit(...edit);
    await desk.build();
  }
  t.deepEqual(
    desk.versions('src/cart.js'),
    cartsWith(...edits[0]).map((text) => text.replace(...edits[1])),
  );
});

test('earlier steps keep their commits, and --dry-run writes nothing', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.edit('Thank you', 'Come again');
  const [log, before] = [desk.log(), desk.snapshot()];
  t.like(await desk.build({ dryRun: true }), {
    edits: [{ step: 3 }],
    steps: [{ kept: true }, { kept: true }, { kept: false }],
  });
  t.deepEqual(desk.snapshot(), before);
  await desk.build();
  t.deepEqual(
    desk.log().map(({ id }, at) => id === log[at].id),
    [true, true, false],
  );
});

test('an edit ends, with a warning, at the step that rewrites its words', async (t) => {
  const later = swap(CART, 'retail', 'members');
  const desk = await LinkedDesk.linked(t, {
    steps: [SHOP[0], ['Serve members', { 'src/cart.js': later }]],
    guide: page(js(TOTAL)),
  });
  desk.edit('retail', 'trade');
  t.regex((await desk.build()).warnings[0].message, /step 2/);
  t.deepEqual(desk.versions('src/cart.js'), [swap(CART, 'retail', 'trade'), later]);
});

test('an edit follows its file through a later rename', async (t) => {
  const desk = await LinkedDesk.linked(t, { steps: [...SHOP, ['Rename', { 'src/tax.js': null, 'lib/vat.js': TAX }]] });
  desk.edit('north', 'south');
  await desk.build();
  t.is(desk.files()['lib/vat.js'], swap(TAX, 'north', 'south'));
});

for (const [side, from, to] of [
  ['added', 'toCents', 'toPence'],
  ['removed', '+ extra', '+ extra + fee'],
  ['context', '* rate', '* rate * season'],
]) {
  test(`an edit of a diff's ${side} line goes to the steps that have it`, async (t) => {
    const cents = swap(TAX, 'amount + extra', 'toCents(amount, extra)');
    const diff = '   const extra = amount * rate;\n-  return amount + extra;\n+  return toCents(amount, extra);\n }\n';
    const desk = await LinkedDesk.linked(t, {
      steps: [
        ['Add tax', { 'tax.js': TAX }],
        ['Use cents', { 'tax.js': cents }],
      ],
      guide: page(fence('diff', diff)),
    });
    desk.edit(from, to);
    await desk.build();
    t.deepEqual(
      desk.versions('tax.js'),
      [TAX, cents].map((text) => text.replace(from, to)),
    );
    await desk.assertStill(t);
  });
}

for (const [name, before, after] of [
  ['showing more lines above', js(TOTAL), js(CART)],
  ['showing the lines around a fragment', js(BODY), js(TOTAL)],
  ['showing fewer lines', js(CART), js(TOTAL)],
  ['putting in an elision', js(TOTAL), js(ELIDED)],
  ['spelling out an elision', js(ELIDED), js(TOTAL)],
  ['adding a highlight', js(TOTAL), js(TOTAL, '{2}')],
  ['adding a highlight mark', js(TOTAL), js(swap(TOTAL, '= 0;', '= 0; // [!code highlight]'))],
  ['deleting a block', js(TOTAL), ''],
  ['adding a sketch', js(TOTAL), js(TOTAL) + js('launchRocket(countdown);\n')],
]) {
  test(`${name} changes no code`, async (t) => {
    const desk = await LinkedDesk.linked(t, { guide: page(before, js(TAX)) });
    const refs = desk.refs();
    desk.guide = page(after, js(TAX));
    t.deepEqual((await desk.build()).edits, []);
    t.is(desk.refs(), refs);
    t.true((await desk.check()).ok);
    await desk.sync();
    t.is(desk.guide, page(after, js(TAX)));
  });
}

test('two blocks that change the same words differently are refused, until they agree', async (t) => {
  const desk = await LinkedDesk.linked(t, { guide: page(js(TOTAL), js(FULL)) });
  desk.guide = page(js(swap(TOTAL, 'retail', 'trade')), js(swap(FULL, 'retail', 'members')));
  const { place, related } = await desk.assertRefuses(t, () => desk.build(), { instanceOf: Refusal });
  t.deepEqual(
    [place, related[0].place].map(({ line }) => line).sort((a, b) => a - b),
    [5, 18],
  );
  desk.edit('members', 'trade');
  await desk.build();
  t.deepEqual(desk.versions('src/cart.js'), cartsWith('retail', 'trade'));
  await desk.assertStill(t);
});

for (const layout of ['commits', 'tags']) {
  test(`--append adds one commit and rewrites none: ${layout}`, async (t) => {
    const desk = await LinkedDesk.linked(t, { layout });
    const [log, tags] = [desk.log(), desk.bash('git for-each-ref refs/tags')];
    desk.edit('retail', 'trade');
    desk.edit('north', 'south');
    const { guide } = desk;
    await desk.build({ append: true });
    t.deepEqual(desk.log().slice(0, -1), log);
    t.is(desk.bash('git for-each-ref refs/tags'), tags);
    t.like(desk.files(), { 'src/cart.js': swap(FULL, 'retail', 'trade'), 'src/tax.js': swap(TAX, 'north', 'south') });
    t.is(desk.bash('git status --porcelain'), '');
    t.true((await desk.check()).ok);
    await desk.sync();
    t.is(desk.guide, guide);
  });
}

test('a rewrite keeps authors, dates, messages, tags and the other parents of a merge', async (t) => {
  const desk = new LinkedDesk(t);
  desk.bash(`git tag -a v1 -m 'First release' HEAD~1 && git tag light
    git checkout -qb side HEAD~1 && echo free > LICENSE && git add -A && git commit -qm Licence && git checkout -q main
    git merge -q --no-ff side -m 'Merge the licence'
    git commit -q --amend --author 'Ada Byron <ada@example.com>' -m 'Merge the licence' -m 'With a body.'`);
  await desk.link();
  const describe = () =>
    desk.bash(`git log --first-parent --format='%an %ae %aI %D %B'; git rev-parse HEAD^2 side
    git for-each-ref --format='%(refname) %(objecttype) %(taggername) %(contents)' refs/tags`);
  const before = describe();
  desk.edit('retail', 'trade');
  await desk.build();
  t.is(describe(), before);
  t.like(desk.files(), { LICENSE: 'free\n', 'src/cart.js': swap(FULL, 'retail', 'trade') });
  t.is(desk.files('v1')['src/cart.js'], swap(CART, 'retail', 'trade'));
  t.is(desk.bash('git fsck --strict --no-dangling'), '');
  t.true((await desk.check()).ok);
});

for (const [name, script] of Object.entries({ uncommitted: 'true', staged: 'git add -A' })) {
  test(`build does not overwrite ${name} work`, async (t) => {
    const desk = await LinkedDesk.linked(t);
    desk.change('repo/src/tax.js', 'north', 'west');
    desk.bash(script);
    desk.edit('north', 'south');
    const state = () => [desk.refs(), desk.bash('git diff; git diff --cached'), desk.snapshot('book')];
    const before = state();
    await t.throwsAsync(desk.build(), { instanceOf: Refusal });
    t.deepEqual(state(), before);
  });
}

test('work in other files survives a build', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.put({ 'settings.ini': 'draft\n', 'notes.txt': 'mine\n' });
  desk.edit('north', 'south');
  await desk.build();
  t.is(desk.read('repo/src/tax.js'), swap(TAX, 'north', 'south'));
  t.is(desk.bash('git status --porcelain; cat settings.ini notes.txt'), ' M settings.ini\n?? notes.txt\ndraft\nmine\n');
});

test('a guide inside the repo is no step, and its branch is only appended to', async (t) => {
  const desk = new LinkedDesk(t);
  const inside = { cwd: desk.path('repo'), guide: 'docs/guide.md', repo: '.' };
  desk.commit('Write the guide', { 'docs/guide.md': GUIDE });
  const result = await desk.link(inside);
  t.deepEqual([result.steps, linksOf(result)], [3, SHOP_LINKS]);
  desk.commit('Link the guide', {});
  await desk.assertStill(t, inside);
  desk.change('repo/docs/guide.md', 'north', 'south');
  const log = desk.log();
  t.regex((await t.throwsAsync(desk.build(inside), { instanceOf: Refusal })).hint, /--append/);
  await desk.build({ ...inside, append: true });
  t.deepEqual(desk.log().slice(0, -1), log);
  t.like(desk.files(), { 'src/tax.js': swap(TAX, 'north', 'south'), 'docs/guide.md': GUIDE });
  t.is(desk.read('repo/docs/guide.md'), swap(GUIDE, 'north', 'south'));
  await desk.assertStill(t, inside);
});

for (const layout of ['commits', 'tags', 'branches', 'folders']) {
  test(`steps as ${layout} are linked and built`, async (t) => {
    const desk = new LinkedDesk(t, { layout });
    const result = await desk.link();
    t.deepEqual([result.layout, result.steps, linksOf(result)], [layout, 3, SHOP_LINKS]);
    await desk.assertStill(t);
    desk.edit('north', 'south');
    await desk.build();
    const tax = swap(TAX, 'north', 'south');
    t.deepEqual(desk.versions('src/tax.js'), [undefined, tax, tax]);
    t.deepEqual(desk.versions('src/cart.js'), CARTS);
    await desk.assertStill(t);
  });
}

test('branches get one new commit each, where they change', async (t) => {
  const desk = await LinkedDesk.linked(t, { layout: 'branches' });
  const before = desk.bash('git rev-parse step-1 step-2 step-3 main');
  desk.edit('north', 'south');
  desk.edit('Thank you', 'Come again');
  await desk.build();
  t.is(desk.bash('git rev-parse step-1 step-2^ step-3^ main'), before);
});

test('branches are found in a fresh clone, and a moved tag reaches the guide', async (t) => {
  const branched = await LinkedDesk.linked(t, { layout: 'branches' });
  branched.bash('git clone -q repo fresh', '.');
  await branched.assertStill(t, { repo: '../fresh' });
  const tagged = await LinkedDesk.linked(t, { layout: 'tags' });
  tagged.amend(3, 'src/cart.js', 'Thank you', 'Come again');
  tagged.bash('git tag -f step-3');
  await tagged.sync();
  t.is(tagged.guide, swap(GUIDE, 'Thank you', 'Come again'));
});

test('a glob is in natural order, a list in its own, and a name that matches nothing is an error', async (t) => {
  const desk = new LinkedDesk(t, { layout: 'folders' });
  desk.bash('mv step-3 step-10');
  t.deepEqual(
    (await desk.link()).blocks.map(({ stepName }) => stepName),
    ['step-1', 'step-2', 'step-10'],
  );
  desk.bash('mv step-1 start && mv step-2 middle && mv step-10 end');
  await desk.assertRefuses(t, () => desk.link(), { instanceOf: Problem, message: /step-\*/ });
  desk.config = { steps: { folders: ['start', 'middle', 'end'] } };
  t.deepEqual(linksOf(await desk.link()), SHOP_LINKS);
});

test('one folder is the finished code: ignored files do not count, and build commits nothing', async (t) => {
  const desk = new LinkedDesk(t, { steps: [...SHOP, ['Ignore', { '.gitignore': 'dist/\n', 'dist/tax.js': TAX }]] });
  desk.config = { steps: { folders: '.' } };
  t.deepEqual(linksOf(await desk.link()), ['same src/cart.js 1', 'same src/tax.js 1', 'same src/cart.js 1']);
  const refs = desk.refs();
  desk.edit('north', 'south');
  await desk.build();
  t.deepEqual([desk.refs(), desk.bash('git status --porcelain')], [refs, ' M src/tax.js\n']);
  t.deepEqual([desk.read('repo/src/tax.js'), desk.read('repo/dist/tax.js')], [swap(TAX, 'north', 'south'), TAX]);
});

/** Changes files in the first step alone. */
function fixFirst(desk, files) {
  if (desk.layout === 'folders') return desk.put(files, 'repo/step-1');
  desk.bash('git checkout -q step-1');
  desk.commit('Fix', files);
  desk.bash('git checkout -q main');
}

for (const layout of ['branches', 'folders']) {
  for (const [name, path, expected, guide = GUIDE] of [
    ['a change to hidden lines', 'src/cart.js', cartsWith('./prices.js', './tariffs.js')],
    ['a change to shown lines', 'src/cart.js', cartsWith('retail', 'trade'), swap(GUIDE, 'retail', 'trade')],
    ['a new file', 'LICENSE', Array(3).fill('Free for all\n')],
    ['a deleted file', 'settings.ini', Array(3).fill(undefined)],
  ]) {
    test(`--carry takes ${name} to the later ${layout}, and nothing else does`, async (t) => {
      const desk = await LinkedDesk.linked(t, { layout });
      const later = desk.versions(path).slice(1);
      fixFirst(desk, { [path]: expected[0] ?? null });
      t.regex((await desk.check()).warnings[0].hint, /--carry/);
      await desk.sync();
      await desk.build();
      t.deepEqual(desk.versions(path).slice(1), later);
      await desk.build({ carry: true });
      t.deepEqual(desk.versions(path), expected);
      t.is(desk.guide, guide);
      t.like(await desk.check(), { ok: true, warnings: [] });
    });
  }

  test(`--carry does not delete a file that later ${layout} have changed`, async (t) => {
    const desk = await LinkedDesk.linked(t, {
      layout,
      steps: [...SHOP, ['Move abroad', { 'settings.ini': 'currency = yen\n' }]],
    });
    fixFirst(desk, { 'settings.ini': null });
    t.regex((await desk.build({ carry: true })).warnings[0].message, /step 4/);
    t.deepEqual(desk.versions('settings.ini'), [undefined, undefined, undefined, 'currency = yen\n']);
  });
}

// The receipt's block is not edited, but its file changes.
for (const [name, layout, options] of [
  ['build', 'commits', {}],
  ['build --append', 'commits', { append: true }],
  ['build --carry', 'branches', { carry: true }],
  ['build --carry', 'folders', { carry: true }],
]) {
  test(`${name} leaves a lock that the next sync does not rewrite: ${layout}`, async (t) => {
    const desk = await LinkedDesk.linked(t, { layout });
    if (options.carry) fixFirst(desk, { 'src/cart.js': swap(CART, './prices.js', './tariffs.js') });
    else desk.edit('retail', 'trade');
    await desk.build(options);
    await desk.assertStill(t);
  });
}
