import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import test from 'ava';
import { build, check, init, sync } from '../../dist/lib/index.js';
import { templatesIn } from '../../dist/lib/io/templates.js';
import { Desk } from '../support/desk.js';

/** The starter guide, built, with its hooks, each side in a repo of its own. */
async function hookedDesk(t, prepare = '', folder = 'book') {
  const desk = new Desk(t);
  desk.bash(`git init -q; mkdir -p "../${folder}"; ${prepare}`, 'book');
  desk.here = { cwd: desk.path(folder) };
  await init({ ...desk.here, repo: desk.path('repo') });
  await build(desk.here);
  desk.installed = await init({ ...desk.here, hook: true });
  /** What a git command that a hook may stop has to say. */
  desk.attempt = (script, cwd) => {
    const { status, stdout, stderr } = spawnSync('bash', ['-ec', script], { cwd: desk.path(cwd), encoding: 'utf8' });
    return `${status === 0 ? 'passed' : 'stopped'}\n${stdout}${stderr}`;
  };
  return desk;
}

const EDIT = `perl -pi -e 's/world/reader/' guide.md`;

for (const guide of [undefined, 'docs/book.textile']) {
  test(`the starter builds as it is: ${guide ?? 'by default'}`, async (t) => {
    const desk = new Desk(t);
    const here = { cwd: desk.path('book') };
    t.like(await init({ ...here, guide }), {
      written: ['.repo-builderrc', guide ?? 'guide.md'],
      next: 'repo-builder build',
      warnings: [],
    });
    t.deepEqual((await build(here)).warnings, []);
    t.deepEqual(desk.messages('book-example'), ['Say hello', 'Greet by name']);
    const before = desk.snapshot();
    t.like(await init(here), { written: [], warnings: [], next: 'repo-builder check' });
    t.deepEqual(desk.snapshot(), before);
  });
}

test('beside a history, init leaves the guide to sync', async (t) => {
  const desk = new Desk(t);
  desk.bash('git init -q repo; cd repo; echo a > a; git add a; git commit -qm One', '.');
  const here = { cwd: desk.path('book'), config: 'repo-builder.conf' };
  const { written, next } = await init({ ...here, repo: '../repo' });
  t.deepEqual([written, next], [['repo-builder.conf'], 'repo-builder sync --config repo-builder.conf']);
  await sync(here);
  t.true((await check(here)).ok);
});

test('a config that exists is kept, with what it lacks', async (t) => {
  const desk = new Desk(t);
  desk.config = { guide: 'guide.md' };
  const { warnings } = await init({ cwd: desk.path('book'), repo: '../code', branch: 'steps' });
  t.is(warnings[0].hint, 'Put this in it: repo: "../code", branch: "steps"');
});

test('with no git repository, init --hook writes nothing', async (t) => {
  const desk = new Desk(t);
  await t.throwsAsync(init({ cwd: desk.path('book'), hook: true }), { message: /no git repository/ });
  t.deepEqual(desk.snapshot(), []);
});

test.serial('pre-commit stops a guide that is not built, also under commit -a', async (t) => {
  const desk = await hookedDesk(t, 'git config index.version 4');
  t.deepEqual(desk.installed.written, ['.git/hooks/pre-commit', '../repo/.git/hooks/pre-push']);
  t.regex(desk.attempt(`git add -A; ${EDIT}; git commit -m Start`, 'book'), /^passed/);
  t.regex(desk.attempt('git commit -am Edit', 'book'), /^stopped[^]*guide.md:\d+: .*changed in the guide/);
  await build(desk.here);
  t.regex(desk.attempt('git commit -am Edit', 'book'), /^passed/);
});

test.serial('pre-commit follows core.hooksPath, a subfolder and a linked worktree', async (t) => {
  const desk = await hookedDesk(t, 'git config core.hooksPath "my hooks"', "book/it's docs");
  t.is(desk.installed.written[0], '../my hooks/pre-commit');
  t.regex(desk.attempt('git add -A; git commit -m Start; git worktree add ../linked', 'book'), /^passed[^]*In sync/);
  t.regex(
    desk.attempt(`${EDIT}; git commit -am Edit`, "linked/it's docs"),
    /^stopped[^]*\nguide.md:\d+[^]*repo-builder build, then git add guide.md guide.md.lock\n/,
  );
});

test.serial('pre-commit lets a branch with no guide be', async (t) => {
  const desk = await hookedDesk(t);
  desk.bash('git add -A; git commit -qnm Start; git switch -q --orphan code', 'book');
  t.regex(desk.attempt('touch a; git add a; git commit -m Code', 'book'), /^passed/);
});

test('in a linked worktree, the hook goes where git looks for it', async (t) => {
  const desk = new Desk(t);
  desk.bash('git init -q; git commit -q --allow-empty -m Start; git worktree add -q ../linked', 'book');
  const { written, warnings } = await init({ cwd: desk.path('linked'), hook: true });
  t.is(written.at(-1), '../book/.git/hooks/pre-commit');
  t.regex(warnings[0].message, /repo does not exist yet/);
});

