import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { Problem } from '../../dist/lib/index.js';
import { watch } from '../../dist/lib/workflows/watch/watch.js';
import { lineOf, marker, session } from '../support/markdown.js';
import { amendStep, deskWith, replaceIn, THREE_STEPS } from '../support/preview.js';
import { startCli, until } from '../support/running.js';

const GUIDE = 'book/guide.md';
const commit = (name) => `echo ${name} > ${name}.txt && git add -A && git commit -qm "Add ${name}"`;

/** Starts to watch. `next` takes the following events, which must be of exactly these kinds, and gives the last. */
async function watching(t, desk, more) {
  const events = [];
  const { close } = await watch(desk.options({ ...more, onEvent: (event) => events.push(event) }));
  t.teardown(close);
  const next = async (...kinds) => {
    await until(
      () => events.length >= kinds.length,
      () => `${kinds} in ${JSON.stringify(events)}`,
    );
    const taken = events.splice(0, kinds.length);
    t.deepEqual(
      taken.map(({ event }) => event),
      kinds,
      taken.map(({ error }) => error?.message).join(' '),
    );
    return taken.at(-1);
  };
  await next('watching');
  return { next, close };
}

async function started(t, more) {
  const desk = deskWith(t, THREE_STEPS);
  const running = await watching(t, desk, more);
  await running.next('built');
  return { desk, ...running };
}

test.serial('the command carries edits both ways, and ends on Ctrl-C', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  const running = startCli(t, desk, ['watch', 'guide.md', '--repo', '../repo']);
  await running.prints(/Built 3 steps/);
  replaceIn(desk, GUIDE, 'c = 1', 'c = 2');
  await running.prints(/2 kept from before/);
  t.is(desk.files()['c.js'], 'const c = 2;\n');
  desk.bash(commit('d'));
  await running.prints(/Wrote guide\.md/);
  t.regex(desk.guide, /Add d/);
  t.is(await running.stop(), 130);
  await desk.assertAgree(t);
});

test.serial('--json prints a line for each event, and Ctrl-C ends a command that is running', async (t) => {
  const desk = deskWith(t, '```js file="a.js"\n');
  fs.mkdirSync(desk.path('tmp'));
  const args = ['watch', 'guide.md', '--repo', '../repo', '--allow', 'node', '--json'];
  const running = startCli(t, desk, args, { TMPDIR: desk.path('tmp') });
  await running.prints(/"failed".*\n/);
  const script = `fs.writeFileSync('${desk.path('pid')}', String(process.pid)); setInterval(() => {}, 1000)`;
  desk.guide = session(`node -e "${script}"`) + THREE_STEPS;
  const pid = await until(() => desk.exists('pid') && desk.read('pid'));
  t.is(await running.stop(), 130);
  await until(() => /^(Z.*)?$/.test(desk.bash(`ps -o stat= -p ${pid} || true`, '.').trim()));
  t.deepEqual(fs.readdirSync(desk.path('tmp')), []);
  t.like(
    running.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
    [
      { event: 'watching', guide: ['guide.md'], repo: '../repo' },
      { event: 'failed', error: { place: { file: 'guide.md', line: 1 } } },
    ],
  );
});

test.serial('it answers none of its own writes', async (t) => {
  const runs = [];
  const { desk, next } = await started(t, { onProgress: (activity) => runs.push(activity) });
  const runsOnceStill = async (count) => {
    await until(() => runs.length >= count);
    // Time enough for an answer to begin. On a slow machine this could only miss one, never make one up.
    await sleep(1000);
    return runs.splice(0).map((activity) => (activity === 'Merging' ? 'sync' : 'build'));
  };
  t.deepEqual(await runsOnceStill(1), ['build']);
  desk.bash(commit('d'));
  await next('synced');
  // A sync is always followed by one build, which finds nothing to do here.
  t.deepEqual(await runsOnceStill(2), ['sync', 'build']);
});

test.serial('where both sides changed, it syncs and then builds, and loses neither edit', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  await desk.build();
  replaceIn(desk, GUIDE, 'a = 1', 'a = 2');
  amendStep(desk, 1, "perl -pi -e 's/z = 1/z = 2/' a.js");
  const { next, close } = await watching(t, desk);
  await next('synced', 'built');
  await close();
  t.is(desk.files()['a.js'], 'const a = 2;\n\n\n\n\nconst z = 2;\n');
  await desk.assertAgree(t);
});

test.serial('a commit that lands in the middle of a turn is not missed', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  await desk.build();
  desk.bash(commit('d'));
  const late = [commit('e')];
  const { close } = await watch(
    desk.options({ onEvent: ({ event }) => event === 'synced' && late.length > 0 && desk.bash(late.pop()) }),
  );
  t.teardown(close);
  await until(() => desk.guide.includes('Add e'));
  await close();
  await desk.assertAgree(t);
});

