import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { build } from '../../dist/lib/index.js';
import { Desk, ROOT } from '../support/desk.js';
import { listing, marker, session } from '../support/markdown.js';

const GUIDE = session('mkdir src') + listing('src/a.txt', 'one\n') + marker('One');

function deskWith(t, guide = GUIDE) {
  const desk = new Desk(t);
  desk.guide = guide;
  desk.config = { guide: 'guide.md', repo: '../repo' };
  /** The output, then the errors marked with `!`, then the exit code. */
  desk.transcript = (line, options) => {
    const { status, stdout, stderr } = desk.cli(line.split(' '), {
      ...options,
      env: { NODE_ENV: '', ...options?.env },
    });
    return `\n${stdout}${stderr.replace(/^(?=.)/gm, '! ')}[${status}]`;
  };
  return desk;
}

test('help lists the commands, and each has examples', (t) => {
  const desk = deskWith(t);
  t.regex(desk.transcript('--help'), /build +Make[^]*check +Say[^]*init +Write[^]*\[0\]$/);
  for (const command of ['build', 'check', 'init'])
    t.regex(
      desk.transcript(`${command} -h`),
      new RegExp(`--json[^]*EXAMPLES\\s+\\$ repo-builder ${command}[^]*\\[0\\]$`),
    );
});

test('a mistyped command, flag or value is a usage error', (t) => {
  const desk = deskWith(t);
  t.is(
    desk.transcript('biuld'),
    `
! error: "biuld" is not a command
!   Did you mean "build"? repo-builder --help lists them all.
[2]`,
  );
  t.regex(desk.transcript('build --dryrun'), /^\n! error: .*--dryrun\n.*--dry-run.*\n\[2\]$/);
  t.regex(desk.transcript('check --format xml'), /^\n! error: .*text, json, github[^]*\[2\]$/);
  t.false(desk.exists('repo'));
});

test('a dry run, a build, and a build with nothing to do', (t) => {
  const desk = deskWith(t);
  const account = 'Blocks: 1 file, 1 command block, 0 illustrations, 0 that looked named but were not read.';
  t.is(
    desk.transcript('build --dry-run'),
    `
Code blocks
  guide.md:1: commands
  guide.md:5: file src/a.txt (listing)
Step 1: One
  made folder src (guide.md:2)
  wrote       src/a.txt (guide.md:5)
  committed   One (guide.md:9)
Dry run: 1 step for ../repo (main). Nothing was written.
${account}
[0]`,
  );
  t.is(
    desk.transcript('build'),
    `\n1 ${desk.log()[0].id.slice(0, 7)} One\nBuilt 1 step in ../repo (main).\n${account}\n[0]`,
  );
  t.is(desk.transcript('build'), `\n../repo (main) is up to date: 1 step.\n${account}\n[0]`);
});

test('drift as text, as JSON and as annotations', async (t) => {
  const desk = deskWith(t);
  await desk.build();
  desk.guide = GUIDE.replace('one', '100%');
  t.is(
    desk.transcript('check'),
    `
guide.md:5: step 1, "One": src/a.txt differs (changed in the guide)
  | --- repo
  | +++ guide
  | @@ -1,1 +1,1 @@
  | -one
  | +100%
  Fix it with: repo-builder build

Out of sync: 1 difference.
[1]`,
  );
  const { status, stdout } = desk.cli(['check', '--format', 'json']);
  t.like(
    { status, ...JSON.parse(stdout) },
    { status: 1, ok: false, findings: [{ path: 'src/a.txt', side: 'guide', place: { file: 'guide.md', line: 5 } }] },
  );
  t.regex(
    desk.transcript('check --format github', { env: { GITHUB_WORKSPACE: desk.folder } }),
    /^\n::error file=book\/guide.md,line=5::step 1.*%0A\+100%25%0A.*build\nOut of sync.*\n\[1\]$/,
  );
});

test('a faulty guide gets its line, the cause and a hint, and no stack trace', (t) => {
  const desk = deskWith(t, session('mv a b') + marker('One'));
  t.is(
    desk.transcript('build'),
    `
! guide.md:2: error: a: no such file or folder
!   Check the path, and the folder that the guide is in at this point.
! Blocks: 0 files, 1 command block, 0 illustrations, 0 that looked named but were not read.
[2]`,
  );
  t.regex(
    desk.transcript('check --guide-only --format github'),
    /^\n::error file=guide.md,line=2::a: no such[^]*\[2\]$/,
  );
});

test('--json gives one document on standard output, on success and on failure', (t) => {
  const desk = deskWith(t);
  const json = (...args) => {
    const { status, stdout } = desk.cli([...args, '--json']);
    return { status, ...JSON.parse(stdout) };
  };
  t.like(json('init'), { status: 0, kept: ['.repo-builderrc', 'guide.md'] });
  t.like(json('check'), { status: 2, ok: false, error: { message: 'there is no git repo here' } });
  t.like(json('build'), { status: 0, changed: true, steps: [{ number: 1, commit: desk.log()[0].id }] });
  desk.bash('git commit -q --allow-empty -m Mine');
  t.like(json('build'), { status: 1, ok: false, error: { exitCode: 1 } });
  t.like(json('build', '--nonsense'), { status: 2, ok: false });
  t.like(json('nonsense'), { status: 2, ok: false });
});

test('without a terminal, nothing prompts', (t) => {
  t.regex(deskWith(t).transcript('build', { cwd: '.' }), /^\n! error: no guide is named\n.*\n\[2\]$/);
});

test('the example config loads, and its keys take effect', async (t) => {
  const desk = new Desk(t);
  fs.copyFileSync(join(ROOT, '.repo-builderrc.example'), desk.path('book/.repo-builderrc'));
  desk.write('book/tools/scaffold', '#!/bin/sh\ntouch "$1" package-lock.json\n', 0o755);
  desk.write('book/chapters/ch2.md', session('scaffold app.js', 'npm start') + marker('Two'));
  desk.write('book/chapters/ch10.md', listing('b', 'b\n') + marker('Ten'));
  await build({ cwd: desk.path('book') });
  t.deepEqual(desk.messages('example'), ['Two', 'Ten']);
  t.deepEqual(Object.keys(desk.files('main', 'example')), ['app.js', 'b']);
  t.is(desk.bash('git log -1 --format=%an', 'example'), 'Example Tutorial\n');
  t.true(desk.exists('book/book.lock'));
});
