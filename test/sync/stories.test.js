import assert from 'node:assert/strict';
import test from 'ava';
import { Refusal } from '../../dist/lib/index.js';
import { Desk } from '../support/desk.js';
import { formatFor } from '../support/formats.js';
import { readHistory, setHistory } from '../support/history.js';
import { randomFrom, sectionFor, Teller, toPatches, toSteps } from '../support/stories.js';

const wordsIn = (value) =>
  new Set(
    JSON.stringify(value)
      .replaceAll('\\n', ' ')
      .match(/\bw[a-j]+x\b/g),
  );
const proseIn = (guide) =>
  guide
    .split('\n')
    .filter((line) => line.startsWith('Prose'))
    .sort();
const CONFLICT = /^ *<{7} guide\n([^]*?)^ *={7}\n([^]*?)^ *>{7} repo \w+\n/gm;

function guideFor(teller, format, steps) {
  const sections = steps.map((step, i) => sectionFor(teller, format, step, steps[i - 1]?.files ?? {}));
  return `Prose to open.\n\n${sections.join('')}Prose to close.\n`;
}

function rebased(teller, steps, count, log) {
  let patches = toPatches(steps);
  for (let n = 0; n < count; n++) {
    const result = teller.rebase(patches);
    log.push(result.name);
    patches = result.patches;
  }
  return toSteps(patches);
}

/** Rewrites the guide with other steps, or changes one word everywhere: by choice, one that the repo changed too. */
function editGuide(desk, teller, format, base, repo, log) {
  const contents = (steps) => [...wordsIn(steps.map(({ message, files }) => [message, Object.values(files)]))];
  const disputed = contents(base).filter((word) => !wordsIn(repo).has(word));
  if (teller.below(2)) desk.guide = guideFor(teller, format, rebased(teller, base, 1 + teller.below(2), log));
  else desk.guide = desk.guide.replaceAll(teller.pick(disputed.length > 0 ? disputed : contents(base)), teller.word());
}

async function playRound(desk, teller, format, log) {
  const [base, unedited] = [readHistory(desk), desk.guide];
  const repo = rebased(teller, base, teller.below(4), log);
  setHistory(desk, repo);
  log.push('and in the guide:');
  if (teller.below(4) > 0) editGuide(desk, teller, format, base, repo, log);
  const [written, tip] = [desk.guide, desk.log().at(-1)];
  const isGuideEdited = written !== unedited;
  log.push(unedited, written, JSON.stringify(repo, undefined, 1));
  const [guideEdits, repoEdits] = [written.replace(/^Prose.*/gm, ''), repo].map((side) =>
    [...wordsIn(side)].filter((word) => !wordsIn([base, unedited]).has(word)),
  );
  let isSettled = false;

  let result;
  try {
    result = await desk.sync();
  } catch (error) {
    if (!(error instanceof Refusal && isGuideEdited)) throw error;
    assert.equal(desk.guide, written, 'a refusal wrote something');
    assert.match(error.hint, /--prefer/);
    isSettled = true;
    result = await desk.sync({ prefer: teller.pick(['guide', 'repo']) });
  }
  log.push(desk.guide);
  assert.deepEqual(desk.log().at(-1), tip, 'sync moved the branch');
  assert.deepEqual(proseIn(desk.guide), proseIn(written));
  const inConflicts = wordsIn(desk.guide.match(CONFLICT));
  assert.equal(result.ok, !desk.guide.includes('<<<<<<<'));
  assert.ok(result.ok || isGuideEdited, 'a conflict with one side unchanged');
  if (!result.ok) {
    const side = teller.pick(['$1', '$2']);
    desk.guide = desk.guide.replace(CONFLICT, side);
    log.push(`resolved with ${side}`);
    assert.ok((await desk.sync()).ok, 'a resolution conflicted again');
  }

  if (!isGuideEdited) assert.deepEqual(readHistory(desk, await desk.buildAlone()), repo);
  await desk.build();
  // A squash may leave an edit only in a listing that a later block of its step replaces.
  const isSquashed = log.some((entry) => entry.startsWith('squash'));
  const kept = wordsIn([readHistory(desk), isSquashed && desk.guide, [...inConflicts]]);
  if (!isSettled)
    assert.deepEqual(
      [...guideEdits, ...repoEdits].filter((word) => !kept.has(word)),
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
  const desk = new Desk(undefined, format.guideName);
  const log = [];
  try {
    const patches = [];
    for (let count = 2 + teller.below(4); count > 0; count--) patches.push(teller.patch(patches));
    const steps = toSteps(patches);
    desk.guide = guideFor(teller, format, steps);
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

const FIRST_SEED = Number(process.env.SEED ?? 1);
for (let seed = FIRST_SEED; seed < FIRST_SEED + Number(process.env.RUNS ?? 30); seed++) {
  const format = formatFor(seed);
  test.serial(
    `story ${seed} in ${format.name}: edits on both sides are merged or shown, and prose stays`,
    async (t) => {
      await t.notThrowsAsync(playStory(format, randomFrom(seed)));
    },
  );
}
