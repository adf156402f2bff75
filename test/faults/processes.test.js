// Signals, time limits and rival runs, with real processes.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import test from 'ava';
import { runProcess } from '../../dist/lib/io/process/run.js';
import { BIN, Desk } from '../support/desk.js';
import { ownTemporaryFolder } from '../support/every-write.js';
import { marker, session } from '../support/markdown.js';
import { assertSound, REFUSED, step } from '../support/rebuilding.js';

async function until(isSo) {
  for (let tries = 6000; !isSo(); tries--) {
    if (tries === 0) throw new Error(`never so: ${isSo}`);
    await pause(10);
  }
}

/** A process that has ended may stay listed until its new parent collects it. */
const hasEnded = (pid) =>
  /^(Z|$)/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout.trim());

/** Its guide has a command that starts a child, and then waits until the file `go` exists. */
function slowDesk(t, config) {
  const desk = new Desk(t);
  const script = `#!/bin/sh
sleep 600 &
# More than a pipe holds: this returns once repo-builder has finished starting the command.
head -c 2000000 /dev/zero
echo $$ $! > '${desk.path('pids')}'
while [ ! -e '${desk.path('go')}' ] && [ -e '${desk.folder}' ]; do sleep 0.02; done
echo made > made.txt
`;
  desk.write('book/slow.sh', script, 0o755);
  desk.config = { commands: { slow: { as: './slow.sh' } }, ...config };
  desk.guide = step('a') + session('slow') + marker('Slow');
  return desk;
}

const pidsOf = (desk) => (desk.exists('pids') && /^(\d+) (\d+)\n/.exec(desk.read('pids'))?.slice(1)) || undefined;

async function startBuild(t, desk) {
  const child = spawn(process.execPath, [BIN, 'build', 'guide.md', '--repo', '../repo'], {
    cwd: desk.path('book'),
    stdio: 'ignore',
  });
  t.teardown(() => child.kill('SIGKILL'));
  const ended = once(child, 'exit');
  await until(() => pidsOf(desk) || child.exitCode !== null);
  return { child, ended };
}

for (const [signal, status] of Object.entries({ SIGINT: 130, SIGTERM: 143, SIGKILL: null }))
  test.serial(`${signal} during an external command leaves nothing behind`, async (t) => {
    const leftovers = ownTemporaryFolder(t);
    const desk = slowDesk(t);
    const { child, ended } = await startBuild(t, desk);
    t.is(leftovers().length, 2);
    child.kill(signal);
    t.is((await ended)[0], status);
    await until(() => pidsOf(desk).every(hasEnded));
    t.false(desk.exists('repo') || desk.exists('book/guide.md.lock'));
    if (signal !== 'SIGKILL') t.deepEqual(leftovers(), []);
    desk.write('go', '');
    await desk.build();
    await until(() => pidsOf(desk).every(hasEnded));
    t.deepEqual(leftovers(), []);
    assertSound(t, desk);
  });

test.serial('a command that does not end is stopped, with its children', async (t) => {
  const leftovers = ownTemporaryFolder(t);
  const desk = slowDesk(t, { timeout: 0.5 });
  await t.throwsAsync(desk.build(), { message: /did not end within 0.5 seconds/ });
  await until(() => (pidsOf(desk) ?? []).every(hasEnded));
  t.deepEqual(leftovers(), []);
});

test.serial('a second run is refused while the first writes, and check is not', async (t) => {
  const desk = slowDesk(t);
  const { child, ended } = await startBuild(t, desk);
  desk.write('book/other.md', step('b'));
  const busy = { ...REFUSED, message: new RegExp(`process ${child.pid}\\b`) };
  await t.throwsAsync(desk.sync(), busy);
  await t.throwsAsync(desk.build({ repo: '../elsewhere' }), busy);
  await t.throwsAsync(desk.build({ guide: 'other.md' }), busy);
  t.true((await desk.check({ guideOnly: true })).ok);
  desk.write('go', '');
  t.is((await ended)[0], 0);
  await t.notThrowsAsync(desk.sync());
});

(fs.existsSync('/proc/self/stat') ? test.serial : test.skip)(
  'a claim is void where its process id has been reused',
  async (t) => {
    const leftovers = ownTemporaryFolder(t);
    const desk = slowDesk(t);
    const { child, ended } = await startBuild(t, desk);
    child.kill('SIGKILL');
    await ended;
    for (const name of leftovers())
      fs.renameSync(
        `${process.env.TMPDIR}/${name}`,
        `${process.env.TMPDIR}/${name.replace(`-${child.pid}-`, `-${process.pid}-`)}`,
      );
    desk.write('go', '');
    await desk.build();
    t.deepEqual(leftovers(), []);
  },
);

test.serial('a program that cannot start is named', async (t) => {
  const folder = new Desk(t).folder;
  for (const words of [['no-such-program-here'], ['echo', 'a\0b']])
    t.is((await t.throwsAsync(runProcess({ words, folder, seconds: 60 }), { message: /^cannot start/ })).exitCode, 2);
});
