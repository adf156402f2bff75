import test from 'ava';
import { signedOff } from '../../dist/lib/model/authorship.js';
import { readGitDate } from '../../dist/lib/complete/replay/builtins/git-date.js';
import { Desk } from '../support/desk.js';
import { listing, marker, session } from '../support/markdown.js';

const OPTIONS = '-s --author="Bo <bo@example.com>" --date="2020-02-03T04:05:06+01:00"';
const OTHER = { GIT_COMMITTER_NAME: 'Cy', GIT_COMMITTER_EMAIL: 'cy@example.com' };
const lastCommit = (desk, cwd) => desk.bash("git log -1 --format='%an <%ae> %ai%n%B'", cwd);
const run = (desk, command, env) => desk.cli([command, 'guide.md', '--repo', '../repo'], { env });

async function signedDesk(t) {
  const desk = new Desk(t);
  desk.guide = listing('a', 'one\n') + session('git add -A', `git commit ${OPTIONS} -m One`);
  await desk.build();
  return desk;
}

test('-s, --author and --date give what git gives', async (t) => {
  const desk = await signedDesk(t);
  desk.bash(`git init -q real && cd real && git commit -q --allow-empty ${OPTIONS} -m One`, '.');
  t.is(lastCommit(desk), lastCommit(desk, 'real'));
});

test('they hold for another user, through an edit and in a new repo', async (t) => {
  const desk = await signedDesk(t);
  const [first, log] = [lastCommit(desk), desk.log()];
  t.is(run(desk, 'check', OTHER).status, 0);
  t.is(run(desk, 'build', OTHER).status, 0);
  t.deepEqual(desk.log(), log);
  desk.bash('rm -rf repo', '.');
  await desk.build();
  t.deepEqual(desk.log(), log);
  desk.guide = desk.guide.replace('one', 'two');
  t.is(run(desk, 'build', OTHER).status, 0);
  t.is(lastCommit(desk), first);
  desk.guide = desk.guide.replace('Bo <', 'Di <');
  await desk.build();
  t.is(lastCommit(desk), first.replace('Bo <', 'Di <'));
});

test('sync keeps them when the message changes', async (t) => {
  const desk = await signedDesk(t);
  const { guide } = desk;
  desk.bash('git commit -q --amend -s -m First');
  await desk.sync();
  t.is(desk.guide, guide.replace('-m One', '-m "First"'));
  desk.bash('git commit -q --amend -m Unsigned');
  await desk.sync();
  t.true(desk.guide.includes(`git commit ${OPTIONS.slice(3)} -m "Unsigned"`));
  t.false((await desk.build()).changed);
});

test('dates and sign-offs are as in git', (t) => {
  const desk = new Desk(t);
  desk.bash('git init -q repo', '.');
  const committed = (options, format) =>
    desk.bash(`TZ=UTC git commit -q --allow-empty ${options}; git log -1 --date=raw --format=${format}`).trimEnd();
  for (const date of [
    '2020-02-03 04:05:06',
    'Mon, 3 Feb 2020 04:05:06 -0330',
    'Mon Feb 3 04:05:06 2020 +0100',
    '@1580000000 +0200',
  ])
    t.is(readGitDate(date), committed(`-m x --date='${date}'`, '%ad'));
  for (const date of ['yesterday', '2020-02-31', '1960-01-01', '3 Foo 2020']) t.is(readGitDate(date), undefined);
  const user = committed('-m x', '"%cn <%ce>"');
  for (const message of ['fix: a', 'A\n\nBody', 'A\n\nFixes: 1', 'A\n\nText\nSee: 1', `A\n\nSigned-off-by: ${user}`])
    t.is(signedOff(message, user), committed(`-s -m '${message}'`, '%B'));
});

test('a commit with nothing staged is told to add git add', async (t) => {
  const desk = new Desk(t);
  desk.guide = `${listing('a', 'one\n')}GIT: git commit -am One\n`;
  t.regex((await t.throwsAsync(desk.build(), { message: /nothing is staged/ })).hint, /git add/);
});

const SECTIONS = ['Tea', 'Cup', 'Pot'].map((name) => `## ${name}\n\n${listing(name, `${name}\n`)}`);
const PUBLISH = `## Publish\n\n${session('git add .', 'git commit -m Ready', 'git push')}`;

test('a stray commit gets a warning, which stepsBy: commits ends', async (t) => {
  const desk = new Desk(t);
  desk.guide = SECTIONS.join('') + PUBLISH;
  t.regex((await desk.build()).warnings[0].message, /one step of the changes under 3 headings, from "Tea"/);
  desk.config = { stepsBy: 'commits' };
  t.deepEqual((await desk.build()).warnings, []);
  desk.guide = SECTIONS.join('');
  await t.throwsAsync(desk.build(), { message: /has no git commit/ });
});

test('a marker may end a step of two sections', async (t) => {
  const desk = new Desk(t);
  desk.guide = SECTIONS[0] + SECTIONS[1] + marker('One') + SECTIONS[2] + marker('Two');
  t.deepEqual((await desk.build()).warnings, []);
});

test('stepsBy: headings holds in build, check and sync', async (t) => {
  const desk = new Desk(t);
  desk.config = { stepsBy: 'headings' };
  const committing = session('git add .', 'git commit -m Early', 'git tag v1', 'git reset --hard');
  const guide = SECTIONS[0] + SECTIONS[1] + committing + SECTIONS[2] + PUBLISH;
  desk.guide = guide;
  t.deepEqual((await desk.build()).warnings, []);
  t.deepEqual(desk.messages(), ['Tea', 'Cup', 'Pot']);
  t.deepEqual(Object.keys(desk.files('v1')), ['Cup', 'Tea']);
  t.is(run(desk, 'check').status, 0);

  desk.bash('echo iron > Pot && git commit -qa --amend --no-edit');
  await desk.sync();
  t.is(desk.guide, guide.replace('"\nPot\n', '"\niron\n'));
  desk.bash('echo lid > Lid && git add . && git commit -qm Lid');
  await desk.sync();
  t.regex(desk.guide, /## Lid/);
  t.true(desk.guide.includes(committing) && desk.guide.includes(PUBLISH.trimEnd()));
  t.is(run(desk, 'check').status, 0);

  const synced = desk.guide;
  desk.bash('git commit -q --allow-empty -m Nothing -m "at all"');
  t.regex((await t.throwsAsync(desk.sync())).hint, /stepsBy/);
  t.is(desk.guide, synced);
});
