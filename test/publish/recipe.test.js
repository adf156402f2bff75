// Plays the shell lines of the workflow in docs/publishing.md against local bare repos.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { defaultLoaders } from 'cosmiconfig';
import { ALL, ChapterDesk, PATTERNS, refsIn } from '../support/chapters.js';
import { BIN, ROOT } from '../support/desk.js';

const blockIn = (page, start) =>
  new RegExp(`^\`\`\`\\w+\\n(${start}[^]*?)^\`\`\``, 'm').exec(fs.readFileSync(join(ROOT, 'docs', page), 'utf8'))[1];
const WORKFLOWS = [blockIn('hooks.md', 'name: guide'), blockIn('publishing.md', 'name: publish')];
const STEPS = defaultLoaders['.yaml']('publish.yml', WORKFLOWS[1]).jobs.publish.steps.filter(({ name }) => name);
const succeeds = (program, ...args) => spawnSync(program, args).status === 0;
const withModernBash = succeeds('bash', '-c', 'declare -A a') ? test : test.skip;

function hosted(t) {
  const desk = new ChapterDesk(t);
  desk.write('bin/npx', `#!/bin/sh\nshift\nexec '${process.execPath}' '${BIN}' "$@"\n`, 0o755);
  desk.bash('git init -q --bare guide.git && git init -q --bare example.git', '.');
  desk.bash('git init -q && git remote add origin ../guide.git', 'book');
  return desk;
}

/** Pushes the guide, and runs the workflow on fresh clones. `meanwhile` comes after the build. */
function publish(desk, meanwhile, example = 'example') {
  desk.bash('git add -A && git commit -q --allow-empty -m Edit && git push -qu origin main', 'book');
  desk.bash('rm -rf ci && git clone -q guide.git ci', '.');
  if (example !== '.') desk.bash('git clone -q example.git ci/example', '.');
  const env = {
    ...process.env,
    PATH: `${desk.path('bin')}:${process.env.PATH}`,
    GIT_CONFIG_GLOBAL: desk.path('gitconfig'),
    RUNNER_TEMP: desk.folder,
    LOCK: 'ch1.md.lock',
  };
  for (const { name, run, 'working-directory': folder = '' } of STEPS) {
    const { status, stderr } = spawnSync('bash', ['-ec', run.replaceAll('example', example)], {
      cwd: desk.path(`ci/${folder && example}`),
      env,
      encoding: 'utf8',
    });
    if (status !== 0) return `${name}: ${stderr}`;
    if (name === 'Build') meanwhile?.();
  }
  desk.bash('git pull -q', 'book');
  return 'done';
}

withModernBash('the workflow pushes new, moved and removed refs, and no others', (t) => {
  const desk = hosted(t);
  t.is(publish(desk), 'done');
  t.deepEqual(refsIn(desk, 'example.git'), ALL);
  desk.bash('git branch end-notes main', 'example.git');
  desk.edit('One text', 'New text');
  desk.write('book/ch2.md', 'No more.\n');
  t.is(publish(desk), 'done');
  t.deepEqual(refsIn(desk, 'example.git'), {
    'end-ch1': 'Two',
    'end-notes': 'Three*',
    'step-1': 'One',
    'step-2': 'Two',
  });
  t.is(desk.files('step-1', 'example.git')['One.txt'], 'New text\n');
  const before = desk.snapshot('example.git');
  t.is(publish(desk), 'done');
  t.deepEqual(desk.snapshot('example.git'), before);
  t.is(desk.messages('book').at(-1), 'Edit');
});

withModernBash('the workflow publishes what the author has built and not pushed', async (t) => {
  const desk = hosted(t);
  t.is(publish(desk), 'done');
  desk.bash('git clone -q example.git repo', '.');
  desk.edit('One text', 'New text');
  desk.patterns = { stepTags: '{slug}' };
  await desk.build();
  t.is(publish(desk), 'done');
  t.deepEqual(refsIn(desk, 'example.git'), { one: 'One', two: 'Two', three: 'Three' });
});

withModernBash('the workflow pushes nothing if a ref has changed since the checkout', (t) => {
  const desk = hosted(t);
  t.is(publish(desk), 'done');
  const log = desk.log('example.git');
  desk.edit('One text', 'New text');
  t.regex(
    publish(desk, () => desk.bash('git branch -f end-ch1 main', 'example.git')),
    /^Push[^]*stale info/,
  );
  t.deepEqual(desk.log('example.git'), log);
});

withModernBash('the workflow also serves a guide that is committed on the branch that it describes', (t) => {
  const desk = hosted(t);
  t.is(publish(desk, undefined, '.'), 'done');
  t.deepEqual(refsIn(desk, 'guide.git'), ALL);
});

test('the commands for a push by hand publish a rebuild', async (t) => {
  const desk = await ChapterDesk.built(t, PATTERNS);
  const push = blockIn('publishing.md', 'git push');
  desk.bash(`git init -q --bare ../example.git && git remote add origin ../example.git\n${push}`);
  desk.edit('One text', 'New text');
  await desk.build();
  desk.bash(push);
  t.deepEqual([refsIn(desk, 'example.git'), desk.log('example.git')], [ALL, desk.log()]);
});

(succeeds('actionlint', '-version') ? test : test.skip)('actionlint accepts both workflows', (t) => {
  for (const input of WORKFLOWS)
    t.like(spawnSync('actionlint', ['-'], { input, encoding: 'utf8' }), { status: 0, stdout: '' });
});
