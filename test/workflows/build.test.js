import fs from 'node:fs';
import test from 'ava';
import { Problem, Refusal } from '../../dist/lib/index.js';
import { Desk } from '../support/desk.js';
import { lineOf, listing, marker, session } from '../support/markdown.js';

const THREE_STEPS =
  session('mkdir -p src/{app,lib}') +
  listing('a.txt', 'a\n') +
  marker('One') +
  session('mv a.txt src/app/a.txt') +
  marker('Two') +
  session('git tag v2', 'rm src/app/a.txt') +
  listing('b.txt', 'b\n') +
  marker('Three');

/** A desk with a generator, `gen`, which counts its runs outside the project. */
function deskWith(t, guide, commands = { gen: { as: './gen' } }) {
  const desk = new Desk(t);
  const script = `#!/bin/sh\necho >> '${desk.path('runs')}'\nmkdir -p "$1" && echo "made $1$FLAVOUR" > "$1/made.txt"\necho printed\n`;
  desk.write('book/gen', script, 0o755);
  desk.write('runs', '');
  desk.runs = () => desk.read('runs').length;
  desk.guide = guide;
  desk.config = { commands };
  return desk;
}

test('undecided commands are all listed with their lines, before any runs', async (t) => {
  const desk = deskWith(
    t,
    session('gen a', 'npm install left-pad', 'npm start', 'sudo apt install jq') + marker('One'),
  );
  const { related } = await t.throwsAsync(desk.build(), { instanceOf: Problem, message: /3 commands/ });
  t.deepEqual(
    related.map(({ place }) => place.line),
    [3, 4, 5],
  );
  t.is(related[0].hint, "--allow npm or --skip 'npm install'");
  t.regex(related[1].hint, /never ends: --skip 'npm start'/);
  t.regex(related[2].hint, /as root.*--skip 'sudo apt'/);
  t.is(desk.runs(), 0);
  t.false(desk.exists('repo'));
});

test('a broad permission does not reach servers, sudo or what only a shell can do', async (t) => {
  const desk = deskWith(t, session('python3 -m http.server', 'sudo true', 'source .env', 'touch a') + marker('One'));
  const { related } = await t.throwsAsync(desk.build({ allowAll: true, allow: ['python3'], dryRun: true }));
  t.deepEqual(
    related.map(({ hint }) => /--skip ('.*?'|\S+)/.exec(hint)[1]),
    ["'python3 -m http.server'", "'sudo true'", 'source'],
  );
});

test('a command inside a word, a pipe or a loop needs permission too', async (t) => {
  const commands = [
    'echo $(date) > a',
    'echo a | sort > b',
    'for f in a; do wc $f; done',
    'ls $(whoami)',
    'if true; then :; fi',
  ];
  const { related } = await t.throwsAsync(deskWith(t, session(...commands) + marker('One')).build());
  t.deepEqual(new Set(related.map(({ place }) => place.line)), new Set([2, 3, 4, 5, 6]));
});

test('the longest prefix wins, in whole words', async (t) => {
  const desk = deskWith(t, session('gen a', 'gen b', 'gen bb') + marker('One'), {
    gen: { as: './gen' },
    'gen b': 'skip',
  });
  await desk.build();
  t.deepEqual(Object.keys(desk.files()), ['a/made.txt', 'bb/made.txt']);
});

test('decide is asked, and a skip is remembered by the lock', async (t) => {
  const desk = deskWith(t, session('npm start', 'touch a') + marker('One'), { npm: 'run' });
  await desk.build({ decide: async ([{ skip }]) => ({ [skip]: 'skip' }) });
  t.true((await desk.check()).ok);
  t.false((await desk.build()).changed);
});

test('a command maps to a built-in, and a built-in to a program', async (t) => {
  const commands = { 'ember new': { as: 'mkdir -p' }, del: { as: 'rm' }, touch: { as: './gen' } };
  const desk = deskWith(
    t,
    session('ember new app', 'echo > app/a', 'echo > b', 'del b', 'touch c') + marker('One'),
    commands,
  );
  await desk.build();
  t.deepEqual(desk.files(), { 'app/a': '\n', 'c/made.txt': 'made c\n' });
});

test('a program sees the files, the folder and the exported variables, and its output can be kept', async (t) => {
  const commands = [
    'export FLAVOUR=!',
    'gen app > log',
    'cd app',
    'FLAVOUR=? gen inner',
    `sh -c 'cat made.txt ../log > both'`,
  ];
  const desk = deskWith(t, session(...commands) + marker('One'));
  await desk.build({ allow: ['sh'] });
  t.like(desk.files(), { 'app/both': 'made app!\nprinted\n', 'app/inner/made.txt': 'made inner?\n' });
});

test('errors sent to a file are not kept, and the build says so', async (t) => {
  const { warnings } = await deskWith(t, session('gen a 2> errors') + marker('One')).build();
  t.regex(warnings[0].message, /errors is left empty/);
});

test('a generated folder can be the root, and its own repository is left out', async (t) => {
  const guide =
    session('git clone -q "$FROM" app', 'cd app', 'git checkout -q v1') + listing('b', 'b\n') + marker('One');
  const desk = new Desk(t);
  desk.bash(
    'git init -q starter; cd starter; for v in v1 v2; do echo $v > a; git add a; git commit -qm $v; git tag $v; done',
    '.',
  );
  desk.guide = session(`FROM=${desk.path('starter')}`) + guide;
  await desk.build({ allow: ['git'], root: 'app' });
  t.deepEqual(desk.files(), { a: 'v1\n', b: 'b\n' });
  t.true((await desk.check()).ok);
});

