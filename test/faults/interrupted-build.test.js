import test from 'ava';
import { Desk } from '../support/desk.js';
import { atEveryWrite } from '../support/every-write.js';
import { LinkedDesk, swap } from '../support/linked.js';
import { listing, marker, session } from '../support/markdown.js';

// Commit ids must not depend on when the second run happens.
process.env.SOURCE_DATE_EPOCH = '1700000000';
process.env.GIT_AUTHOR_DATE = process.env.GIT_COMMITTER_DATE = '1700000000 +0000';

function deskFor(t, guide) {
  const desk = new Desk(t);
  desk.config = { author: 'Test Author <author@example.com>' };
  desk.guide = guide;
  return desk;
}

function building(t, desk, { force = false, status = '', judge, ...more } = {}) {
  return atEveryWrite(t, desk, {
    ...more,
    run: () => desk.build({ force }),
    args: ['build', 'guide.md', '--repo', '../repo', ...(force ? ['--force'] : [])],
    judge: async () => {
      t.is(desk.bash('git fsck --strict --no-dangling 2>&1; git status --porcelain'), status);
      t.deepEqual((await desk.check()).findings, []);
      judge?.();
    },
  });
}

/** More than a block, so that a write can stop in its middle. */
const LONG = 'a line\n'.repeat(100);
const FIRST = listing('src/a.txt', LONG) + marker('One') + session('git tag -a v1 -m "First"');

test.serial('a first build, into a new folder', (t) => building(t, deskFor(t, FIRST)));

test.serial('a first build, into an empty folder', (t) => {
  const desk = deskFor(t, FIRST);
  desk.bash('mkdir repo', '.');
  return building(t, desk, { stride: 3 });
});

test.serial('a rebuild that moves, adds and deletes tags, and swaps files and folders', async (t) => {
  const start = listing('kept.txt', 'kept\n') + marker('One');
  const desk = deskFor(
    t,
    start +
      session('git tag gone') +
      listing('a.txt', 'old\n') +
      listing('was-file', 'x\n') +
      listing('was-folder/x', 'x\n') +
      marker('Two') +
      session('git tag -a moved -m "Moved"'),
  );
  await desk.build();
  desk.bash('git notes add -m Noted; git config notes.rewriteRef refs/notes/commits');
  desk.bash('git pack-refs --all; echo mine > untracked.txt; echo edit >> kept.txt');
  desk.guide =
    start +
    session('git tag added') +
    listing('a.txt', LONG) +
    listing('was-file/x', 'x\n') +
    session('ln -s a.txt was-folder') +
    marker('Two') +
    session('git tag -a moved -m "Moved"');
  await building(t, desk, {
    status: ' M kept.txt\n?? untracked.txt\n',
    judge: () => t.is(desk.bash('git tag; git describe; git notes show'), 'added\nmoved\nmoved\nNoted\n'),
  });
});

test.serial('a forced build, over a commit and an uncommitted edit', async (t) => {
  const desk = deskFor(t, FIRST);
  await desk.build();
  desk.bash('echo committed > src/a.txt; git commit -qam Mine; echo uncommitted > src/a.txt; rm -r .git/hooks');
  await building(t, desk, {
    force: true,
    stride: 3,
    // A second run may also name the old tip, which the first backup has as its parent.
    unjudged: new RegExp(`forced/${desk.log().at(-1).id}`),
    judge: () => {
      const backup = desk.bash('git for-each-ref --format="%(refname)" refs/repo-builder/forced').trim();
      t.is(desk.bash(`git show ${backup}:src/a.txt ${backup}^:src/a.txt`), 'uncommitted\ncommitted\n');
    },
  });
});

test.serial('a build of a linked guide', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.guide = swap(desk.guide, '0.25', '0.21');
  await building(t, desk, { stride: 2, judge: () => t.regex(desk.files('HEAD~')['src/tax.js'], /0\.21/) });
});
