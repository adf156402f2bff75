import test from 'ava';
import { mergeHistories } from '../../dist/lib/complete/merge/three-way.js';
import { Tree } from '../../dist/lib/model/tree.js';
import { A, B, C, lines, shapeOf, stepsOf } from './steps.js';

const merged = (guide, repo, prefer) =>
  mergeHistories(
    { base: stepsOf(A, B), guide: stepsOf(...guide), repo: stepsOf(...repo) },
    Tree.EMPTY,
    new Set(),
    prefer,
  ).steps;
const withA = (words, message = 'A') => [message, { a: lines(words) }];
const [FIRST, LAST] = [withA('ONE two three four five'), withA('one two three four FIVE')];

/** The guide, the repo, and their merge. */
const CLEAN = {
  'edits to different lines': [
    [FIRST, B],
    [LAST, B],
    [withA('ONE two three four FIVE'), B],
  ],
  'the same edit twice': [
    [FIRST, B],
    [FIRST, B],
    [FIRST, B],
  ],
  'an edit and a new step': [
    [FIRST, B],
    [A, B, C],
    [FIRST, B, C],
  ],
  'an edit and a new order': [
    [FIRST, B],
    [B, A],
    [B, FIRST],
  ],
  'an edit and a dropped step': [[FIRST, B], [A], [FIRST]],
  'an edit and a new message': [
    [FIRST, B],
    [['Count', A[1]], B],
    [['Count', FIRST[1]], B],
  ],
  'a tag on each side': [
    [[...A, ['v1']], B],
    [A, [...B, ['v2']]],
    [
      [...A, ['v1']],
      [...B, ['v2']],
    ],
  ],
};

for (const [name, [guide, repo, expected]] of Object.entries(CLEAN))
  test(`merges ${name}, from either side`, (t) => {
    t.deepEqual(shapeOf(merged(guide, repo)), shapeOf(stepsOf(...expected)));
    t.deepEqual(shapeOf(merged(repo, guide)), shapeOf(stepsOf(...expected)));
  });

const CONFLICTING = {
  'one line': { guide: [FIRST, B], repo: [withA('uno two three four five'), B] },
  'a message': { guide: [['Count', A[1]], B], repo: [['Numbers', A[1]], B] },
  'a step that one side dropped': { guide: [FIRST, B], repo: [B] },
};

for (const [name, sides] of Object.entries(CONFLICTING))
  test(`the preferred side wins a conflict over ${name}`, (t) => {
    for (const side of ['guide', 'repo'])
      t.deepEqual(shapeOf(merged(sides.guide, sides.repo, side)), shapeOf(stepsOf(...sides[side])));
  });
