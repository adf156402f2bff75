import ava from 'ava';
import { fence, lineOf, listing, marker, session } from '../support/markdown.js';
import { VerifyDesk } from '../support/verifying.js';

const test = ava.serial;
const START = listing('a.sh', 'echo 42\n') + marker('Start');
const END = listing('end', 'x\n') + marker('End');
const shell = (text, info = 'console') => fence(info, `${text}\n`);

function deskWith(t, guide, config, name) {
  return Object.assign(new VerifyDesk(t, name), { guide, config: { commands: { sh: 'run' }, ...config } });
}

const outputsOf = ({ outputs }) => outputs.map(({ outcome }) => outcome);

test('stale output fails its step, with its line and a diff', async (t) => {
  const desk = deskWith(t, START + shell('$ sh a.sh && echo took 3 s\n41\ntook ... s') + END);
  t.like(await desk.verify({ run: 'true' }), {
    ok: false,
    steps: [{ outcome: 'passed' }, { outcome: 'failed' }],
    failures: [
      {
        place: { file: 'guide.md', line: lineOf(desk.guide, '$ sh') },
        detail: '--- shown\n+++ printed\n-41\n+42\n took ... s',
      },
    ],
  });
});

test('a command that shows no output claims none, and remarks are not output', async (t) => {
  const text = '$ sh a.sh\n\n$ sh a.sh\n# Again:\n$ sh a.sh\n42\n\n# And again:\n$ sh a.sh\n42\n$ # Done.\n$';
  const result = await deskWith(t, START + shell(text) + END).verify();
  t.deepEqual([result.ok, outputsOf(result)], [true, ['matches', 'matches']]);
});

test('output that looks like a remark is compared', async (t) => {
  const text = "$ echo '# pass 2'\n# pass 2\n# Next:\n$ echo '# pass 2'\n# pass 1\n$ echo Title\n# Title";
  t.deepEqual(outputsOf(await deskWith(t, shell(text) + END).verify()), ['matches', 'differs', 'differs']);
});

test('standard error, colours, the scratch path and scrubbed text', async (t) => {
  const script = String.raw`printf '\033[32mok\033[0m in %s, pid %s\n' "$PWD/src" $$ >&2` + '\n';
  const desk = deskWith(t, listing('a.sh', script) + shell('$ sh a.sh\nok in /home/me/app/src, pid 1') + END);
  t.false((await desk.verify()).ok);
  desk.config = { commands: { sh: 'run' }, scrub: [String.raw`pid \d+`] };
  t.true((await desk.verify()).ok);
});

test('the two streams keep their order', async (t) => {
  const script = listing('a.sh', 'for n in 1 2 3 4 5; do echo out; echo error >&2; done\n');
  t.true((await deskWith(t, script + shell(`$ sh a.sh${'\nout\nerror'.repeat(5)}`) + END).verify()).ok);
});

test('output that cannot be known is listed as not compared', (t) => {
  const desk = deskWith(
    t,
    shell('$ npm install\nadded 3\n$ git init\nInitialized\n$ echo 1 && git status\n1\nclean') + END,
  );
  const { status, stdout } = desk.cli(['verify', 'guide.md', '--skip', 'npm']);
  t.is(status, 0);
  t.regex(stdout, /0 as shown, 3 not compared \(guide.md:2, guide.md:4, guide.md:6\)/);
});

test('nothing runs while a command is neither allowed nor skipped', async (t) => {
  const desk = deskWith(t, listing('a.sh', 'echo ran >> "$DESK/log"\n') + session('sh a.sh', 'make') + END);
  t.is((await t.throwsAsync(desk.verify({ run: 'sh a.sh' }), { message: /permission/ })).exitCode, 2);
  t.deepEqual(desk.logged, []);
});

test('commands run again, whatever the lock has on record', async (t) => {
  const desk = deskWith(t, listing('a.sh', 'test ! -f "$DESK/rot"\n') + session('sh a.sh') + END);
  await desk.build();
  desk.write('rot', '');
  t.false((await desk.verify({ repo: '../repo' })).ok);
});

for (const [title, command, message] of [
  ['fails', "sh -c 'exit 3'", /failed with status 3/],
  ['is built in and fails', 'cd nowhere', /nowhere/],
  ['is not installed', 'no-such-program', /no such program/],
  ['never ends', 'sleep 60', /did not end within/],
])
  test(`a command that ${title} stops the guide at its line, and earlier steps are still run`, async (t) => {
    const desk = deskWith(t, START + session(command) + END);
    const result = await desk.verify({ allowAll: true, timeout: command === 'sleep 60' ? 0.2 : undefined });
    t.like(result, { ok: false, stoppedEarly: true, failures: [{ place: { line: lineOf(desk.guide, '$ ') } }] });
    t.regex(result.failures[0].message, message);
    t.is(result.steps.length, 1);
  });

