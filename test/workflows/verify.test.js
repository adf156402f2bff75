import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import ava from 'ava';
import { BIN, ROOT } from '../support/desk.js';
import { fence, lineOf, listing, marker, session } from '../support/markdown.js';
import { isGone, until, VerifyDesk } from '../support/verifying.js';

const test = ava.serial;
const step = (name, path = 'n') => listing(path, `${name}\n`) + marker(name);
const mark = (value) => `<!-- repo-builder: verify=${value} -->\n\n`;
const THREE = step('one') + step('two') + step('three');
const LOG = 'cat n >> "$DESK/log"';

function deskWith(t, guide, name) {
  return Object.assign(new VerifyDesk(t, name), { guide });
}

test('the example tutorial passes, and would not with a broken step', async (t) => {
  const desk = new VerifyDesk(t);
  fs.cpSync(join(ROOT, 'examples/word-count'), desk.path('book'), { recursive: true });
  const { status, stdout, stderr } = desk.cli(['verify', '--jobs', '2']);
  t.is(status, 0, stdout + stderr);
  t.regex(stdout, /^(\d +passed .*\n){6}Output: 3 as shown\.\nVerified 6 steps\.\n$/);
  desk.guide = desk.guide.replace("['go', 2]", "['go', 3]");
  t.deepEqual(await desk.outcomes(), [...Array(3).fill('remembered'), ...Array(3).fill('failed')]);
});

test("each step's checkout is the tree that build commits, and nothing of the user's is written", async (t) => {
  const desk = deskWith(
    t,
    step('one', 'a/b') +
      session('rm -r a', 'echo x > a', 'chmod +x a', 'ln -s a link') +
      marker('two') +
      session('rm a link', 'mkdir link', 'echo y > link/c') +
      marker('three'),
  );
  await desk.build();
  const before = [desk.snapshot('book'), desk.snapshot('repo')];
  const run =
    'git init -q && git add -A && git write-tree >> "$DESK/log" && mkdir junk && echo 1 | tee junk/x a/b link';
  await desk.verify({ run: `${run}; true`, repo: '../repo' });
  t.deepEqual(
    desk.logged,
    desk.log().map(({ tree }) => tree),
  );
  t.deepEqual([desk.snapshot('book'), desk.snapshot('repo')], before);
  t.deepEqual(fs.readdirSync(desk.path('tmp')), []);
});

test('a command that replaces its checkout with a symlink cannot turn the clean-up on the target', async (t) => {
  const desk = deskWith(t, THREE);
  desk.write('other/file', 'mine');
  await desk.verify({ run: `${LOG}; here=$PWD; cd ..; rm -r "$here"; ln -s "$DESK/other" "$here"` });
  t.deepEqual(desk.logged, ['one', 'two', 'three']);
  t.deepEqual(fs.readdirSync(desk.path('other')), ['file']);
});

test('a failure has the line, the step and the output, and exit code 1', (t) => {
  const desk = deskWith(t, THREE);
  const args = ['verify', 'guide.md', '--run', String.raw`printf '\033[31mout\n'; pwd >&2; ! grep two n`];
  const { status, stdout } = desk.cli(args);
  t.is(status, 1);
  t.regex(stdout, /^1 +passed .*one.*\n2 +failed .*two.*\n3 +passed /);
  t.true(stdout.includes(`guide.md:${lineOf(THREE, step('two'))}: step 2, "two": `));
  t.true(stdout.includes('status 1\n  | out\n  | /scratch/project\n  | two\n'));
  t.like(JSON.parse(desk.cli([...args, '--json']).stdout), {
    ok: false,
    steps: [{ outcome: 'remembered' }, { outcome: 'failed' }],
  });
});

test('a guide with `from` is verified on top of that commit', async (t) => {
  const desk = deskWith(t, THREE);
  desk.bash('git init -q repo && cd repo && touch base && git add . && git commit -qm Base', '.');
  t.true((await desk.verify({ run: 'test -f base', repo: '../repo', from: 'main' })).ok);
  await t.throwsAsync(desk.verify({ run: 'true', from: 'main' }), { message: /no commit in the repo/ });
});

