// Both sides move changes between steps, and neither changes the final code.
import test from 'ava';
import fc from 'fast-check';
import { Refusal } from '../../dist/lib/index.js';
import { Desk } from '../support/desk.js';
import { setHistory } from '../support/history.js';
import { listing, marker } from '../support/markdown.js';

/** "a bc" is two steps, and the second adds b.txt and c.txt. A step is named by its first file. */
const guideOf = (steps) =>
  steps
    .split(' ')
    .map(
      (names) =>
        `## ${names}\n\n${[...names].map((name) => listing(`${name}.txt`, `${name}\n`)).join('')}${marker(names[0])}`,
    )
    .join('');
const filesOf = (names) => Object.fromEntries([...names].map((name) => [`${name}.txt`, `${name}\n`]));
const historyOf = (steps) =>
  steps.split(' ').map((names, i, all) => ({ message: names[0], files: filesOf(all.slice(0, i + 1).join('')) }));

async function regrouped(t, guide, repo) {
  const desk = new Desk(t);
  desk.guide = guideOf('a b c d e');
  await desk.build();
  desk.guide = guideOf(guide);
  setHistory(desk, historyOf(repo));
  return desk;
}

for (const [guide, repo, cause] of [
  ['a e b c d', 'a b c de', /would lose lines of e\.txt/],
  ['a b cd e', 'a d b c e', /would lose lines of/],
  ['a bc d e', 'a b cd e', /split or joined with its neighbours in another way/],
])
  for (const prefer of ['guide', 'repo'])
    test(`"${guide}" against "${repo}" is refused, and a preference for the ${prefer} gives its steps`, async (t) => {
      const desk = await regrouped(t, guide, repo);
      const { related } = await t.throwsAsync(desk.sync(), { instanceOf: Refusal });
      t.regex(related[0].message, cause);
      t.is(desk.guide, guideOf(guide));
      await desk.sync({ prefer });
      await desk.build();
      t.deepEqual(
        desk.messages(),
        historyOf({ guide, repo }[prefer]).map(({ message }) => message),
      );
      t.deepEqual(desk.files(), filesOf('abcde'));
    });

test("a preference in such a conflict keeps the other side's edit of the code", async (t) => {
  const desk = await regrouped(t, 'a e b c d', 'a b c de');
  desk.bash('echo fixed > a.txt && git commit -qa --amend --no-edit');
  await desk.sync({ prefer: 'guide' });
  await desk.build();
  t.deepEqual(desk.files(), { ...filesOf('abcde'), 'a.txt': 'fixed\n' });
});

test('no regrouping of the two sides loses a file', async (t) => {
  const steps = fc
    .tuple(fc.shuffledSubarray([...'abcde'], { minLength: 5 }), fc.array(fc.boolean(), { minLength: 5, maxLength: 5 }))
    .map(([names, cuts]) => names.map((name, i) => (i > 0 && cuts[i] ? ` ${name}` : name)).join(''));
  await fc.assert(
    fc.asyncProperty(steps, steps, fc.constantFrom('guide', 'repo'), async (guide, repo, prefer) => {
      const desk = await regrouped(t, guide, repo);
      await desk.sync().catch((error) => (error instanceof Refusal ? desk.sync({ prefer }) : Promise.reject(error)));
      await desk.build();
      return JSON.stringify(desk.files()) === JSON.stringify(filesOf('abcde'));
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 15) },
  );
  t.pass();
});
