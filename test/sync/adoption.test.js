// Sync with no lock.
import test from 'ava';
import { Refusal } from '../../dist/lib/index.js';
import { Desk } from '../support/desk.js';
import { setHistory } from '../support/history.js';
import { listing, marker, session } from '../support/markdown.js';
import { CART, edited, GUIDE, guideOf, NOTES, SECTIONS, STEPS, withFiles } from '../support/shop.js';

function apart(t, guide, steps) {
  const desk = new Desk(t);
  desk.guide = guide;
  setHistory(desk, steps);
  return desk;
}

const mends = test.macro(async (t, guide, expected = GUIDE, steps = STEPS) => {
  const desk = apart(t, guide, steps);
  await desk.sync();
  t.is(desk.guide, expected);
  await desk.assertAgree(t);
});

test('a guide that agrees only gets its lock', mends, GUIDE);
test('a missing marker is placed', mends, GUIDE.replace(marker('Add notes'), ''));
test('a missing last marker is placed', mends, GUIDE.replace(marker('Add a total'), ''));
test('a wrong message is mended', mends, GUIDE.replace('"Add notes"', '"Scribble"'));
test('a marker too many is taken out', mends, GUIDE, GUIDE.replace(marker('Add notes'), ''), [STEPS[0], STEPS[2]]);
test(
  'a marker in the wrong place is moved',
  mends,
  listing('cart.js', CART) + listing('notes.txt', NOTES) + marker('Add a cart') + marker('Add notes'),
  listing('cart.js', CART) + marker('Add a cart') + listing('notes.txt', NOTES) + marker('Add notes'),
  STEPS.slice(0, 2),
);
test(
  'a new commit is taken in',
  mends,
  guideOf([SECTIONS[0], SECTIONS[2]]),
  GUIDE.replace('## Notes\n\n* A __note__ helps.', '## Add notes'),
);

test('steps at the end of the guide are taken as not built yet', async (t) => {
  const desk = apart(t, GUIDE, STEPS.slice(0, 2));
  t.regex((await desk.sync()).next, /^repo-builder build/);
  t.is(desk.guide, GUIDE);
  await desk.build();
  t.is(desk.log().length, 3);
});

test('text that differs is named once, and --prefer guide lets build overwrite it', async (t) => {
  const desk = apart(t, GUIDE, edited('A cart.', 'A basket.'));
  const { related } = await t.throwsAsync(desk.sync(), { instanceOf: Refusal });
  t.like(related[0], { message: 'step "Add a cart": cart.js differs', place: { line: 9 } });
  t.false(desk.exists('book/guide.md.lock'));
  await desk.sync({ prefer: 'guide' });
  t.is(desk.guide, GUIDE);
  await desk.build();
  t.is(desk.files('HEAD~2')['cart.js'], CART);
});

test('a step that only the guide has is skipped only on request', async (t) => {
  const desk = apart(t, GUIDE, [STEPS[0], withFiles(STEPS[2], { 'notes.txt': undefined })]);
  t.regex((await t.throwsAsync(desk.sync())).related[0].message, /"Add notes" is only in the guide/);
  t.regex((await desk.sync({ prefer: 'repo' })).warnings[0].message, /marked `skip`/);
  t.is(desk.guide, GUIDE.replace(marker('Add notes'), '').replace('"notes.txt"', '"notes.txt" skip'));
});

test('a generator is not run, and is credited with the files of its commit', async (t) => {
  const guide = session('scaffold shop') + listing('notes.txt', NOTES) + marker('Add notes');
  const desk = apart(t, guide, [STEPS[1]]);
  t.regex((await desk.sync()).warnings[0].message, /scaffold shop was not run/);
  t.is(desk.guide, guide);
  t.true((await desk.check()).ok);
});

test('steps in another order are moved', mends, GUIDE, guideOf([SECTIONS[0], SECTIONS[2], SECTIONS[1]]), [
  STEPS[0],
  withFiles(STEPS[2], { 'notes.txt': undefined }),
  { ...STEPS[2], message: 'Add notes' },
]);
