import test from 'ava';
import { pairSteps } from '../../dist/lib/complete/merge/pairing.js';
import { A, B, C, lines, stepsOf } from './steps.js';

/** What A, B and C became, and the pairs as old>new. */
const CASES = {
  unchanged: [[A, B, C], '0>0 1>1 2>2'],
  reordered: [[C, A, B], '2>0 0>1 1>2'],
  dropped: [[A, C], '0>0 2>1'],
  added: [[A, ['New', { d: 'new\n' }], B, C], '0>0 1>2 2>3'],
  reworded: [[A, ['Colours', B[1]], C], '0>0 1>1 2>2'],
  'reworded and amended': [[['Numbers', { a: lines('one two three four six') }], B, C], '0>0 1>1 2>2'],
  'replaced by an unrelated step': [[A, ['New', { d: 'new\n' }], C], '0>0 2>2'],
  squashed: [[['A', { ...A[1], ...B[1] }], C], '0,1>0 2>1'],
  split: [[['A', { a: lines('one two three') }], ['Rest', A[1]], B, C], '0>0,1 1>2 2>3'],
};

for (const [name, [rows, expected]] of Object.entries(CASES))
  test(`pairs steps that are ${name}`, (t) => {
    const pairs = pairSteps(stepsOf(A, B, C), stepsOf(...rows));
    t.is(pairs.map(({ old, now }) => `${old}>${now}`).join(' '), expected);
  });
