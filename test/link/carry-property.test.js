import test from 'ava';
import { modeOf } from '../../dist/lib/code/tokens.js';
import { carryEdit } from '../../dist/lib/link/carry/carry-edit.js';
import { takeWords } from '../../dist/lib/link/carry/take-words.js';
import { callsIn, EDITS, listOf, newFunction, newStyle, randomFrom, writeFunction } from '../support/programs.js';

const [SEED, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 400)];

/** Where a new argument goes in a wrapped call is a matter of taste. */
const unwrapped = (lines) => lines.join('\n').replace(/(?<=[(,])\s+|\s+(?=\))/g, '');

function story(seed) {
  const random = randomFrom(seed);
  const program = newFunction(random, 0, 1);
  const [own, other] = [newStyle(random), newStyle(random)];
  const calls = callsIn(program.body);
  for (const { id } of calls.slice(1)) {
    for (const style of [own, other]) if (random.chance(0.15)) style.wrapped.add(id);
    if (random.chance(0.2)) other.remarked.add(id);
  }
  const before = [own, other].map((style) => writeFunction(program, 0, style));
  const chosen = new Set([random.pick(calls.slice(1)), random.pick(calls.slice(1))]);
  const made = [...chosen].map((call) => {
    const kind = random.pick(Object.keys(EDITS));
    EDITS[kind](random, call, listOf(call, program.body), 0);
    return kind;
  });
  const after = [own, other].map((style) => writeFunction(program, 0, style));
  return {
    before,
    after,
    title: `seed ${seed}: ${made}\n${before[0].join('\n')}\n${after[0].join('\n')}\n${before[1].join('\n')}`,
  };
}

test('an edit arrives in another style, and nothing else changes', (t) => {
  for (let seed = SEED; seed < SEED + RUNS; seed++) {
    const { before, after, title } = story(seed);
    const draft = carryEdit([before[0], after[0], before[1]], modeOf('a.js'));
    t.is(unwrapped(draft.result), unwrapped(after[1]), title);
    t.deepEqual([draft.failure, draft.misses], [undefined, []], title);
  }
});

test('a block that takes the words of a file has them all', (t) => {
  const words = (lines) =>
    lines
      .join('\n')
      .replace(/\/\/.*/g, '')
      .match(/\w+|[(){}=,]/g);
  for (let seed = SEED; seed < SEED + RUNS; seed++) {
    const { before, after, title } = story(seed);
    t.deepEqual(words(takeWords(before[1], after[0], modeOf('a.js')).result), words(after[0]), title);
  }
});