test('a step can be expected to fail, or skipped', async (t) => {
  const desk = deskWith(t, mark('skip') + step('one') + mark('fails') + step('two') + step('three'));
  const result = await desk.verify({ run: `${LOG}; grep three n` });
  t.like(result, {
    ok: true,
    steps: [{ outcome: 'skipped' }, { outcome: 'failed as expected' }, { outcome: 'passed' }],
  });
  t.deepEqual(desk.logged, ['two', 'three']);
  const { failures } = await desk.verify({ run: 'true' });
  t.like(failures, [{ place: { line: lineOf(desk.guide, 'verify=fails') } }]);
  t.regex(failures[0].message, /"two" is marked as failing, but it passes/);
});

for (const [title, guide, name] of [
  ['in a list', `${step('one')}- Red:\n\n  ${mark('fails')}${step('two')}`],
  ['in a fence', step('one') + fence('text file=n verify=fails', 'two\n') + marker('two')],
  [
    'around a hidden block',
    `${step('one')}<!-- repo-builder: verify=fails\n${listing('n', '2\n')}-->\n\n${marker('two')}`,
  ],
  ['in MDX', `${step('one')}{/* repo-builder: verify=fails */}\n\n${step('two')}`, 'guide.mdx'],
  ['under a heading', `# one\n\n${listing('n', '1\n')}# two\n\n${listing('n', '2\n')}${mark('fails')}`],
  [
    'in Textile',
    ['one', 'two']
      .map((name) => `<plain filename="n">\n${name}\n</plain>\n\nGIT: git add . & git commit -m ${name}\n\n`)
      .join(mark('fails')),
    'guide.textile',
  ],
])
  test(`a mark ${title} belongs to its step`, async (t) => {
    t.deepEqual(await deskWith(t, guide, name).outcomes({ run: 'false' }), ['failed', 'failed as expected']);
  });

test('a mark in a later file belongs to the step there', async (t) => {
  const desk = deskWith(t, step('one'));
  desk.write('book/more.md', mark('skip') + step('two'));
  t.deepEqual(await desk.outcomes({ run: 'true', guide: ['guide.md', 'more.md'] }), ['passed', 'skipped']);
});

test('a mark that a code block only shows is not read', async (t) => {
  const desk = deskWith(
    t,
    fence('html', mark('skip')) + `Text.\n\n    ${mark('skip')}` + listing('a.md', mark('x')) + step('one'),
  );
  t.deepEqual(await desk.outcomes({ run: 'true' }), ['passed']);
});

test('a mark that makes no sense is reported at its line', async (t) => {
  const desk = deskWith(t, step('one') + mark('fail') + step('two'));
  const line = lineOf(desk.guide, 'verify=');
  t.like(await t.throwsAsync(desk.verify({ run: LOG })), { exitCode: 2, place: { line } });
  desk.guide = mark('skip') + mark('fails') + step('one');
  await t.throwsAsync(desk.verify({ run: LOG }), { message: /both/ });
  t.deepEqual(desk.logged, []);
  desk.guide = step('one') + mark('fails');
  t.like((await desk.verify({ run: 'true' })).warnings, [
    { message: 'verify=fails stands in no step', place: { line } },
  ]);
});

test('passes are remembered by tree and command, and failures are not', async (t) => {
  const desk = deskWith(t, THREE);
  const run = `${LOG}; ! grep two n && test ! -f "$DESK/rot"`;
  await desk.verify({ run });
  desk.guide = `Prose.\n\n${THREE.replace('three\n', '3\n').replace('"one"', '"reworded"')}`;
  t.deepEqual(await desk.outcomes({ run }), ['remembered', 'failed', 'passed']);
  t.deepEqual(desk.logged, ['one', 'two', 'three', 'two', '3']);
  t.is((await desk.outcomes({ run: `${run} ` }))[0], 'passed');
  t.is((await desk.outcomes({ run, setup: 'true' }))[0], 'passed');
  t.deepEqual(fs.readdirSync(desk.path('book')), ['guide.md']);

  desk.write('rot', '');
  t.is(desk.cli(['verify', 'guide.md', '--run', run, '--no-cache']).status, 1);
  t.deepEqual(await desk.outcomes({ run }), ['failed', 'failed', 'failed']);
});

