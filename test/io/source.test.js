import test from 'ava';
import { Desk } from '../support/desk.js';
import { THREE } from '../support/rebuilding.js';

test('--staged finds a guide in a subfolder, with the variables of a hook in a linked worktree', (t) => {
  const desk = new Desk(t);
  desk.write('book/docs/guide.md', THREE);
  desk.bash('git init -q; git add .; git commit -qm Guide; git worktree add -q ../linked', 'book');
  desk.write('linked/docs/guide.md', 'Not staged, and no guide.\n');
  const env = { GIT_DIR: desk.path('book/.git/worktrees/linked') };
  const { stdout, stderr } = desk.cli(['check', 'guide.md', '--staged', '--guide-only'], { cwd: 'linked/docs', env });
  t.regex(stdout, /3 steps/, stderr);
});
