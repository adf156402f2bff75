import ava from 'ava';
import { EVERY_FORMAT } from '../support/formats.js';
import { fence, lineOf, listing, marker, session } from '../support/markdown.js';
import { VerifyDesk } from '../support/verifying.js';

const test = ava.serial;
const END = listing('n', 'n\n') + marker('one');
const output = (body) => fence('text output', body);

async function outcomesOf(desk, guide, more) {
  desk.guide = guide + END;
  return (await desk.verify(more)).outputs.map(({ outcome }) => outcome);
}

for (const { name, guideName, comment, shell, block, marker: commit } of EVERY_FORMAT)
  test(`${name}: a block that is marked as output is compared and refreshed`, async (t) => {
    const desk = new VerifyDesk(t, guideName);
    const guide = (mark, lines) =>
      shell(["$ printf 'one\\n$ two <b>\\nat 12:00\\n' | tee n"]) +
      'It prints:\n\n' +
      mark +
      block('text', '', lines) +
      commit('git add -A && git commit -m one');
    const mark = comment('repo-builder: output');
    desk.guide = guide('', ['stale']);
    t.deepEqual((await desk.verify()).outputs, []);
    desk.guide = guide(mark, ['stale', 'at ...']);
    t.regex((await desk.verify()).failures[0].detail, /^-stale\n\+one$/m);
    t.is((await desk.refresh()).text, guide(mark, ['one', '$ two <b>', 'at ...']));
    desk.guide = (await desk.refresh()).text;
    t.like(await desk.verify(), { verified: true, warnings: [] });
    desk.config = { outputBlocks: true };
    desk.guide = guide('', ['one', '...', 'at 13:00']);
    t.is((await desk.refresh()).text, guide('', ['one', '...', 'at 12:00']));
  });

test('the block may show the last command or the last few, and a refresh keeps to that', async (t) => {
  const desk = new VerifyDesk(t);
  const commands = fence('sh', 'echo a\necho b\necho c\ncd .\n');
  for (const shown of ['c\n', 'b\nc\n', 'a\nb\nc\n'])
    t.deepEqual(await outcomesOf(desk, commands + output(shown)), ['matches']);
  for (const [stale, fresh] of [
    ['x\n', 'c\n'],
    ['', 'c\n'],
    ['a\nx\nc\n', 'a\nb\nc\n'],
    ['b\n', 'b\nc\n'],
  ]) {
    t.deepEqual(await outcomesOf(desk, commands + output(stale)), ['differs']);
    t.regex((await desk.verify()).failures[0].message, /does not print what the block at line 8 shows/);
    t.is((await desk.refresh()).text, commands + output(fresh) + END);
  }
});

test('the output of a command that did not run is not compared, and stays', async (t) => {
  const desk = new VerifyDesk(t);
  for (const commands of [['make'], ['make', 'cd .'], ['git status']]) {
    t.deepEqual(await outcomesOf(desk, session(...commands) + output('x\n'), { skip: ['make'] }), ['unchecked']);
    t.is((await desk.refresh({ skip: ['make'] })).text, desk.guide);
  }
});

test('lines that may come from an earlier command that did not run are neither compared nor replaced', async (t) => {
  const desk = new VerifyDesk(t);
  const more = { skip: ['make'] };
  for (const first of ['make', 'git status --short']) {
    const commands = session(first, 'echo a', 'echo b');
    for (const [shown, outcome, fresh] of [
      ['Built\nb\n', 'matches', 'Built\nb\n'],
      ['Built\na\nb\n', 'matches', 'Built\na\nb\n'],
      ['Built\nx\n', 'differs', 'Built\nb\n'],
      ['Built\na\nx\ny\n', 'differs', 'Built\na\nb\n'],
    ]) {
      t.deepEqual(await outcomesOf(desk, commands + output(shown), more), [outcome]);
      t.is((await desk.refresh(more)).text, commands + output(fresh) + END);
    }
  }
});

test('output that anything would match verifies nothing', async (t) => {
  const desk = new VerifyDesk(t);
  desk.config = { scrub: ['^at .*'] };
  for (const guide of [
    session('make', 'mkdir x') + output(''),
    session('echo a') + output('...\n'),
    fence('console', '$ echo a\n...\n'),
    fence('console', '$ echo at noon\nat night\n'),
  ]) {
    desk.guide = guide + END;
    t.like(await desk.verify({ skip: ['make'] }), { ok: true, verified: false });
  }
});

test('a command that is skipped while output is refreshed keeps its record', async (t) => {
  const desk = new VerifyDesk(t);
  desk.config = { commands: { node: 'run' } };
  desk.guide = fence('console', '$ node -p 1\n1\n') + END;
  await desk.build();
  const before = desk.snapshot();
  await desk.sync({ outputs: true, skip: ['node -p'] });
  t.deepEqual(desk.snapshot(), before);
  t.like(await desk.check(), { ok: true });
});

test('a marked block is never run or written, and says so where it has no command', async (t) => {
  const desk = new VerifyDesk(t);
  t.deepEqual(await outcomesOf(desk, session('echo rm n') + fence('sh output', 'rm n\n')), ['matches']);
  for (const before of ['', session('echo x') + '## Next\n\n', fence('console', '$ echo x\nx\n')]) {
    desk.guide = before + output('y\n') + END;
    const [{ message, place }] = (await desk.verify()).warnings;
    t.regex(message, /marked "output", but is not compared/);
    t.is(place.line, lineOf(desk.guide, '```text output'));
  }
  desk.guide = `<!-- repo-builder: output -->\n${END}`;
  await t.throwsAsync(desk.verify(), { message: /also names a file/ });
});

test('outputBlocks takes only a plain block that follows a shell block', async (t) => {
  const desk = new VerifyDesk(t);
  desk.config = { outputBlocks: true };
  for (const info of ['', 'text', 'console', 'output'])
    t.deepEqual(await outcomesOf(desk, session('echo a') + fence(info, 'b\n') + fence(info, 'c\n')), ['differs']);
  for (const after of [
    fence('js', 'b\n'),
    fence('text skip', 'b\n'),
    listing('b', 'b\n'),
    `## B\n\n${fence('', 'b\n')}`,
  ])
    t.deepEqual(await outcomesOf(desk, session('echo a') + after), []);
});

test('after tabs, the block shows the output of the tab that is followed', async (t) => {
  const tabs = fence('sh tab=npm', 'echo a\n') + fence('sh tab=yarn', 'echo b\n');
  t.deepEqual(await outcomesOf(new VerifyDesk(t), tabs + output('a\n')), ['matches']);
});

test('sync keeps the block with its command, and sync --outputs updates it', async (t) => {
  const desk = new VerifyDesk(t);
  const shown = (text) => `${session('cat a')}It prints:\n\n${output(text)}`;
  desk.guide = `## One\n\n${listing('a', 'old\n')}${shown('old\n')}${marker('one')}`;
  await desk.build();
  desk.bash('echo new > a && echo b > b && echo 0 > 0 && git add -A && git commit -q --amend -m one');
  await desk.sync();
  t.true(desk.guide.includes(shown('old\n')), desk.guide);
  await desk.sync({ outputs: true });
  t.true(desk.guide.includes(shown('new\n')), desk.guide);
  await desk.assertAgree(t);
});
