import fs from 'node:fs';
import test from 'ava';
import { Desk } from '../support/desk.js';
import { setHistory } from '../support/history.js';
import { CART, edited, NOTES, STEPS, TOTAL, withFiles } from '../support/shop.js';

test('a new guide reads like a first draft', async (t) => {
  const desk = new Desk(t);
  const first = {
    message: 'Add a <cart>\n\nIt holds *things*, as `add` shows.\n\n    add(1)',
    files: { '.editorconfig': 'root = true\n', 'cart.js': CART + TOTAL },
  };
  setHistory(desk, [
    first,
    { ...edited('sum + item.price', 'sum + item.cost', [first])[0], message: 'Use the cost', tags: ['v1'] },
  ]);
  await desk.sync();
  t.is(desk.guide, fs.readFileSync(new URL('new-guide.expected.md', import.meta.url), 'utf8'));
});

test('templates can be overridden one at a time', async (t) => {
  const desk = new Desk(t);
  desk.config = { templates: 'mine' };
  desk.write('book/mine/section.md', '{{heading}}\n\nStep {{number}}.\n\n{{blocks}}\n\n{{marker}}\n');
  setHistory(desk, STEPS);
  await desk.sync();
  t.regex(desk.guide, /^# repo\n\n## Add a cart\n\nStep 1\.\n[^]*## Add a total\n\nStep 3\.\n/);
});

test('a template that loses the blocks fails the proof, and nothing is written', async (t) => {
  const desk = new Desk(t);
  desk.config = { templates: 'mine' };
  desk.write('book/mine/section.md', '{{heading}}\n\n{{marker}}\n');
  setHistory(desk, STEPS);
  await t.throwsAsync(desk.sync(), { message: /nothing was written/ });
  t.false(desk.exists('book/guide.md'));
});

test('from and exclude keep starter code and lock files out', async (t) => {
  const desk = new Desk(t);
  setHistory(desk, [
    { ...STEPS[0], tags: ['start'] },
    withFiles(STEPS[1], { 'deps.lock': '1\n' }),
    withFiles(STEPS[1], { 'deps.lock': '2\n' }, 'Bump'),
  ]);
  desk.config = { from: 'start', exclude: ['*.lock'] };
  await desk.sync();
  t.true(desk.guide.includes(NOTES));
  t.notRegex(desk.guide, /cart|deps|Bump/);
  t.true((await desk.check()).ok);
});

test('only what a block cannot hold becomes an asset', async (t) => {
  const desk = new Desk(t);
  const big = Array.from({ length: 9000 }, (_, i) => `row ${i}\n`).join('');
  const first = { message: 'Add', files: { 'logo.png': '\0', mixed: 'a\r\nb\n', big, crlf: 'a\r\n', open: 'a' } };
  setHistory(desk, [first, withFiles(first, { big: big.replace('row 70\n', 'seventy\n') }, 'Edit')]);
  await desk.sync();
  t.deepEqual(
    fs
      .readdirSync(desk.path('book/guide.md.assets'))
      .filter((name) => name !== '.gitattributes')
      .map((name) => name.slice(9))
      .sort(),
    ['big', 'logo.png', 'mixed'],
  );
  await desk.assertAgree(t);
});

test('a Textile guide is continued with its CRLF line ends', async (t) => {
  const desk = new Desk(t, 'guide.textile');
  const guide = `h3. Notes\n\n<plain filename="notes.txt">\n${NOTES}</plain>\n\nNOTE: GIT: git add . & git commit -a -m 'Notes'\n`;
  desk.guide = guide.replaceAll('\n', '\r\n');
  await desk.build();
  desk.bash('echo Free > terms.txt && git add . && git commit -qm "Add terms"');
  await desk.sync();
  t.is(
    desk.guide,
    `${guide}\nh3. Add terms\n\n<plain filename="terms.txt">\nFree\n</plain>\n\nNOTE: GIT: git add . & git commit -a -m 'Add terms'\n`.replaceAll(
      '\n',
      '\r\n',
    ),
  );
});

test('an annotated tag keeps its message', async (t) => {
  const desk = new Desk(t);
  setHistory(desk, STEPS);
  desk.bash("git tag v1 HEAD~1 --cleanup=verbatim -m $'Notes\\n\\n# kept\\n'");
  await desk.sync();
  t.is(
    desk.bash("git tag -l --format='%(*subject): %(contents)'", await desk.buildAlone()),
    'Add notes: Notes\n\n# kept\n\n',
  );
});
