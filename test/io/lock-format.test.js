import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { Problem } from '../../dist/lib/index.js';
import { formatLock, openLock, parseLock } from '../../dist/lib/io/lock/lock-format.js';
import { MissingObject } from '../../dist/lib/model/problem.js';
import { Tree } from '../../dist/lib/model/tree.js';
import { Desk, ROOT } from '../support/desk.js';
import { assertSound, assertStops, built, edit } from '../support/rebuilding.js';

// Written by the first release. Never write it anew: every later release must open it as it is.
const FIXTURE = join(ROOT, 'test/fixtures/lock-v1');
const LOCK = fs.readFileSync(join(FIXTURE, 'guide.md.lock'), 'utf8');
const runs = (quick) => ({ seed: 7, numRuns: Number(process.env.RUNS ?? quick) });

/** The fixture, with its repo made by git. No program named scaffold exists, so the lock's record must serve. */
function fixtureDesk(t) {
  const desk = new Desk(t);
  fs.cpSync(FIXTURE, desk.path('book'), { recursive: true });
  desk.bash(
    `export GIT_AUTHOR_DATE='1700000000 +0000' GIT_COMMITTER_DATE='1700000000 +0000'
    git init -q --template= -b steps repo; cd repo
    echo 'Keeps notes.' > README; echo 'To be removed.' > draft.txt; git add -A; git commit -qm Start
    mkdir bin; printf '#!/bin/sh\\necho note\\n' > bin/note; chmod +x bin/note
    echo Generated. >> README; echo version 1.0 > VERSION; rm draft.txt
    git add -A; git commit -qm Generate -m 'With a body.'; git tag -a v1 -m 'First release'
    echo 'Run bin/note.' >> README; git commit -qam Explain`,
    '.',
  );
  return desk;
}

function reopened(text) {
  const stored = parseLock(text, 'guide.md.lock');
  const find = (id) => {
    throw new MissingObject(id);
  };
  return formatLock(
    openLock(stored, () => Tree.EMPTY, find),
    stored,
  );
}

test('a lock of version 1 opens, and no command needs to write', async (t) => {
  const desk = fixtureDesk(t);
  t.deepEqual(
    desk.log().map(({ id }) => id),
    JSON.parse(LOCK).steps.map(({ commit }) => commit),
  );
  const before = desk.snapshot();
  t.deepEqual((await desk.check()).findings, []);
  await desk.sync();
  await desk.build();
  t.deepEqual(desk.snapshot(), before);
});

test('a lock of version 1 is a base for a merge and a rebuild', async (t) => {
  const desk = fixtureDesk(t);
  desk.bash('git commit -q --amend -m Reworded');
  edit(desk, 'Run bin/note.', 'Try bin/note.');
  await desk.sync();
  await desk.build();
  t.is(desk.messages().at(-1), 'Reworded');
  t.is(desk.files().README, 'Keeps notes.\nGenerated.\nTry bin/note.\n');
  assertSound(t, desk);
});

test('a lock saved with CRLF or a byte order mark is left as it is', async (t) => {
  const desk = fixtureDesk(t);
  for (const text of [LOCK.replaceAll('\n', '\r\n'), `\uFEFF${LOCK}`]) {
    desk.write('book/guide.md.lock', text);
    t.deepEqual((await desk.sync()).written, []);
    t.false((await desk.build()).changed);
  }
});

for (const [damage, text, message, line] of [
  ['cut short', LOCK.slice(0, LOCK.indexOf('"commands"')), /not JSON/, LOCK.split('"commands"')[0].split('\n').length],
  ['empty', '', /not JSON/, 1],
  ['with a wrong id', LOCK.replace('"commit": "', '"commit": "x'), /damaged at "steps.0.commit"/],
  ['without a version', LOCK.replace('"version"', '"v"'), /damaged at "version"/],
  ['from a newer release', '{"version": 3}', /newer repo-builder.*version 3/],
])
  test(`a lock ${damage} is named by every command`, async (t) => {
    const desk = new Desk(t);
    fs.cpSync(FIXTURE, desk.path('book'), { recursive: true });
    desk.write('book/guide.md.lock', text);
    for (const command of ['check', 'sync', 'build']) {
      const { exitCode, place, hint } = await assertStops(t, desk, () => desk[command](), { message });
      t.deepEqual([exitCode, place.file, place.line], [2, 'guide.md.lock', line]);
      t.regex(hint, /Restore it|Upgrade/);
    }
  });

test('deleting a lock and running sync makes it again', async (t) => {
  const desk = await built(t);
  const [lock, guide] = [desk.read('book/guide.md.lock'), desk.guide];
  fs.rmSync(desk.path('book/guide.md.lock'));
  await desk.sync();
  t.deepEqual([desk.read('book/guide.md.lock'), desk.guide], [lock, guide]);
});

