import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { Refusal } from '../../dist/lib/index.js';
import { Desk } from '../support/desk.js';
import { readHistory, setHistory } from '../support/history.js';
import { sectionFor, Teller, toPatches, toSteps } from '../support/stories.js';

const wordsIn = (value) => new Set(JSON.stringify(value).match(/\bw[a-j]+x\b/g));
const proseIn = (guide) =>
  guide
    .split('\n')
    .filter((line) => line.startsWith('Prose'))
    .sort();
const CONFLICT = /^<{7} guide\n([^]*?)^={7}\n([^]*?)^>{7} repo \w+\n/gm;

/** Edits the guide's text as an author would. Gives the words that must not get lost. */
function editGuide(desk, teller, format, steps) {
  const [word, old] = [
    teller.word(),
    teller.pick([...wordsIn(steps.map(({ message, files }) => [message, Object.values(files)]))]),
  ];
  if (teller.below(4) > 0) {
    const isShown = desk.guide.includes(old);
    desk.guide = desk.guide.replaceAll(old, word);
    return isShown ? [word] : [];
  }
  const { line } = teller.set('');
  desk.guide += `\n${sectionFor(teller, format, { message: `Do ${word}`, files: { [`${word}.js`]: `${line}\n` } }, {})}`;
  return [word, ...wordsIn(line)];
}

async function playRound(desk, teller, format, log) {
  const base = readHistory(desk);
  let patches = toPatches(base);
  for (let count = teller.below(4); count > 0; count--) {
    const result = teller.rebase(patches);
    log.push(result.name);
    patches = result.patches;
  }
  const repo = toSteps(patches);
  setHistory(desk, repo);
  const guideWords = Array.from({ length: teller.below(3) }, () => editGuide(desk, teller, format, base)).flat();
  const [written, tip] = [desk.guide, desk.log().at(-1)];
  log.push(`guide: ${guideWords}`, written, JSON.stringify(repo, undefined, 1));
  const edits = [...guideWords, ...[...wordsIn(repo)].filter((word) => !wordsIn(base).has(word))];

  let result;
  try {
    result = await desk.sync();
  } catch (error) {
    if (!(error instanceof Refusal && guideWords.length > 0)) throw error;
    assert.equal(desk.guide, written, 'a refusal wrote something');
    assert.match(error.hint, /--prefer/);
    edits.length = 0;
    result = await desk.sync({ prefer: teller.pick(['guide', 'repo']) });
  }
  log.push(desk.guide);
  assert.deepEqual(desk.log().at(-1), tip, 'sync moved the branch');
  assert.deepEqual(proseIn(desk.guide), proseIn(written));
  const inConflicts = wordsIn(desk.guide.match(CONFLICT));
  assert.equal(result.ok, !desk.guide.includes('<<<<<<<'));
  assert.ok(result.ok || guideWords.length > 0, 'a conflict with one side unchanged');
  if (!result.ok) {
    const side = teller.pick(['$1', '$2']);
    desk.guide = desk.guide.replace(CONFLICT, side);
    log.push(`resolved with ${side}`);
    assert.ok((await desk.sync()).ok, 'a resolution conflicted again');
  }

  if (guideWords.length === 0) assert.deepEqual(readHistory(desk, await desk.buildAlone()), repo);
  await desk.build();
  const merged = wordsIn(readHistory(desk));
  assert.deepEqual(
    edits.filter((word) => !merged.has(word) && !inConflicts.has(word)),
    [],
    'edits were lost',
  );
  assert.deepEqual(
    [(await desk.check()).findings, (await desk.sync()).written, (await desk.build()).changed],
    [[], [], false],
  );
}

async function playStory(format, random) {
  const teller = new Teller(random);
  const desk = new Desk(undefined, format === 'markdown' ? 'guide.md' : 'guide.textile');
  const log = [];
  try {
    const patches = [];
    for (let count = 2 + teller.below(4); count > 0; count--) patches.push(teller.patch(patches));
    const steps = toSteps(patches);
    desk.guide = `Prose to open.\n\n${steps.map((step, i) => sectionFor(teller, format, step, steps[i - 1]?.files ?? {})).join('')}Prose to close.\n`;
    log.push(desk.guide);
    await desk.build();
    assert.deepEqual(readHistory(desk), steps);
    for (let round = 0; round < 2; round++) {
      log.length = 0;
      await playRound(desk, teller, format, log);
    }
  } catch (error) {
    throw new Error([error.message, error.detail, ...log].join('\n----\n'), { cause: error });
  } finally {
    desk.remove();
  }
}

/** A seeded stream of choices. */
function randomFrom(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 2000 });
  return { nextInt: (least, most) => least + (numbers.pop() % (most - least + 1)) };
}

const FIRST_SEED = Number(process.env.SEED ?? 1);
for (let seed = FIRST_SEED; seed < FIRST_SEED + Number(process.env.RUNS ?? 30); seed++) {
  test.serial(`story ${seed}: edits on both sides are merged or shown, and prose stays`, async (t) => {
    await t.notThrowsAsync(playStory(seed % 3 ? 'markdown' : 'textile', randomFrom(seed)));
  });
}
