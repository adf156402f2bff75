// Shows the whole loop on a copy of the example tutorial: build, edit a commit, check, sync, check.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = fs.mkdtempSync(join(tmpdir(), 'repo-builder-demo-'));
const [guide, repo] = ['word-count', 'word-count-example'].map((name) => join(folder, name));
const env = { ...process.env, GIT_PAGER: 'cat', GIT_SEQUENCE_EDITOR: ':' };
const identity = ['-c', 'user.name=Demo', '-c', 'user.email=demo@example.com', '-c', 'commit.gpgsign=false'];

function run(cwd, [name, ...args], expected = 0) {
  console.log(`\n$ ${[name, ...args].map((word) => (word.includes(' ') ? `"${word}"` : word)).join(' ')}`);
  const [program, ...start] = name === 'git' ? ['git', ...identity] : [process.execPath, join(root, 'bin/run.js')];
  const { status } = spawnSync(program, [...start, ...args], { cwd, env, stdio: 'inherit' });
  if (status !== expected) throw new Error(`expected exit code ${expected}, got ${status}`);
}

try {
  fs.cpSync(join(root, 'examples/word-count'), guide, { recursive: true });
  run(guide, ['repo-builder', 'build']);
  run(repo, ['git', 'log', '--oneline', '--decorate']);

  console.log('\nNow we reword a comment in the second commit, with plain git.');
  const file = join(repo, 'src/rank.js');
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('the most common first', 'from the most common down'));
  run(repo, ['git', 'commit', '--quiet', '--all', '--fixup', 'HEAD~4']);
  run(repo, ['git', 'rebase', '--quiet', '--interactive', '--autosquash', '--root']);
  run(repo, ['git', 'tag', '--force', 'v1.0']);

  run(guide, ['repo-builder', 'check'], 1);
  run(guide, ['repo-builder', 'sync']);
  run(guide, ['repo-builder', 'check']);
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