test('a block that does not fit is a fault of the guide', async (t) => {
  const desk = deskWith(t, START + fence('diff file=a.sh', '-no such line\n+x\n') + END);
  t.is((await t.throwsAsync(desk.verify())).exitCode, 2);
});

test('a command that is marked as failing must fail, and its output is compared', async (t) => {
  const failing =
    shell("$ cd . && sh -c 'echo red; exit 1' # fails\nred\n$ cd nowhere # fails") +
    shell("$ sh a.sh\n$ sh -c 'exit 1'", 'console fails');
  const desk = deskWith(t, START + failing + END);
  t.like(await desk.verify(), { ok: true, outputs: [{ outcome: 'matches' }] });
  desk.guide = desk.guide.replaceAll('exit 1', 'exit 0');
  const { failures } = await desk.verify();
  t.deepEqual(
    failures.map(({ place, message }) => [place.line, /marked as failing/.test(message)]),
    ['$ cd .', "$ sh -c 'exit"].map((text) => [lineOf(desk.guide, text), true]),
  );
});

test('after the last commit, commands run as far as output is shown', async (t) => {
  const closing = listing('a.sh', 'echo 43\n') + shell('$ sh a.sh\n43\n$ sh a.sh\n42');
  const desk = deskWith(
    t,
    START + listing('deploy.sh', 'echo ran >> "$DESK/log"\n') + closing + session('sh deploy.sh'),
  );
  const result = await desk.verify();
  t.deepEqual([result.ok, result.stoppedEarly, outputsOf(result)], [false, false, ['matches', 'differs']]);
  t.deepEqual(desk.logged, []);
  desk.guide = START + shell('$ sh missing.sh\n42');
  t.like(await desk.verify(), {
    ok: false,
    stoppedEarly: false,
    failures: [{ place: { line: lineOf(desk.guide, '$ ') } }],
  });
});

test('a known server after the last commit is not started, and what needs it does not fail', async (t) => {
  const closing = shell("$ npm run dev\nReady\n$ echo 1\n1\n$ sh -c 'exit 7'\n<html>");
  const desk = deskWith(t, START + closing, { commands: { sh: 'run', npm: { as: 'sh -c "echo ran >> $DESK/log"' } } });
  const result = await desk.verify();
  t.deepEqual([result.ok, outputsOf(result), desk.logged], [true, ['unchecked', 'matches', 'unchecked'], []]);
  t.regex(result.warnings[0].message, /for want of the server/);
});

test('an unknown server after the last commit is stopped, with a warning', async (t) => {
  const desk = deskWith(t, START + shell("$ sh -c 'echo Listening; sleep 60'\nListening\n$ echo 1\n1"));
  const result = await desk.verify({ timeout: 0.2 });
  t.deepEqual([result.ok, outputsOf(result)], [true, ['unchecked', 'matches']]);
  t.regex(result.warnings[0].message, /taken for a server/);
});

test('what a build would never meet does not stop verify', async (t) => {
  for (const odd of [session('make'), session('sh <your file>'), fence('diff file=a.sh', '-no such line\n+x\n')]) {
    const result = await deskWith(t, START + odd + shell('$ sh a.sh\n41')).verify();
    t.deepEqual([result.ok, outputsOf(result)], [true, ['unchecked']]);
    t.regex(result.warnings[0].message, /not compared from here on/);
  }
});

const HIDDEN = {
  'guide.md':
    `<!-- repo-builder\n${listing('seed.sh', 'echo seeded > data\n')}${session('sh seed.sh')}-->\n\n` +
    `<!--\n${session('rm data')}-->\n\n${shell('$ cat data\nseeded')}${marker('One')}`,
  'guide.textile':
    '<!-- repo-builder\n<plain filename="seed.sh">\necho seeded > data\n</plain>\n\n<shell>\n$ sh seed.sh\n</shell>\n-->\n\n' +
    '<!--\n<shell>\n$ rm data\n</shell>\n-->\n\n<shell>\n$ cat data\nseeded\n</shell>\n\nGIT: git add . & git commit -m One\n',
};

for (const [name, guide] of Object.entries(HIDDEN))
  test(`${name}: blocks in a comment for us are run, and those in other comments are not`, async (t) => {
    const desk = deskWith(t, guide, {}, name);
    t.like(await desk.verify({ run: 'test -f data' }), { ok: true, outputs: [{ outcome: 'matches' }] });
    await desk.build();
    t.deepEqual(desk.files(), { data: 'seeded\n', 'seed.sh': 'echo seeded > data\n' });
    await desk.assertAgree(t);
    desk.config = {};
    await t.throwsAsync(desk.verify(), { message: /permission/ });
  });
