import test from 'ava';
import { audit, openWorkspace } from '../../dist/lib/index.js';
import { auditOf, found, linkedTo } from '../support/auditing.js';
import { Desk } from '../support/desk.js';
import { CART, js, LinkedDesk, swap, TAX, TOTAL } from '../support/linked.js';
import { fence, listing, marker } from '../support/markdown.js';

const SAYS = 'Call `withTax()`, as `Intl.NumberFormat` and `forEach` would.\n';
const shop = (t, prose = SAYS) =>
  linkedTo(t, [{ 'src/cart.js': CART, 'src/tax.js': TAX }], `${js(CART)}${js(TAX)}${prose}`);

async function renamed(t, prose) {
  const desk = await shop(t, prose);
  desk.amend(1, 'src/tax.js', 'withTax', 'addLevy');
  await desk.sync();
  return desk;
}

test('names from libraries are no findings, and an audit writes nothing', async (t) => {
  const desk = await shop(t);
  const before = desk.snapshot();
  t.like(await auditOf(desk), { ok: true, findings: [] });
  t.deepEqual(desk.writtenSince(before), []);
});

test('a rename in the repo outlasts the old commits, and never fails check', async (t) => {
  const desk = await renamed(t);
  desk.bash('git reflog expire --expire=now --all && git gc -q --prune=now');
  t.deepEqual(await found(desk), ['unknown-name withTax -> addLevy']);
  await desk.assertStill(t, { strict: true });
});

test('a rename in a block is found after the build, and a second one leads to the newest name', async (t) => {
  const desk = await shop(t);
  for (const [from, to] of [
    ['withTax', 'addLevy'],
    ['addLevy', 'taxed'],
  ]) {
    desk.edit(`function ${from}`, `function ${to}`);
    await desk.build();
    t.deepEqual(await found(desk), [`unknown-name withTax -> ${to}`]);
  }
});

test('--fix changes only the name, in inline code and commands, and sync --undo takes it back', async (t) => {
  const desk = await renamed(t, `${SAYS}\n${fence('sh', 'node -e "withTax(1)"\n')}[withTax](#withTax) is a link.\n`);
  const before = desk.guide;
  t.like(await auditOf(desk, { fix: true }), { ok: true, written: ['guide.md'] });
  t.is(desk.guide, before.replaceAll('withTax(', 'addLevy('));
  await desk.sync({ undo: true });
  t.is(desk.guide, before);
});

test('a sentence that has both names is not fixed', async (t) => {
  t.deepEqual(await found(await renamed(t, 'Say `addLevy`, not `withTax`.\n')), ['unknown-name withTax']);
});

for (const [guideName, block, sentence] of [
  ['guide.md', (code) => listing('tax.js', code), 'Call `withTax`.'],
  [
    'guide.rst',
    (code) => `.. code-block:: js\n   :caption: tax.js\n\n${code.replace(/^(?=.)/gm, '   ')}\n`,
    'Call ``withTax``.',
  ],
  ['guide.adoc', (code) => `.tax.js\n[source,js]\n----\n${code}----\n\n`, 'Call `withTax`.'],
  ['guide.textile', (code) => `<javascript filename="tax.js">\n${code}</javascript>\n\n`, 'Call @withTax@.'],
])
  for (const side of ['guide', 'repo'])
    test(`${guideName}, complete: a rename that begins in the ${side} is found and fixed`, async (t) => {
      const desk = new Desk(t, guideName);
      desk.guide = `${block(TAX)}${sentence}\n\nGIT: git add -A && git commit -m Tax\n`;
      const wanted = desk.guide.replaceAll('withTax', 'addLevy');
      await desk.build();
      if (side === 'guide') desk.guide = swap(desk.guide, 'function withTax', 'function addLevy');
      else desk.bash('sed -i.old s/withTax/addLevy/ tax.js && rm tax.js.old && git commit -qa --amend --no-edit');
      await (side === 'guide' ? desk.build() : desk.sync());
      t.deepEqual(await found(desk), ['unknown-name withTax -> addLevy']);
      await auditOf(desk, { fix: true });
      t.is(desk.guide, wanted);
      t.false((await desk.build()).changed);
    });

for (const [prose, findings] of [
  ['`with_tax`', ['unknown-name with_tax -> withTax']],
  ['`WithTax`, `WITH_TAX` and `withFax`', []],
  ['`lib/tax.js`', ['unknown-path lib/tax.js -> src/tax.js']],
  ['`src/tax.ts`', ['unknown-path src/tax.ts']],
  ['`tax.js`, `./src/tax.js`, `shop/src/tax.js`, `node_modules/x/tax.js` and `/etc/tax.js`', []],
])
  test(`beside the block, ${prose} gives ${findings.length} findings`, async (t) => {
    t.deepEqual(await found(await shop(t, `See ${prose}.\n`)), findings);
  });

