import { execFileSync } from 'node:child_process';
import test from 'ava';
import { init, link, Problem, Refusal, verify, watch } from '../../dist/lib/index.js';
import {
  GUIDE,
  js,
  LinkedDesk,
  linksOf,
  LOCK,
  page,
  RECEIPT,
  SHOP_LINKS,
  swap,
  TAX,
  TOTAL,
} from '../support/linked.js';
import { fence, lineOf } from '../support/markdown.js';
import { until } from '../support/running.js';

const run = (desk, command, ...flags) =>
  desk.cli([command, 'guide.md', '--repo', '../repo', ...flags], { env: { GITHUB_WORKSPACE: '' } });
const TAX_LINE = lineOf(GUIDE, TAX) - 1;

test('check --staged judges the guide and the lock in the index', async (t) => {
  const desk = await LinkedDesk.linked(t);
  const verdicts = async () => [(await desk.check()).ok, (await desk.check({ staged: true })).ok];
  desk.bash('git init -q && git add -A', 'book');
  desk.edit('north', 'south');
  t.deepEqual(await verdicts(), [false, true]);
  desk.bash('git add guide.md', 'book');
  desk.guide = GUIDE;
  t.deepEqual(await verdicts(), [true, false]);
  desk.edit('north', 'south');
  await desk.build();
  desk.bash('git add -A', 'book');
  t.deepEqual(await verdicts(), [true, true]);
});

test("check --staged reads folders from the index too, where they share the guide's repo", async (t) => {
  const desk = await LinkedDesk.linked(t, { layout: 'folders' });
  desk.bash('git init -q && git add -A', '.');
  desk.change('repo/step-3/src/cart.js', 'Thank you', 'Come again');
  t.true((await desk.check({ staged: true })).ok);
  desk.bash('git add -A', '.');
  t.false((await desk.check({ staged: true })).ok);
});

test('--json and --format github give the place of each block, with the exit codes of a complete guide', (t) => {
  const desk = new LinkedDesk(t);
  const linked = run(desk, 'link', '--json');
  t.deepEqual([linked.status, linksOf(JSON.parse(linked.stdout))], [0, SHOP_LINKS]);
  t.is(run(desk, 'check').status, 0);
  desk.amend(2, 'src/tax.js', 'north', 'west');
  const [json, github] = [run(desk, 'check', '--json'), run(desk, 'check', '--format', 'github')];
  t.deepEqual([json.status, github.status, run(desk, 'build').status], [1, 1, 1]);
  t.like(JSON.parse(json.stdout), {
    ok: false,
    findings: [{ place: { file: 'guide.md', line: TAX_LINE }, path: 'src/tax.js', step: 2, side: 'repo' }],
  });
  t.regex(github.stdout, new RegExp(`^::error file=guide\\.md,line=${TAX_LINE}::.*src/tax\\.js.*west`, 'm'));
  desk.rebase('2d');
  t.is(run(desk, 'sync').status, 1);
  desk.write(LOCK, '{');
  t.is(run(desk, 'check').status, 2);
});

for (const layout of ['commits', 'tags', 'branches', 'folders']) {
  test(`init recognises ${layout}, and names link`, async (t) => {
    const desk = new LinkedDesk(t, { layout });
    desk.bash('rm -f .repo-builderrc', 'book');
    t.like(await init(desk.options()), { written: ['.repo-builderrc'], next: 'repo-builder link' });
    const result = await link({ cwd: desk.path('book') });
    t.deepEqual([result.layout, linksOf(result)], [layout, SHOP_LINKS]);
    t.is(desk.guide, GUIDE);
  });
}