test.serial('it pauses on a conflict until that is resolved, whatever a caller passes', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  await desk.build();
  replaceIn(desk, GUIDE, 'b = 1', 'b = 2');
  amendStep(desk, 2, "echo 'const b = 3;' > src/b.js");
  const { next, close } = await watching(t, desk, { force: true, prefer: 'guide' });
  const { notice } = await next('synced', 'paused');
  t.is(notice.place.line, lineOf(desk.guide, '<<<<<<<'));
  desk.guide = `Still thinking.\n\n${desk.guide}`;
  await next('paused');
  t.is(desk.files()['src/b.js'], 'const b = 3;\n');
  desk.guide = desk.guide.replace(/<{7}[^]*>{7}.*/, 'const b = 5;');
  await next('synced', 'built');
  await close();
  t.is(desk.files()['src/b.js'], 'const b = 5;\n');
  await desk.assertAgree(t);
});

test.serial('it waits out a rebase, and keeps a save that came during it', async (t) => {
  const { desk, next } = await started(t);
  desk.bash('git rebase -q --exec false HEAD~1 || true');
  t.regex((await next('waiting')).notice.message, /rebase is in progress/);
  replaceIn(desk, GUIDE, 'a = 1', 'a = 2');
  desk.bash("echo 'const c = 2;' > c.js && git commit -qa --amend --no-edit && git rebase --continue");
  await next('synced', 'built');
  t.like(desk.files(), { 'a.js': 'const a = 2;\n\n\n\n\nconst z = 1;\n', 'c.js': 'const c = 2;\n' });
});

test.serial("it waits out a rebase in the guide's own repository", async (t) => {
  const { desk, next } = await started(t);
  desk.bash('git init -q && git add -A && git commit -qm One && git commit -qm Two --allow-empty', 'book');
  desk.bash('git rebase -q --exec false HEAD~1 || true', 'book');
  t.regex((await next('waiting')).notice.message, /guide's repository/);
  replaceIn(desk, GUIDE, 'c = 1', 'c = 2');
  desk.bash('git commit -qam Three && git rebase --continue', 'book');
  await next('built');
  t.is(desk.files()['c.js'], 'const c = 2;\n');
});

test.serial('it survives a draft, a deletion and saves by rename, and never writes a deleted guide anew', async (t) => {
  const { desk, next } = await started(t);
  desk.guide = `${THREE_STEPS}\`\`\`js file="d.js"\n`;
  t.is((await next('failed')).error.place.line, lineOf(desk.guide, '```js file="d.js"'));
  fs.rmSync(desk.path(GUIDE));
  await next('failed');
  desk.bash(commit('d'));
  t.regex((await next('failed')).error.message, /no such guide/);
  t.false(desk.exists(GUIDE));
  const save = (text) => {
    desk.write('book/draft', text);
    fs.renameSync(desk.path('book/draft'), desk.path(GUIDE));
  };
  save(THREE_STEPS);
  await next('synced');
  save(desk.guide.replace('c = 1', 'c = 2'));
  await next('built');
  t.like(desk.files(), { 'c.js': 'const c = 2;\n', 'd.txt': 'd\n' });
});

test.serial('it leaves uncommitted work alone, and builds once that is put away', async (t) => {
  const { desk, next } = await started(t);
  desk.write('repo/c.js', 'mine\n');
  replaceIn(desk, GUIDE, 'c = 1', 'c = 2');
  t.regex((await next('failed')).error.message, /uncommitted work in c\.js/);
  t.is(desk.read('repo/c.js'), 'mine\n');
  desk.bash('git stash -q');
  await next('built');
  t.is(desk.read('repo/c.js'), 'const c = 2;\n');
});

test.serial('a look at an old commit or another branch is no edit to the guide', async (t) => {
  const { desk, next } = await started(t);
  desk.bash('git checkout -q HEAD~2');
  await next('waiting');
  desk.bash(`git checkout -qb trial && ${commit('x')}`);
  t.regex((await next('waiting')).notice.message, /has trial checked out/);
  desk.bash('git checkout -q main');
  t.false((await next('built')).result.changed);
  t.is(desk.guide, THREE_STEPS);
});

test.serial('a commit that is undone and made again keeps its section, and one that is dropped goes', async (t) => {
  const { desk, next } = await started(t);
  desk.bash('git reset -q HEAD~');
  await next('waiting');
  desk.bash('git add -A && git commit -qm "Add the c"');
  await next('synced');
  t.is(desk.guide, THREE_STEPS.replace(marker('Add c'), marker('Add the c')));
  desk.bash('git reset -q --hard HEAD~');
  t.like((await next('synced')).result.changes, [{ kind: 'dropped' }]);
});

test.serial('a deleted repo is built again only when the guide is saved', async (t) => {
  const { desk, next } = await started(t);
  fs.rmSync(desk.path('repo'), { recursive: true });
  await next('waiting');
  t.false(desk.exists('repo'));
  desk.guide += 'More prose.\n';
  await next('built');
  desk.bash(commit('d'));
  await next('synced');
});

test.serial('it needs a guide and a repo to start', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  await t.throwsAsync(watch(desk.options({ repo: undefined })), { instanceOf: Problem, message: /no repo is named/ });
  await t.throwsAsync(watch(desk.options({ guide: 'other.md' })), { instanceOf: Problem, message: /no such guide/ });
});
