import test from 'ava';
import { modeOf } from '../../dist/lib/code/tokens.js';
import { carryEdit } from '../../dist/lib/linked/carry/carry-edit.js';
import { takeWords } from '../../dist/lib/linked/carry/take-words.js';
import { hasParser, parsed } from '../support/parsers.js';
import {
  callsIn,
  EDITS,
  LANGUAGES,
  listOf,
  newCall,
  newFunction,
  newStyle,
  randomFrom,
  writeFile,
  writeFunction,
} from '../support/programs.js';

const [SEED, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 300)];
const SEEDS = Array.from({ length: RUNS }, (_, i) => SEED + i);

/** Where a new argument goes in a wrapped call is a matter of taste, and so is a comma after the last one. */
const unwrapped = (lines) => lines.join('\n').replace(/(?<=[([])\s+|(?<=,)\s+|,?\s+(?=[)\]])/g, '');

function story(seed, language, keepsEnd = false) {
  const random = randomFrom(seed);
  const program = newFunction(random, 0, 1);
  const [own, other] = [newStyle(random, language), newStyle(random, language)];
  const calls = callsIn(program.body);
  if (keepsEnd) program.body.push(newCall(random, 0));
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
    ...{ before, after, fileOf: (lines) => writeFile([lines], other) },
    title: `seed ${seed}: ${made}\n${before[0].join('\n')}\n${after[0].join('\n')}\n${before[1].join('\n')}`,
  };
}

for (const language of Object.keys(LANGUAGES)) {
  const [testWithParser, mode] = [hasParser(language) ? test : test.skip, modeOf(`a.${language}`)];
  const assertSameProgram = (t, stories, results) => {
    const wanted = parsed(
      language,
      stories.map(({ after, fileOf }) => fileOf(after[1])),
    );
    t.false(wanted.includes(null));
    parsed(
      language,
      results.map((lines, i) => stories[i].fileOf(lines)),
    ).forEach((tree, i) => t.is(tree, wanted[i], `${stories[i].title}\n${results[i].join('\n')}`));
  };

  testWithParser(`${language}: an edit arrives in another style, and nothing else changes`, (t) => {
    const stories = SEEDS.map((seed) => story(seed, language));
    let exact = 0;
    const results = stories.map(({ before, after, title }) => {
      const { result, failure, misses } = carryEdit([before[0], after[0], before[1]], mode);
      if (unwrapped(result) === unwrapped(after[1])) exact++;
      t.deepEqual([failure, misses], [undefined, []], title);
      return result;
    });
    assertSameProgram(t, stories, results);
    // Two edits of neighbouring lines can be read in two ways, which differ in where a comment ends up.
    t.true(exact >= 0.99 * RUNS, `${exact} of ${RUNS} have the very text`);
  });

  testWithParser(`${language}: a block that takes the words of a file becomes the same program`, (t) => {
    // A block may leave out lines at its end.
    const stories = SEEDS.map((seed) => story(seed, language, true));
    assertSameProgram(
      t,
      stories,
      stories.map(({ before, after }) => takeWords(before[1], after[0], mode).result),
    );
  });
}