for (const [name, setup, hasConfig] of [
  ['unnamed blocks', {}],
  [
    'named fragments',
    {
      guide: page(js(TOTAL, 'title="src/cart.js"'), js(TAX, 'title="src/tax.js"'), js(RECEIPT, 'title="src/cart.js"')),
    },
  ],
  [
    'a page that a build cannot read',
    { guide: page(fence('sh', 'git clone <your fork>\n'), js(TAX, 'title="src/tax.js" show append')) },
  ],
  ['folders that no config names', { layout: 'folders' }],
  ['tags that the config names', { layout: 'tags' }, true],
]) {
  test(`with no lock, sync and check name link and write nothing: ${name}`, async (t) => {
    const desk = new LinkedDesk(t, setup);
    if (!hasConfig) desk.config = {};
    for (const command of ['sync', 'check'])
      t.regex((await desk.assertRefuses(t, () => desk[command](), { instanceOf: Refusal })).hint, /repo-builder link/);
  });
}

const outcomes = ({ steps }) => steps.map(({ outcome }) => outcome);
const verifying = (desk, run) => verify(desk.options({ run, cache: false }));

for (const layout of ['commits', 'folders']) {
  test(`verify runs at each step, and places a failure at its block: ${layout}`, async (t) => {
    const desk = await LinkedDesk.linked(t, { layout, guide: GUIDE + fence('console', '$ exit 3\n') });
    const before = desk.snapshot();
    const result = await verifying(desk, 'test ! -e src/tax.js || grep -q receipt src/cart.js');
    t.deepEqual(outcomes(result), ['passed', 'failed', 'passed']);
    t.like(result, { ok: false, failures: [{ place: { file: 'guide.md', line: TAX_LINE } }] });
    t.deepEqual(desk.snapshot(), before);
  });
}

test('verify=fails on a block speaks of its step, and verify needs a command', async (t) => {
  const desk = await LinkedDesk.linked(t, {
    guide: page(`<!-- repo-builder: verify=fails -->\n\n${js(TOTAL)}`, js(TAX)),
  });
  t.true((await verifying(desk, 'test -e src/tax.js')).ok);
  t.false((await verifying(desk, 'true')).ok);
  t.regex((await t.throwsAsync(verifying(desk), { instanceOf: Problem })).hint, /--run/);
});

for (const layout of ['commits', 'branches', 'folders']) {
  test.serial(`watch carries edits both ways: ${layout}`, async (t) => {
    const desk = await LinkedDesk.linked(t, { layout });
    const events = [];
    const { close } = await watch(desk.options({ onEvent: (event) => events.push(event) }));
    t.teardown(close);
    const hears = (matches) =>
      until(
        () => events.some(matches),
        () => JSON.stringify(events),
      );
    await hears(({ event }) => event === 'built');
    desk.edit('north', 'south');
    await hears(({ result }) => result?.edits?.length > 0);
    t.is(desk.versions('src/tax.js')[2], swap(TAX, 'north', 'south'));

    if (layout === 'branches') desk.bash('git checkout -q step-3');
    desk.change(layout === 'folders' ? 'repo/step-3/src/cart.js' : 'repo/src/cart.js', 'Thank you', 'Come again');
    if (layout !== 'folders') desk.bash('git commit -qa --amend --no-edit');
    await hears(({ event }) => event === 'synced');
    await close();
    t.is(desk.guide, swap(swap(GUIDE, 'north', 'south'), 'Thank you', 'Come again'));
    t.deepEqual(
      events.filter(({ event }) => event === 'failed'),
      [],
    );
    await desk.assertStill(t);
  });
}

test('a check that finds nothing changed loads no parser, and one that finds a change does', async (t) => {
  const desk = await LinkedDesk.linked(t);
  const script = `await (await import(${JSON.stringify(import.meta.resolve('../../dist/lib/index.js'))})).check(${JSON.stringify(desk.options())});
    const { cache } = (await import('node:module')).createRequire(process.cwd() + '/');
    console.log(Object.keys(cache).some((path) => path.includes('@lezer')));`;
  const loadsParser = () =>
    execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' }).trim();
  t.is(loadsParser(), 'false');
  desk.amend(2, 'src/tax.js', '0.25', '0.3');
  t.is(loadsParser(), 'true');
});