test('a cache that cannot be written is only a warning', async (t) => {
  const desk = deskWith(t, THREE);
  desk.write('cache', 'a file');
  const { ok, warnings } = await desk.verify({ run: 'true' });
  t.true(ok);
  t.is(warnings.length, 1);
  t.regex(warnings[0].message, /not remembered/);
});

test('with kept folders, the set-up runs only where what it installs may have changed', async (t) => {
  const changed = ['a.js', 'web/package.json', 'b.js', 'install.sh', 'deps.list', 'c.js'];
  const desk = deskWith(t, step('start') + changed.map((path) => listing(path, 'x\n') + step(path)).join(''));
  desk.config = {
    verify: 'test -f web/node_modules/x',
    // A file that the command names would be one of its inputs.
    setup: `cat [n] >> "$DESK/log"; mkdir -p web/node_modules; touch web/node_modules/x ./install.sh`,
    keep: ['./web/node_modules/'],
    setupInputs: '*.list',
  };
  t.true((await desk.verify()).ok);
  t.deepEqual(desk.logged, ['start', 'web/package.json', 'install.sh', 'deps.list']);
});

test('the set-up runs at every step where nothing of it is kept', async (t) => {
  const desk = deskWith(t, THREE);
  const setup = `${LOG}; mkdir deps`;
  t.true((await desk.verify({ setup, run: 'test -d deps' })).ok);
  t.true((await desk.verify({ setup, run: 'rmdir deps', keep: ['deps'] })).ok);
  t.is(desk.logged.length, 6);
});

test("a kept folder still follows the steps' own files in it", async (t) => {
  const desk = deskWith(t, step('one', 'vendor/a') + session('mv vendor/a vendor/b') + marker('two'));
  await desk.verify({ keep: ['vendor'], run: 'echo vendor/* >> "$DESK/log"; touch vendor/made' });
  t.deepEqual(desk.logged, ['vendor/a', 'vendor/b vendor/made']);
});

test('a failed set-up or a time limit is not the failure that a mark expects', async (t) => {
  const desk = deskWith(t, mark('fails') + step('one'));
  t.regex((await desk.verify({ setup: 'exit 3', run: LOG })).failures[0].message, /set-up command exit 3 failed/);
  t.deepEqual(desk.logged, []);
  t.regex((await desk.verify({ run: 'sleep 60', timeout: 0.1 })).failures[0].message, /did not end within 0.1 seconds/);
});

test('jobs run side by side, each with kept folders of its own', async (t) => {
  const desk = deskWith(t, step('one') + step('two'));
  const meet = 'touch "$DESK/$(cat n)"; until test -f "$DESK/one" -a -f "$DESK/two"; do sleep 0.02; done';
  const options = {
    jobs: 2,
    keep: ['deps'],
    setup: 'mkdir deps; cp n deps',
    run: `${meet}; cmp n deps/n`,
    timeout: 60,
  };
  t.deepEqual(await desk.outcomes(options), ['passed', 'passed']);
});

test('what a step leaves running is ended', async (t) => {
  const desk = deskWith(t, THREE);
  t.true((await desk.verify({ run: 'sleep 600 & echo $! >> "$DESK/log"' })).ok);
  t.is(desk.logged.length, 3);
  await until(() => desk.logged.every(isGone));
});

