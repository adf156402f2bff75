// What someone does in the repo while build stores its commits.
import test from 'ava';
import { Desk } from '../support/desk.js';

const guideOf = (files) =>
  Object.entries(files)
    .map(([path, text]) => `\`\`\`text file=${path}\n${text}\n\`\`\`\n\nGIT: git add -A && git commit -m ${path}\n\n`)
    .join('');

async function built(t) {
  const desk = new Desk(t);
  desk.guide = guideOf({ a: 'one', b: 'two' });
  await desk.build();
  desk.guide = guideOf({ a: 'uno', b: 'two', c: 'three' });
  return desk;
}

function buildDuring(desk, script, ...flags) {
  const wrapper = `#!/bin/sh\nPATH=\${PATH#*:}\ncase "$*" in *fast-import*) (${script}) </dev/null >&2;; esac\nexec git "$@"\n`;
  desk.write('bin/git', wrapper, 0o755);
  const env = { PATH: `${desk.path('bin')}:${process.env.PATH}`, REPO_BUILDER_GIT: 'program' };
  return desk.cli(['build', 'guide.md', '--repo', '../repo', ...flags], { env });
}

for (const [name, before, during, probe, wanted] of [
  ['a file saved again', 'echo mine > a', 'echo newer > a', 'cat a', 'newer\n'],
  ['a new ignored file', 'echo c >> .git/info/exclude', 'echo mine > c', 'cat c', 'mine\n'],
  ['a switch to another branch', 'true', 'git switch -qc other', 'git status --short', ''],
])
  test(`${name} stops even a forced build`, async (t) => {
    const desk = await built(t);
    desk.bash(before);
    const { status, stderr } = buildDuring(desk, during, '--force');
    t.regex(stderr, /changed while the command ran/);
    t.deepEqual([status, desk.bash(probe), desk.messages('repo', 'main')], [1, wanted, ['a', 'b']]);
  });

test('an edit that git was told not to look at is uncommitted work', async (t) => {
  const desk = await built(t);
  desk.bash('git update-index --assume-unchanged a b; echo mine > a');
  await t.throwsAsync(desk.build(), { message: /uncommitted work in a$/ });
  const { backups } = await desk.build({ force: true });
  t.deepEqual([desk.files(backups[0]).a, desk.read('repo/a')], ['mine\n', 'uno\n']);
});
