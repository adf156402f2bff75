import test from 'ava';
import { verify } from '../../dist/lib/index.js';
import { js, LinkedDesk, swap } from '../support/linked.js';
import { fence } from '../support/markdown.js';

const FIRST = "const jars = ['rice', 'lentils', 'oats'];\nconsole.log(jars.length, 'jars on the shelf');\n";
const SECOND = "const lids = jars.map(String);\nconsole.log(lids.length, 'lids in the drawer');\n";
const run = (output, before = '') => fence('console', `${before}$ node count.js\n${output}`);
const ALLOW = { allow: ['node'] };

function pantry(t, guide, steps = [FIRST, FIRST + SECOND]) {
  return LinkedDesk.linked(t, { guide, steps: steps.map((code, at) => [`Step ${at + 1}`, { 'count.js': code }]) });
}

const outcomesOf = async (desk, more) => (await verify(desk.options(more))).outputs.map(({ outcome }) => outcome);

test('output is compared at its own step, and sync --outputs replaces only what is stale', async (t) => {
  const guide =
    js(FIRST) + run('2 jars on the shelf\n', '$ cd pantry\n') + js(SECOND) + run('...\n3 lids in the drawer\n');
  const desk = await pantry(t, guide);
  t.deepEqual(await outcomesOf(desk, ALLOW), ['differs', 'matches']);
  await desk.sync({ outputs: true, ...ALLOW });
  t.is(desk.guide, swap(guide, '2 jars', '3 jars'));
  t.true((await verify(desk.options(ALLOW))).verified);
  await desk.assertStill(t);
});

test('a command runs only if it and those before it are allowed', async (t) => {
  const desk = await pantry(t, js(FIRST) + run('2 jars\n') + run('2 jars\n', '$ npm install\n'));
  t.deepEqual(await outcomesOf(desk, { run: 'true' }), ['unchecked', 'unchecked']);
  t.deepEqual(await outcomesOf(desk, ALLOW), ['differs', 'unchecked']);
});

test('output in the middle of a step is never replaced with that of its end', async (t) => {
  const guide = js(FIRST) + run('3 jars on the shelf\n') + js(SECOND);
  const desk = await pantry(t, guide, [FIRST + SECOND]);
  const { warnings } = await desk.sync({ outputs: true, ...ALLOW });
  t.regex(warnings[0].message, /later blocks still change/);
  t.is(desk.guide, guide);
});