test('a moved file is found in a drawn tree and in a command', async (t) => {
  const tree = 'shop\n├── node_modules\n└── src\n    ├── cart.js\n    └── tax.js\n';
  const guide = js(TOTAL) + fence('text', tree) + fence('sh', 'node src/tax.js\n');
  const desk = await linkedTo(t, [{ 'src/cart.js': TOTAL, 'src/tax.js': TAX }], guide);
  desk.amendWith(1, () => desk.bash('git mv src/tax.js src/levy.js'));
  await desk.sync();
  t.deepEqual(await found(desk), ['unknown-path tax.js -> levy.js', 'unknown-path src/tax.js -> src/levy.js']);
});

test('sync lists a command that has a lost name', async (t) => {
  const desk = await shop(t, fence('sh', 'node -e "withTax(1)"\n'));
  desk.amend(1, 'src/tax.js', 'withTax', 'addLevy');
  t.deepEqual(
    (await desk.sync()).stale.map(({ word }) => word),
    ['withTax'],
  );
});

test('an accepted finding stays accepted when it moves, and one more of its kind is new', async (t) => {
  const desk = await renamed(t);
  t.like(await auditOf(desk, { accept: true }), { ok: true, accepted: 1, written: ['guide.md.audit'] });
  t.regex(desk.read('book/guide.md.audit'), /^guide\.md\tunknown-name\twithTax\n$/m);
  desk.guide = `# Shop\n\nAn opening.\n\n${desk.guide}`;
  t.like(await auditOf(desk), { ok: true, accepted: 1 });
  desk.guide += '\nAnd `withTax` again.\n';
  t.deepEqual(await found(desk), ['unknown-name withTax -> addLevy']);
  desk.write('book/guide.md.audit', '<<<<<<< HEAD\n');
  t.like(await t.throwsAsync(auditOf(desk)), { exitCode: 2, place: { file: 'guide.md.audit', line: 1 } });
});

test('an annotation has the place in its message, and the exit code is 1', async (t) => {
  const desk = await renamed(t);
  const { status, stdout } = desk.cli(['audit', 'guide.md', '--repo', '../repo', '--format', 'github']);
  t.regex(stdout, /^::error file=guide\.md,line=(\d+)::guide\.md:\1: unknown-name: withTax is now called addLevy/);
  t.is(status, 1);
});

test('an open workspace audits unsaved text', async (t) => {
  const desk = await shop(t);
  const workspace = openWorkspace(desk.options());
  workspace.setText('guide.md', `${desk.guide}\n\`with_tax\`\n`);
  t.deepEqual(
    (await workspace.audit()).findings.map(({ subject }) => subject),
    ['with_tax'],
  );
});

test('a guide that is not linked yet is sent to link', async (t) => {
  const { message, hint } = await t.throwsAsync(audit(new LinkedDesk(t).options()));
  t.regex(`${message} ${hint}`, /repo-builder link/);
});

test('in a complete guide, a change in a hidden block is unshown', async (t) => {
  const desk = new Desk(t);
  const hidden = `<!-- repo-builder\n${listing('cart.js', CART)}-->\n\n`;
  desk.guide = listing('cart.js', TOTAL) + marker('Cart') + listing('tax.js', TAX) + hidden + marker('Tax');
  await desk.build();
  t.deepEqual(
    (await auditOf(desk)).findings.map(({ detail }) => detail),
    ["cart.js:1 + import { loadPrices } from './prices.js';"],
  );
});

for (const [prose, findings] of [
  ['`money.withTax` is from a library.', []],
  ['`tax.withTax` is ours.', ['unknown-name withTax -> addLevies']],
  ['Use `withTax`\n-------------', ['unknown-name withTax']],
  ['+-----------+\n| `withTax` |\n+-----------+', ['unknown-name withTax']],
])
  test(`after a rename: ${JSON.stringify(prose)}`, async (t) => {
    const desk = await shop(t, `${prose}\n`);
    desk.amend(1, 'src/tax.js', 'withTax', 'addLevies');
    await desk.sync();
    t.deepEqual(await found(desk), findings);
  });

test('only paths of this project follow a move, and a file that readers make is their own', async (t) => {
  const desk = await shop(
    t,
    'Run `cd shop`. See `shop/src/tax.js` and `other/src/tax.js`.\n\nCreate `test/cart.js`.\n',
  );
  desk.amendWith(1, () => desk.bash('mkdir lib && git mv src/tax.js lib/levy.js'));
  await desk.sync();
  t.deepEqual(await found(desk), ['unknown-path shop/src/tax.js -> shop/lib/levy.js']);
});