test("the way out of git's conflict in the lock keeps both people's edits", async (t) => {
  const desk = await built(t);
  desk.bash(
    'git clone -q repo their-repo; cd book; git init -q; git add .; git commit -qm Guide; git checkout -qb theirs',
    '.',
  );
  edit(desk, '\na\n', '\nA\n');
  await desk.build({ repo: '../their-repo' });
  desk.bash('git commit -qam Theirs; git checkout -q main', 'book');
  edit(desk, '\nc\n', '\nC\n');
  await desk.build();
  desk.bash('git commit -qam Ours; ! git merge -q theirs', 'book');
  const { hint, place } = await t.throwsAsync(desk.check(), { message: /git's conflict markers/ });
  t.regex(desk.read('book/guide.md.lock').split('\n')[place.line - 1], /^<{7}/);
  t.regex(hint, /repo-builder sync/);
  await desk.sync();
  await desk.build();
  t.deepEqual(desk.files(), { 'a.txt': 'A\n', 'b.txt': 'b\n', 'c.txt': 'C\n' });
});

test('fuzz: a lock with spliced text opens and can be written again, or is named as damaged', (t) => {
  const splice = fc.tuple(
    fc.nat(LOCK.length),
    fc.nat(30),
    fc.oneof(fc.constant(''), fc.string({ unit: 'binary', maxLength: 4 })),
  );
  const outcomes = new Set();
  const property = fc.property(fc.array(splice, { minLength: 1, maxLength: 2 }), (splices) => {
    const text = splices.reduce((whole, [at, cut, piece]) => whole.slice(0, at) + piece + whole.slice(at + cut), LOCK);
    try {
      const written = reopened(text);
      outcomes.add('opened');
      return reopened(written) === written;
    } catch (error) {
      outcomes.add('refused');
      return error instanceof Problem && error.place.file === 'guide.md.lock' && Boolean(error.hint);
    }
  });
  fc.assert(property, runs(3000));
  t.is(outcomes.size, 2);
});

function slotsIn(value) {
  return typeof value === 'object' && value
    ? Object.keys(value).flatMap((key) => [[value, key], ...slotsIn(value[key])])
    : [];
}

test.serial('fuzz: with values of a lock swapped, each command gives a result or a problem', async (t) => {
  const desk = fixtureDesk(t);
  const start = JSON.parse(LOCK);
  const [{ commit }, { changes }] = start.steps;
  const was = changes[0].split(' ')[1];
  Object.assign(start, {
    root: 'notes',
    pending: [false, true].map((conflict) => ({ step: 1, message: 'Start', path: 'README', was, conflict })),
  });
  const values = [
    ...slotsIn(start).map(([holder, key]) => holder[key]),
    ...[undefined, null, -1, 0, 0.5, 99, '', '..', '/', '__proto__', [], {}, 'f'.repeat(40), was],
    ...[
      'deleted bin',
      'folder README',
      `160000 ${commit} README`,
      `100644 ${commit} README/x`,
      `120000 ${was} project`,
    ],
  ];
  const kindOf = (value) => (Array.isArray(value) ? 'list' : typeof value);
  const outcomes = new Set();
  const swap = fc.tuple(fc.noBias(fc.nat()), fc.noBias(fc.nat()), fc.nat(9));
  const guides = fc.constantFrom(
    desk.guide,
    desk.guide.replace('Run bin', 'Try bin'),
    desk.guide.replace('Keeps', 'Holds'),
  );
  const property = fc.asyncProperty(
    fc.array(swap, { minLength: 1, maxLength: 3 }),
    guides,
    fc.option(fc.constantFrom(commit, was)),
    async (swaps, guide, from) => {
      const lock = structuredClone(start);
      if (from && swaps.length === 3) lock.from = from;
      for (const [slot, value, odds] of swaps) {
        const slots = slotsIn(lock);
        const [holder, key] = slots[slot % slots.length];
        // A value of the right kind gets past the schema, to the code that trusts it.
        const fitting = values.filter((other) => odds === 9 || kindOf(other) === kindOf(holder[key]));
        holder[key] = structuredClone(fitting[value % fitting.length]);
      }
      desk.write('book/guide.md.lock', JSON.stringify(lock));
      desk.guide = guide;
      for (const command of ['check', 'sync', 'build'])
        await desk[command]({ dryRun: true }).then(
          () => outcomes.add(command),
          (error) => {
            if (!(error instanceof Problem && error.hint)) throw error;
            outcomes.add('problem');
          },
        );
    },
  );
  await fc.assert(property, runs(60));
  t.is(outcomes.size, 4);
});
