import test from 'ava';
import { Desk } from '../support/desk.js';

const block = (file, text) => `\`\`\`text file=${file}\n${text}\n\`\`\`\n\n`;
const marker = (message) => `GIT: git add -A && git commit -m "${message}"\n\n`;
const step = (file, text, message) => `## ${message}\n\n${block(file, text)}${marker(message)}`;
const RULES = step('.gitattributes', '*.bat text eol=crlf', 'Rules');
const SCRIPT = step('run.bat crlf', 'one\ntwo', 'Script');
const NOTES = step('notes.txt', 'notes', 'Notes');
const LFS = '*.csv filter=lfs -text';

function deskWith(t, guide) {
  const desk = new Desk(t);
  if (guide) desk.guide = guide;
  else desk.bash('git init -q repo', '.');
  return desk;
}

function assertCleanClone(t, desk) {
  t.is(desk.bash('git clone -q repo clone; cd clone; touch -d tomorrow *; git status --porcelain', '.'), '');
}

/** A repo and a lock that hold run.bat with CRLF, as a build that ignores attributes leaves them. */
async function builtRaw(t, guide) {
  const desk = deskWith(t, guide.replace('.gitattributes', 'rules'));
  await desk.build();
  const old = desk.log();
  desk.bash(`git fast-export HEAD | sed 's/ rules$/ .gitattributes/' | git fast-import --quiet --force
    git reset -q --hard; git for-each-ref --format='delete %(refname)' refs/repo-builder | git update-ref --stdin`);
  const lock = desk.read('book/guide.md.lock').replace(' rules"', ' .gitattributes"');
  desk.write(
    'book/guide.md.lock',
    desk.log().reduce((text, { id }, i) => text.replace(old[i].id, id), lock),
  );
  desk.bash('git cat-file blob HEAD:run.bat > run.bat');
  desk.guide = guide;
  return desk;
}

for (const [when, guide] of Object.entries({ before: RULES + SCRIPT + NOTES, after: SCRIPT + RULES + NOTES })) {
  test(`a CRLF file is stored with LF, with its attributes ${when} it`, async (t) => {
    const desk = deskWith(t, guide);
    t.deepEqual((await desk.build()).warnings, []);
    t.is(desk.files()['run.bat'], 'one\ntwo\n');
    assertCleanClone(t, desk);
    await desk.assertAgree(t);
  });

  for (const hasLock of [true, false])
    test(`a wrongly stored file is no edit, with attributes ${when} it and ${hasLock ? 'a' : 'no'} lock`, async (t) => {
      const desk = await builtRaw(t, guide);
      if (!hasLock) desk.bash('rm guide.md.lock', 'book');
      const { findings } = await desk.check();
      t.like(findings, [{ path: 'run.bat', side: 'guide', step: 2 }]);
      t.is(findings.length, 1);
      t.regex(findings[0].mend, /^repo-builder build/);
      if (hasLock) await desk.sync();
      t.is(desk.guide, guide);
      await desk.build();
      assertCleanClone(t, desk);
      await desk.assertAgree(t);
    });

  test(`a commit on top of a wrongly stored file is kept, with attributes ${when} it`, async (t) => {
    const desk = await builtRaw(t, guide);
    desk.bash(`printf 'one\\r\\nTWO\\r\\n' > run.bat; git commit -qam Edit`);
    await t.throwsAsync(desk.build(), { message: /1 commit that the guide does not have/ });
    t.true((await desk.sync()).ok);
    t.true(desk.guide.startsWith(guide.trimEnd()));
    await desk.build();
    t.is(desk.files()['run.bat'], 'one\nTWO\n');
    await desk.assertAgree(t);
  });
}

test('sync edits a crlf block in place, and leaves it alone for other edits', async (t) => {
  const guide = RULES + block('a.txt', 'first') + SCRIPT + NOTES;
  const desk = deskWith(t, guide);
  await desk.build();
  const amend = (script) => desk.bash(`${script}; git commit -qa --fixup HEAD~; git rebase -qi --autosquash HEAD~3`);
  amend('echo second > a.txt');
  await desk.sync();
  t.is(desk.guide, guide.replace('first', 'second'));
  amend('sed -i s/two/TWO/ run.bat');
  await desk.sync();
  t.is(desk.guide, guide.replace('first', 'second').replace('two', 'TWO'));
  await desk.assertAgree(t);
});