test('a failing program shows its line and output, and leaves no repo', async (t) => {
  const desk = deskWith(
    t,
    listing('a', 'a\n') + marker('One') + session(`sh -c 'echo broken >&2; exit 3'`) + marker('Two'),
  );
  const error = await t.throwsAsync(desk.build({ allow: ['sh'] }), { message: /status 3/ });
  t.like(error, { detail: 'broken', place: { line: lineOf(desk.guide, '$ sh') } });
  t.false(desk.exists('repo'));
});

test('a record stands in for its command until a step that it feeds changes', async (t) => {
  const desk = deskWith(t, session('gen app') + marker('One') + session('cp app/made.txt copy') + marker('Two'));
  await desk.build();
  const [first] = desk.log();
  t.true((await desk.check()).ok);
  desk.guide += listing('later', 'x\n') + marker('Three');
  await desk.build();
  t.is(desk.runs(), 1);
  t.deepEqual(desk.log()[0], first);

  desk.guide = desk.guide.replace('gen app', 'gen app again');
  t.like((await desk.check()).findings, [{ kind: 'command', side: 'guide', place: { line: 2 } }]);
  await desk.build();
  t.is(desk.runs(), 2);
});

test('a generator whose output has changed since does not rewrite an unchanged step', async (t) => {
  const desk = deskWith(t, session('gen app') + marker('One'));
  await desk.build();
  desk.write('book/gen', desk.read('book/gen').replace('made $1', 'newer $1'));
  desk.guide += session('gen lib') + marker('Two');
  await desk.build();
  t.deepEqual(desk.files(), { 'app/made.txt': 'made app\n', 'lib/made.txt': 'newer lib\n' });
});

test('with the lock but no repo, commands run again', async (t) => {
  const desk = deskWith(t, session('gen app') + marker('One'));
  await desk.build();
  const log = desk.log();
  fs.rmSync(desk.path('repo'), { recursive: true });
  await desk.build();
  t.is(desk.runs(), 2);
  t.deepEqual(desk.log(), log);
});

for (const until of [2, '2', 'Two']) {
  test(`until ${JSON.stringify(until)} stops there, with that step's tag, and a later build goes on`, async (t) => {
    const desk = deskWith(t, THREE_STEPS);
    await desk.build({ until });
    t.deepEqual(desk.messages(), ['One', 'Two']);
    t.is(desk.bash('git tag'), 'v2\n');
    t.deepEqual(
      (await desk.build()).steps.map(({ kept }) => kept),
      [true, true, false],
    );
  });
}

test('until takes in an amend, and asks nothing about later commands', async (t) => {
  const amend = session('touch forgotten', 'git add -A', 'git commit --amend --no-edit');
  const desk = deskWith(t, listing('a', 'a\n') + marker('One') + amend + session('npm install') + marker('Two'));
  await desk.build({ until: 1 });
  t.deepEqual(Object.keys(desk.files()), ['a', 'forgotten']);
});

test('until a step that does not exist is refused', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  for (const until of [0, 4, 'Four']) await t.throwsAsync(desk.build({ until }), { message: /has no step/ });
  t.false(desk.exists('repo'));
});

test('a dry run gives the plan, and neither writes nor runs', async (t) => {
  const desk = deskWith(t, THREE_STEPS + session('gen app', 'npm start') + marker('Four'));
  const before = desk.snapshot();
  const { steps } = await desk.build({ dryRun: true, skip: ['npm'] });
  t.deepEqual(
    steps.map(({ plan }) => plan.map(({ verb, subject }) => `${verb} ${subject}`)),
    [
      ['made folder src/app', 'made folder src/lib', 'wrote a.txt', 'committed One'],
      ['renamed a.txt to src/app/a.txt', 'committed Two', 'tagged v2'],
      ['removed src/app/a.txt', 'wrote b.txt', 'committed Three'],
      ['ran gen app', 'skipped npm start', 'committed Four'],
    ],
  );
  t.deepEqual(desk.snapshot(), before);
});

test('a dry run refuses what a build would', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  await desk.build();
  desk.bash('touch mine && git add mine && git commit -qm Mine');
  await t.throwsAsync(desk.build({ dryRun: true }), { instanceOf: Refusal });
});

test('a commit warns once of what it leaves out, and an empty one is skipped', async (t) => {
  const commit = (message) => `GIT: git commit -a -m ${message}\n\n`;
  const guide =
    listing('a', '1\n') + marker('One') + listing('a', '2\n') + listing('new', 'n\n') + commit('Two') + commit('Empty');
  const desk = deskWith(t, guide);
  const { warnings } = await desk.build();
  t.deepEqual(
    warnings.map(({ message, place }) => [place.line, message]),
    [
      [lineOf(guide, '-m Two'), 'this commit leaves out changes to new'],
      [lineOf(guide, '-m Empty'), 'this commit has no changes, so it is skipped'],
    ],
  );
  t.is(desk.bash('git status --porcelain'), '');
});
