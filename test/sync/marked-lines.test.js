// The proof compares a new guide with the merge's own result, so it cannot see a wrong merge. Here a model that shares no
// code with the merge says what every step should hold. Each line has a slot and a word of its own.
import assert from 'node:assert/strict';
import test from 'ava';
import { Problem } from '../../dist/lib/index.js';
import { Desk } from '../support/desk.js';
import { formatFor } from '../support/formats.js';
import { readHistory, setHistory } from '../support/history.js';
import { randomFrom, sectionFor, Teller, toSteps } from '../support/stories.js';

const CONFLICT = /^ *<{7} guide\n[^]*?^ *={7}\n([^]*?)^ *>{7} repo \w+\n/gm;
const wordOf = ({ line }) => /'(\w+)'/.exec(line)[1];
const withSets = (patches, at, ...sets) => patches.with(at, { ...patches[at], sets: [...patches[at].sets, ...sets] });
const reworded = (set, word) => ({ ...set, line: set.line.replace(wordOf(set), word) });

/** Lines that are put in at one place may come in either order. */
const linesIn = (steps) =>
  steps.map(({ files }) =>
    Object.entries(files)
      .flatMap(([path, text]) => text.match(/.+/g).map((line) => `${path} ${line}`))
      .sort(),
  );

/** A line that a step writes, with that step. */
function pickLine(teller, patches) {
  const steps = toSteps(patches);
  return teller.pick(
    patches.flatMap(({ sets }, at) =>
      sets.filter(({ path, line }) => line && steps[at].files[path]?.includes(line)).map((set) => ({ at, set })),
    ),
  );
}

/** A new line in a slot that no step uses, mostly right beside this one. */
function neighbourOf(teller, patches, { path, slot }) {
  const used = new Set(patches.flatMap(({ sets }) => sets).map((set) => set.slot));
  let free = teller.below(3) ? slot : teller.below(400);
  while (used.has(free)) free++;
  return teller.set(path, free);
}

/** An edit in one step's own blocks only, which is then carried forward. */
async function carry({ desk, teller, format, patches, sections, said }) {
  const { at, set } = pickLine(teller, patches);
  const edit = teller.pick([
    reworded(set, teller.word()),
    neighbourOf(teller, patches, set),
    { ...set, line: undefined },
  ]);
  const wanted = withSets(patches, at, edit);
  const steps = toSteps(wanted);
  if (!steps[at].files[set.path]) return patches;
  desk.guide = sections.with(at, sectionFor(teller, format, steps[at], steps[at - 1]?.files ?? {})).join('');
  said.push(desk.guide);
  // A later diff may no longer fit, and then the build is refused.
  if (teller.below(2)) await desk.build().catch((error) => assert.ok(error instanceof Problem, error));
  const { warnings } = await desk.sync({ carry: true });
  return warnings.some(({ message }) => /not carried/.test(message)) ? undefined : wanted;
}

/** Both sides change one line, in the step that wrote it or in a new commit. */
async function conflict({ desk, teller, patches, said }) {
  const { at, set } = pickLine(teller, patches);
  const [mine, theirs, third] = [teller.word(), teller.word(), teller.word()];
  const isNewCommit = teller.below(3) === 0 && toSteps(patches).at(-1).files[set.path]?.includes(set.line);
  const withWord = (from, word) =>
    isNewCommit
      ? [...from, { message: 'Newer', tags: [], sets: [reworded(set, word)] }]
      : withSets(from, at, reworded(set, word));
  const way = teller.pick(['by hand', 'by hand', 'prefer first', 'prefer later']);
  const prefer = teller.pick(['guide', 'repo']);
  const word = way === 'by hand' ? teller.pick([mine, theirs, third]) : { guide: mine, repo: theirs }[prefer];
  // The repo also adds a line nearby. A preference would drop it, or the guide's edit, where the two touch.
  const extra = way === 'by hand' ? [neighbourOf(teller, patches, set)] : [];
  const both = withSets(patches, at + teller.below(patches.length - at), ...extra);
  setHistory(desk, toSteps(withWord(both, theirs)));
  desk.guide = desk.guide.replaceAll(wordOf(set), mine);
  said.push(desk.guide, `${way}: ${word}, not ${theirs}`);
  if (way !== 'prefer first') assert.equal((await desk.sync()).ok, false);
  said.push(desk.guide);
  if (way === 'by hand')
    desk.guide = desk.guide.replace(CONFLICT, (_, repo) => repo.replaceAll(theirs, word).replaceAll(wordOf(set), mine));
  assert.ok((await desk.sync(way === 'by hand' ? {} : { prefer })).ok);
  return withWord(withSets(both, at, reworded(set, mine)), word);
}

/** A commit at the tip corrects lines, and is folded. */
async function fold({ desk, teller, patches }) {
  const last = toSteps(patches).at(-1);
  const picked = new Map([0, 1].map(() => pickLine(teller, patches)).map(({ at, set }) => [set, at]));
  const fixes = [...picked]
    .filter(([set]) => last.files[set.path]?.includes(set.line))
    .map(([set, at]) => ({ at, set: reworded(set, teller.word()) }));
  if (fixes.length === 0) return patches;
  const message = teller.below(2) || fixes.length > 1 ? 'Fix' : `fixup! ${patches[fixes[0].at].message}`;
  setHistory(desk, toSteps([...patches, { message, tags: [], sets: fixes.map(({ set }) => set) }]));
  const { folded } = await desk.sync({ fold: message === 'Fix' });
  assert.deepEqual(folded[0].left, []);
  return fixes.reduce((all, { at, set }) => withSets(all, at, set), patches);
}

async function play(story, format, random) {
  const [teller, desk, patches, said] = [new Teller(random), new Desk(undefined, format.guideName), [], []];
  for (let count = 3 + teller.below(3); count > 0; count--)
    patches.push({ ...teller.patch(patches), message: `Do ${teller.word()}` });
  const steps = toSteps(patches);
  const sections = steps.map((step, i) => sectionFor(teller, format, step, steps[i - 1]?.files ?? {}));
  try {
    desk.guide = sections.join('');
    said.push(desk.guide);
    await desk.build();
    const wanted = await story({ desk, teller, format, patches, sections, said });
    await desk.build();
    said.push(desk.guide);
    const got = linesIn(readHistory(desk));
    for (const lines of got) assert.equal(new Set(lines).size, lines.length, 'a line stands twice');
    // Without a model's result, sync has reported that an edit stopped.
    if (wanted) assert.deepEqual(got, linesIn(toSteps(wanted)));
  } catch (error) {
    throw new Error([error.message, error.detail, ...said].join('\n----\n'), { cause: error });
  } finally {
    desk.remove();
  }
}

const FIRST_SEED = Number(process.env.SEED ?? 1);
for (let seed = FIRST_SEED; seed < FIRST_SEED + Number(process.env.RUNS ?? 30); seed++) {
  const story = [carry, conflict, carry, conflict, fold][seed % 5];
  // Each format gets five seeds in a row, and so each kind of story.
  const format = formatFor(Math.floor(seed / 5));
  test.serial(
    `story ${seed}, ${story.name} in ${format.name}: each edit stands exactly once, or is reported`,
    async (t) => {
      await t.notThrowsAsync(play(story, format, randomFrom(seed)));
    },
  );
}