test('an interrupted verify ends its processes and removes its folders', async (t) => {
  const desk = deskWith(t, THREE);
  const args = [BIN, 'verify', 'guide.md', '--jobs', '2', '--run', 'sleep 600 & echo $! >> "$DESK/log"; wait'];
  const child = spawn(process.execPath, args, { cwd: desk.path('book'), stdio: 'ignore' });
  await until(() => desk.logged.length === 2);
  child.kill('SIGINT');
  t.deepEqual(await once(child, 'exit'), [130, null]);
  await until(() => desk.logged.every(isGone));
  t.deepEqual(
    fs.readdirSync(desk.path('tmp')).filter((name) => name.startsWith('repo-builder-')),
    [],
  );
});

test('bad options and a guide with no steps are refused before anything runs', async (t) => {
  const desk = deskWith(t, THREE);
  for (const [options, message] of [
    [{ run: ' ' }, /empty/],
    [{ run: undefined, setup: LOG }, /need a command/],
    [{ jobs: -1 }, /--jobs/],
    [{ timeout: NaN }, /--timeout/],
    [{ timeout: 0 }, /--timeout/],
    ...['..', '/deps', '.', 'a/../../b', '*/deps'].map((path) => [{ keep: [path] }, /cannot be kept/]),
  ])
    t.is((await t.throwsAsync(desk.verify({ run: LOG, ...options }), { message })).exitCode, 2);
  desk.config = { scrub: ['a)(b'] };
  await t.throwsAsync(desk.verify({ run: LOG }), { message: /regular expression/ });
  desk.config = {};
  desk.guide = 'Only prose.\n';
  await t.throwsAsync(desk.verify({ run: LOG }), { message: /no steps/ });
  t.deepEqual(desk.logged, []);
});

test('verify says so when it has nothing to check', async (t) => {
  const { steps, warnings } = await deskWith(t, THREE).verify();
  t.is(steps[0].outcome, 'followed');
  t.regex(warnings[0].message, /no command is run/);
});

test('the last line says "Verified" only of what was run or compared', (t) => {
  const desk = deskWith(t, THREE);
  const ending = (...args) => {
    const { status, stdout } = desk.cli(['verify', 'guide.md', ...args]);
    t.is(status, 0);
    return stdout.replace(/^\d.*\n/gm, '').trimEnd();
  };
  const shown = (command, output) => fence('console', `$ ${command}\n${output}\n`);
  t.is(ending(), 'Nothing was tested: no test command is set, and no output was compared.');
  t.is(ending('--run', 'true'), 'Verified 3 steps.');
  t.regex(ending('--run', 'true'), /^No step was tested again: 3 of 3 steps passed in an earlier run/);
  desk.guide = mark('skip') + step('one');
  t.is(ending('--run', 'false'), 'Nothing was tested: every step is marked verify=skip, and no output was compared.');
  desk.guide = session('sleep 0') + shown('make', 'wrong') + step('one');
  t.regex(
    ending('--allow', 'sleep', '--skip', 'make'),
    /^External commands in the guide: 1 run, 1 skipped\.\nOutput: 0 as shown, 1 not compared .*\nNothing was tested/,
  );
  desk.guide = shown('echo a', 'a') + shown('git status', 'wrong') + THREE;
  t.regex(ending(), /\nVerified 1 of 3 steps, except for the output of 1 command\. Nothing was .* in steps 2\b.*3\.$/);
});

test('a linked guide says what was not compared, and is not verified where every step is skipped', async (t) => {
  const body = 'export const first = one(two, three, four);\n';
  const desk = deskWith(t, listing('a.js', body) + marker('one'));
  await desk.build();
  await desk.link({ force: true });
  const run = () => desk.cli(['verify', 'guide.md', '--repo', '../repo', '--run', 'true', '--no-cache']).stdout;
  desk.guide += '```console\n$ node a.js\nHello\n```\n';
  t.regex(run(), /1 not compared.*\nVerified 1 step, except for the output of 1 command\.\n$/);
  desk.guide = desk.guide.replace('"a.js"', '"a.js" verify=skip');
  t.regex(run(), /\nNothing was tested: every step is marked verify=skip/);
  t.like(await desk.verify({ repo: '../repo', run: 'true' }), { ok: true, verified: false });
});
