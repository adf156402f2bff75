// A block that shows a changed line follows, or is named.
import test from 'ava';
import { buildLines } from '../../dist/lib/cli/build-report.js';
import { js, LinkedDesk, linkedFiles, LOCK, messagesOf, page, swap, TAX, TOTAL } from '../support/linked.js';

const LEDGER =
  'func (l *Ledger) Entries() []Entry {\n\tl.file.Seek(0, 0)\n\tentries := decodeEntries(l.file, l.options)\n\treturn sortByDate(entries)\n}\n';
const SKETCH =
  'func Count(source Source) int {\n\tl.file.Seek(0, 0)\n\ttotal := countLines(source, skipBlank, skipComments)\n\treturn total\n}\n';

for (const [name, blocks] of [
  ['another block is linked to it', [SKETCH, LEDGER]],
  ['no block is linked to it', [SKETCH]],
]) {
  test(`an unlinked block takes the change of a line that it has, when ${name}`, async (t) => {
    const desk = await linkedFiles(t, { 'a.go': LEDGER, 'b.js': TAX }, [
      ...blocks.map((text) => ['go', text]),
      ['js', TAX],
    ]);
    const { guide } = desk;
    desk.amend(1, 'a.go', '0, 0', '0, io.SeekStart');
    t.regex(messagesOf((await desk.sync()).warnings), /^7: a\.go has changed lines .* as well$/);
    t.is(desk.guide, swap(guide, '0, 0', '0, io.SeekStart'));
    await desk.assertStill(t);
  });
}

test('an unlinked block is only named where the repo removes its line, and not at all if it is marked skip', async (t) => {
  const desk = await linkedFiles(t, { 'a.go': LEDGER }, [
    ['go', SKETCH],
    ['go skip', SKETCH],
    ['go', LEDGER],
  ]);
  desk.amend(1, 'a.go', '\tl.file.Seek(0, 0)\n', '');
  t.regex(messagesOf((await desk.sync()).warnings), /^7: .*not linked to them$/);
  t.is(desk.guide.split(SKETCH).length, 3);
});

test('a lock with no watched lines is not rewritten for them, and still finds the lines of its links', async (t) => {
  const desk = await linkedFiles(t, { 'a.go': LEDGER }, [
    ['go', SKETCH],
    ['go', LEDGER],
  ]);
  desk.write(
    LOCK,
    desk
      .read(LOCK)
      .replace(/,\n"watched": \[[^]*\n\]/, '')
      .replace(/"prose": "\w+", /, ''),
  );
  t.deepEqual(Object.keys(JSON.parse(desk.read(LOCK))).at(-1), 'blocks');
  await desk.assertStill(t);
  desk.amend(1, 'a.go', '0, 0', '0, io.SeekStart');
  await desk.sync();
  t.notRegex(desk.guide, /0, 0/);
});

test('an unlinked block that uses a renamed function is named at that line', async (t) => {
  const desk = await linkedFiles(t, { 'a.js': TAX }, [
    ['js', TAX],
    ['js', '// Try it.\nshow(withTax(4, "south"));\n'],
  ]);
  desk.amend(1, 'a.js', 'withTax', 'taxed');
  t.regex(messagesOf((await desk.sync()).warnings), /^17: .*withTax.*taxed$/);
});

const tied = (t) =>
  linkedFiles(t, { 'cart.js': TOTAL, 'web/tax.js': TAX, 'till/tax.js': TAX }, [
    ['js', TAX],
    ['js', TOTAL],
  ]);

test('a tie follows when its places change alike, and never fails a check', async (t) => {
  const desk = await tied(t);
  desk.amendWith(1, () =>
    desk.put({ 'web/tax.js': swap(TAX, '0.25', '0.3'), 'till/tax.js': swap(TAX, '0.25', '0.3') }),
  );
  t.like(await desk.check(), { ok: true, warnings: [{ place: { line: 5 } }] });
  await desk.sync();
  t.regex(desk.guide, /0\.3/);
  await desk.assertStill(t);
});

test('a tie is named when only one of its places changes', async (t) => {
  const desk = await tied(t);
  desk.amend(1, 'web/tax.js', '0.25', '0.3');
  t.regex(messagesOf((await desk.sync()).warnings), /^5: .*not changed alike: see web\/tax\.js$/);
  t.regex(desk.guide, /0\.25/);
});

test("a tie's edit reaches each of its files, also after a sync", async (t) => {
  const desk = await tied(t);
  desk.edit('0.25', '0.3');
  await desk.sync();
  t.regex(messagesOf((await desk.build()).warnings), /^5: .*each gets its edit/);
  t.like(desk.files(), { 'web/tax.js': swap(TAX, '0.25', '0.3'), 'till/tax.js': swap(TAX, '0.25', '0.3') });
  await desk.assertStill(t);
});

