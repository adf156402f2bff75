import test from 'ava';
import { foldFixes } from '../../dist/lib/complete/merge/fold/fold.js';
import { A, B, C, lines, shapeOf, stepsOf } from './steps.js';

const [a, b] = [lines('one TWO three four five'), lines('red GREEN blue')];

/** The commit after A and B, whether the tip is folded, and the steps that result. */
const CASES = {
  'a fixup! goes into the step that it names': [['fixup! A', { a }], false, [['A', { a }], B]],
  'a fixup! that names no step stays': [['fixup! Z', { a }], false, [A, B, ['fixup! Z', { a }]]],
  'a plain commit stays unless asked': [['Fix', { a }], false, [A, B, ['Fix', { a }]]],
  'each change goes to the step that wrote its lines': [
    ['Fix', { a, b }],
    true,
    [
      ['A', { a }],
      ['B', { b }],
    ],
  ],
  'a new file stays a step': [['Fix', { a, ...C[1] }], true, [['A', { a }], B, ['Fix', C[1]]]],
  "a folded commit's tag moves to the last step": [
    ['Fix', { a }, ['v1']],
    true,
    [
      ['A', { a }],
      [...B, ['v1']],
    ],
  ],
};

for (const [name, [fix, foldsTip, expected]] of Object.entries(CASES))
  test(name, (t) => {
    const { steps } = foldFixes(stepsOf(A, B, fix), stepsOf(A, B), foldsTip);
    t.deepEqual(shapeOf(steps), shapeOf(stepsOf(...expected)));
  });