test("someone else's hook is left alone, even a link that leads nowhere", async (t) => {
  const desk = await hookedDesk(t, 'mkdir -p .git/hooks; ln -s gone .git/hooks/pre-commit');
  t.is(fs.readlinkSync(desk.path('book/.git/hooks/pre-commit')), 'gone');
  t.is(
    desk.installed.warnings[0].hint,
    'Add this line to .git/hooks/pre-commit: npx --no-install repo-builder check --staged --config .repo-builderrc',
  );
  desk.bash('mkdir -p .husky/_; echo theirs > .husky/_/pre-commit; git config core.hooksPath .husky/_', 'book');
  const { warnings } = await init({ ...desk.here, hook: true });
  t.like(warnings, { length: 1 });
  t.regex(warnings[0].hint, /^Add this line to \.husky\/pre-commit/);
  t.is(desk.read('book/.husky/_/pre-commit'), 'theirs\n');
});

test.serial("pre-push stops only commits that the guide lacks, on their way to the guide's branch", async (t) => {
  const desk = await hookedDesk(t);
  desk.bash(
    'git init -q --bare ../remote; git remote add origin "$PWD/../remote"; git worktree add -q -b topic ../deep/topic',
  );
  desk.bash('touch new; git add new; git commit -qm "Not in the guide"', 'deep/topic');
  desk.bash(EDIT, 'book');
  t.regex(desk.attempt('git push origin main', 'deep/topic'), /^passed[^]*The guide has all/);
  t.regex(desk.attempt('git push origin topic', 'deep/topic'), /^passed[^]*not in this push/);
  t.regex(desk.attempt('git push origin HEAD:main', 'deep/topic'), /^stopped[^]*"Not in the guide"/);
  t.regex(
    desk.attempt('git merge -q topic; git push origin :topic main', 'repo'),
    /^stopped[^]*repo-builder sync --config/,
  );
  await sync(desk.here);
  t.regex(desk.attempt('git push origin :topic main', 'repo'), /^passed/);
});

test.serial('pre-commit finds a config that has moved', async (t) => {
  const desk = await hookedDesk(t);
  desk.bash(`git add -A; git commit -qnm Start; ${EDIT}; mkdir .config sub; git mv .repo-builderrc .config`, 'book');
  t.regex(desk.attempt('git commit -am Edit', 'book'), /^stopped[^]*no such guide[^]*Write \.\.\/guide\.md there/);
  for (const command of [sync, init]) await t.throwsAsync(command(desk.here), { message: /no such guide/ });
  desk.bash('git rm -qf .config/.repo-builderrc', 'book');
  const [beside, above] = ['', '../'].map((up) => ({ guide: `${up}guide.md`, repo: `${up}../repo` }));
  for (const [name, text] of [
    ['.config/repo-builderrc.yml', JSON.stringify(above)],
    ['sub/.repo-builderrc', JSON.stringify(above)],
    ['repo-builder.config.cjs', `module.exports = ${JSON.stringify(beside)}`],
    ['package.json', JSON.stringify({ 'repo-builder': beside })],
  ]) {
    desk.write(`book/${name}`, text);
    const advice = /^stopped[^]*repo-builder build, then git add \.\.\/guide.md \.\.\/guide.md.lock\n/;
    t.regex(desk.attempt('git add -A; git commit -m Edit', 'book/sub'), advice, name);
    fs.rmSync(desk.path(`book/${name}`));
  }
});

test('init --hook updates its own hook, unless it is edited or guards another guide', async (t) => {
  const desk = await hookedDesk(t);
  const path = 'book/.git/hooks/pre-commit';
  const again = (more) => init({ ...desk.here, hook: true, ...more });
  const current = desk.read(path);
  t.like(await again(), { written: [], warnings: [] });
  const values = { args: 'check --staged', config: "'old rc'", program: '/old/run.js' };
  const released = templatesIn()('hook-0.1.sh', values);
  desk.write(path, released);
  desk.write('book/old rc', '');
  t.regex((await again()).warnings[0].hint, /below its first line: npx --no-install .* \|\| exit$/);
  t.is(desk.read(path), released);
  fs.rmSync(desk.path('book/old rc'));
  desk.write(path, `${released}# Mine\n`);
  t.deepEqual((await again()).written, []);
  desk.write(path, released);
  await again();
  t.is(desk.read(path), current);
  desk.bash('mv .repo-builderrc .repo-builderrc.yaml', 'book');
  t.like(await again(), { written: ['.git/hooks/pre-commit', '../repo/.git/hooks/pre-push'], warnings: [] });
  t.regex(desk.read(path), /^config=.repo-builderrc.yaml$/m);
});

test.serial('pre-commit warns before git add would drop an edit that is only staged', async (t) => {
  const desk = await hookedDesk(t);
  desk.bash(`git add -A; git commit -qnm Start; ${EDIT}; git add guide.md; git restore -s HEAD -W guide.md`, 'book');
  const said = desk.attempt('git commit -m Edit', 'book');
  t.regex(
    said,
    /^stopped[^]*differs from the one on disk\n.*git add replaces the staged version.*git diff -- guide.md/,
  );
  t.regex(said, /only as staged: the files on disk agree with the repo/);
});

test.serial('a commit that names the guide is told to name the lock', async (t) => {
  const desk = await hookedDesk(t);
  desk.bash(`git add -A; git commit -qnm Start; ${EDIT}`, 'book');
  await build(desk.here);
  t.regex(desk.attempt('git commit -m Edit guide.md', 'book'), /^stopped[^]*name guide.md.lock in git commit too/);
  t.regex(desk.attempt('git commit -m Edit guide.md guide.md.lock', 'book'), /^passed/);
});