for (const [name, files, block, from] of [
  ['an unlinked block', { 'a.go': LEDGER }, SKETCH, 'skipBlank'],
  ['a tie within one file', { 'a.go': `${LEDGER}\n${LEDGER}` }, LEDGER, 'sortByDate'],
]) {
  test(`build does not say "up to date" over an edit of ${name}`, async (t) => {
    const desk = await linkedFiles(t, { ...files, 'b.js': TAX }, [
      ['go', block],
      ['js', TAX],
    ]);
    desk.edit(from, 'other');
    const result = await desk.build();
    t.regex(messagesOf(result.warnings), /^5: .*its edit was not carried$/);
    t.notRegex(buildLines(result).join('\n'), /up to date/);
    t.like(desk.files(), files);
  });
}

const CALLS = 'const server = createServer(app);\nconst socket = attach(server, options);\nserver.listen(port);\n';

for (const [name, from, to] of [
  [
    'its last line becomes several',
    'server.listen(port);\n',
    'server.listen(port, () => {\n  announce(address);\n});\n',
  ],
  [
    'its first line becomes several',
    'const server = createServer(app);\n',
    'const server = secure\n  ? openTls(certificate)\n  : createServer(app);\n',
  ],
]) {
  test(`a block follows when ${name}`, async (t) => {
    const desk = await linkedFiles(t, { 'a.js': `prepare(app, first);\n${CALLS}finish(app, last);\n` }, [
      ['js', CALLS],
    ]);
    desk.amend(1, 'a.js', from, to);
    t.true((await desk.sync()).ok);
    t.is(desk.guide, page(js(swap(CALLS, from, to))));
  });
}

for (const [name, from, to, message] of [
  ['a new line just above it', 'export function', '@cached\nexport function', /touch those of this block/],
  ['a new line marked :remove:', '  return', '  expect(extra).toBe(1); // :remove:\n  return', /marked :remove:/],
]) {
  test(`a block is named, and stays, for ${name}`, async (t) => {
    const desk = await LinkedDesk.linked(t, { guide: page(js(TAX)) });
    desk.amend(2, 'src/tax.js', from, to);
    t.regex(messagesOf((await desk.sync()).warnings), message);
    t.is(desk.guide, page(js(TAX)));
  });
}

test('a block is named when only a later folder changes its lines', async (t) => {
  const desk = await LinkedDesk.linked(t, { layout: 'folders' });
  desk.change('repo/step-3/src/cart.js', 'retail', 'trade');
  t.regex(messagesOf((await desk.sync()).warnings), /^5: .*changed in step 3 .* not in step 1/);
});

test('a block whose lines have all gone is reported, and the next command does not fail on it', async (t) => {
  const desk = await LinkedDesk.linked(t, { guide: page(js(TAX), js('sketch(of, nothing);\n')) });
  desk.amendWith(2, () => desk.put({ 'src/tax.js': 'export default {};\n' }));
  t.regex(messagesOf((await desk.sync()).unresolved), /^5: .*is gone/);
  t.false((await desk.check()).ok);
});

test('sync reports a block at its fence, also when it renumbers the highlight there', async (t) => {
  const desk = await LinkedDesk.linked(t, { guide: page(js(TAX, '{4}')) });
  desk.amend(2, 'src/tax.js', '  const extra', '  audit(rate);\n  const extra');
  t.like((await desk.sync()).changes, [{ kind: 'updated', place: { line: 5 } }]);
  t.regex(desk.guide, /js \{5\}/);
});

const USES = 'const app = express();\napp.use(logger());\napp.use(cors());\n';
const MAKE = '\nfunction make() {\n  app.use(logger());\n  app.use(json());\n}\n';
const SWAPPED = 'const app = express();\napp.use(cors());\napp.use(logger());\n';

for (const [name, edited] of [
  ['a line that moves to the end', SWAPPED],
  ['a new last line', `${USES}app.use(json());\n`],
]) {
  test(`build carries ${name} of a block, though the next function has that line too`, async (t) => {
    const desk = await linkedFiles(t, { 'a.js': USES + MAKE }, [['js', USES]]);
    desk.edit(USES, edited);
    await desk.build();
    t.is(desk.files()['a.js'], edited + MAKE);
  });
}

test('sync keeps a line that moves to the end of a block, though the next function has that line too', async (t) => {
  const desk = await linkedFiles(t, { 'a.js': USES + MAKE }, [['js', USES]]);
  desk.amend(1, 'a.js', USES, SWAPPED);
  await desk.sync();
  t.is(desk.guide, page(js(SWAPPED)));
});

test('a line that both steps of a diff gain is context', async (t) => {
  const later = swap(TAX, 'amount * rate', 'amount * rate * 2');
  const diff = TAX.replace(/^(?=.)/gm, ' ').replace(/ (.*amount \* rate);/, '-$1;\n+$1 * 2;');
  const desk = await linkedFiles(
    t,
    { 'a.js': TAX },
    [
      ['js', TAX],
      ['diff', diff],
    ],
    { steps: [['Later', { 'a.js': later }]] },
  );
  desk.guide = desk.guide.replace('  return', '  audit(extra);\n  return');
  await desk.build();
  await desk.sync();
  t.true(desk.guide.includes(swap(diff, '   return', '   audit(extra);\n   return')));
});