test('a history that adds attributes and renormalizes later comes back exactly', async (t) => {
  const desk = deskWith(t);
  desk.bash(`printf 'a\\r\\n' > a.bat; touch -d yesterday a.bat; git add -A; git commit -qm Script
    echo '*.bat text' > .gitattributes; git add .gitattributes; git commit -qm Rules
    echo b > b; git add b; git commit -qm Other; git add --renormalize .; git commit -qm Renormalize`);
  t.is((await desk.sync()).next, undefined);
  await desk.assertAgree(t);
});

test('a new guide from a repo with a wrongly stored file settles after one build', async (t) => {
  const desk = deskWith(t);
  desk.bash(
    `printf 'a\\r\\n' > a.bat; git add -A; echo '* text=auto' > .gitattributes; git add .gitattributes; git commit -qm One`,
  );
  t.regex((await desk.sync()).warnings[0].message, /a\.bat/);
  t.deepEqual((await desk.sync()).written, []);
  await desk.build();
  await desk.assertAgree(t);
});

test('git rm, commit with a path and add --renormalize see the converted file', async (t) => {
  const desk = deskWith(
    t,
    `${block('old.txt crlf', 'old')}${marker('Old')}${block('.gitattributes', '* text=auto')}${SCRIPT}` +
      `${block('run.bat crlf', 'three')}GIT: git commit -m Path run.bat\n\n` +
      'GIT: git rm run.bat && git add --renormalize . && git commit -m Gone\n',
  );
  t.deepEqual((await desk.build()).warnings, []);
  t.like(desk.files('HEAD~'), { 'run.bat': 'three\n', 'old.txt': 'old\r\n' });
  t.is(desk.files()['old.txt'], 'old\n');
});

test("the lock keeps a command's CRLF file, which no commit holds", async (t) => {
  const desk = deskWith(
    t,
    `${RULES}\`\`\`console\n$ node -e 'fs.writeFileSync("a.bat", "a\\r\\n")'\n\`\`\`\n\n${marker('Made')}`,
  );
  await desk.build({ allow: ['node'] });
  t.is(desk.files()['a.bat'], 'a\n');
  await desk.assertAgree(t, { allow: ['node'] });
});

for (const rule of [LFS, '*.csv working-tree-encoding=UTF-16'])
  test(`build refuses ${rule}, until the file is excluded`, async (t) => {
    const desk = deskWith(t, block('.gitattributes', rule) + step('data.csv', 'a,b', 'Data'));
    const error = await t.throwsAsync(desk.build(), { message: /data\.csv has \S+ in \.gitattributes/ });
    t.truthy(error.place.line);
    desk.config = { exclude: ['data.csv'] };
    await desk.build();
    t.deepEqual(Object.keys(desk.files()), ['.gitattributes']);
  });

test('sync puts no LFS pointer into the guide', async (t) => {
  const desk = deskWith(t);
  desk.write('repo/.gitattributes', `${LFS}\n`);
  desk.write('repo/data.csv', `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 4\n`);
  desk.bash('git add -A; git commit -qm Data');
  await t.throwsAsync(desk.sync(), { message: /data\.csv has filter=lfs/ });
  desk.config = { exclude: ['data.csv'] };
  await desk.sync();
  t.true((await desk.check()).ok);
});

for (const isProtected of [true, false])
  test(`an autocrlf clone of the guide is in sync, ${isProtected ? 'with' : 'without'} protected assets`, async (t) => {
    const desk = deskWith(t);
    desk.bash('seq 20000 > big.txt; echo a > a.txt; git add -A; git commit -qm One');
    await desk.sync();
    t.is(desk.read('book/guide.md.assets/.gitattributes'), '* -text\n');
    if (!isProtected) desk.bash('rm guide.md.assets/.gitattributes', 'book');
    desk.bash('git init -q; git add -A; git commit -qm Guide; git clone -qc core.autocrlf=true . ../windows', 'book');
    const there = { cwd: desk.path('windows') };
    t.true((await desk.check(there)).ok);
    t.false((await desk.build(there)).changed);
    t.deepEqual((await desk.sync(there)).written, []);
  });

test('a CRLF file that the guide moves with git mv is not taken for wrongly stored', async (t) => {
  const desk = deskWith(
    t,
    `${RULES}${step('run.txt crlf', 'a', 'Text')}GIT: git mv run.txt run.bat && git commit -m Move\n`,
  );
  await desk.build();
  // Git itself may call the file modified, so that warning can come.
  t.notRegex(JSON.stringify((await desk.sync()).warnings), /as \.gitattributes asks/);
  await desk.assertAgree(t);
});
