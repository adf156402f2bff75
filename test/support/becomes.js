import test from 'ava';
import { setHistory } from './history.js';
import { built, GUIDE } from './shop.js';

/** Builds a guide, gives its repo these steps, and expects this guide and these kinds of change from a sync. */
export const becomes = test.macro(async (t, steps, expected, kinds, guide = GUIDE) => {
  const desk = await built(t, guide);
  setHistory(desk, steps);
  const { changes } = await desk.sync();
  t.is(desk.guide, expected);
  t.deepEqual(
    changes.map(({ kind }) => kind),
    kinds,
  );
  await desk.assertAgree(t);
});
