import test from 'ava';
import { Problem } from '../../dist/lib/model/problem.js';
import { lineOf, listing, marker, session } from '../support/markdown.js';
import { follow } from '../support/reader.js';
import { hasGnuTools, runBothWays } from '../support/real-shell.js';

const step = (name) => `echo ${name} > ${name} && git add -A && git commit -m ${name}`;

const ON_THE_LINE = {
  'a topic branch, merged and deleted': [
    'git checkout -b topic',
    step('b'),
    'git checkout main',
    'git merge topic',
    'git branch -d topic',
  ],
  'switch, and - for the branch before': ['git switch -c topic', step('b'), 'git switch -', 'git merge --ff-only -'],
  'a branch made first, and entered later': ['git branch topic', 'git checkout topic', step('b')],
  'a renamed first branch': ['git branch -M dev', 'git switch -c x', step('b'), 'git switch dev', 'git merge x'],
  'a look at main, and back': [
    'git switch -c x',
    step('b'),
    'git switch main',
    'git status',
    'git switch x',
    'git merge main',
  ],
  'a tag on the branch that is behind': [
    'git switch -c x',
    step('b'),
    'git switch main',
    'git tag old',
    'git merge x',
    'git tag new x',
  ],
  'an edit taken back': [
    'echo oops > a',
    'git checkout a',
    'rm a',
    'git restore .',
    'echo new > n',
    'git add n',
    'git reset HEAD n',
  ],
};

for (const [name, middle] of Object.entries(ON_THE_LINE)) {
  (hasGnuTools ? test : test.skip)(`as in git: ${name}`, (t) => {
    const commands = [step('a'), ...middle, step('z')];
    const { done, ours, real } = runBothWays(commands);
    t.is(done.length, commands.length);
    t.deepEqual(ours, real);
  });
}

const TOPIC = ['git switch -c topic', step('b'), 'git switch main'];
const OFF_THE_LINE = [
  [[...TOPIC, 'touch elsewhere'], /main, which lacks step 2/],
  [[...TOPIC, 'git merge --no-ff topic'], /only a fast-forward/],
  [[...TOPIC, 'git merge --squash topic'], /only a fast-forward/],
  [['git switch -c topic', 'git commit --amend -m other', 'git switch main'], /an amend has replaced/],
  [['git checkout step-3'], /has made no branch step-3/],
  [['git checkout HEAD~1 -- a'], /only go back to its last commit/],
  [['git reset --hard HEAD~1'], /only go back to its last commit/],
  ...['stash', 'clean -fd', 'revert HEAD', 'rebase main', 'pull'].map((words) => [[`git ${words}`], /cannot follow/]),
];

for (const [commands, cause] of OFF_THE_LINE) {
  test(`refused at its line: ${commands.slice(-2).join(', ')}`, (t) => {
    const guide = session(step('a'), ...commands, step('z'));
    const error = t.throws(() => follow(guide), { instanceOf: Problem, message: cause });
    t.is(error.place.line, lineOf(guide, `$ ${commands.at(-1)}`));
  });
}

test('a file block on a branch that is behind is refused', (t) => {
  const guide = session(step('a'), ...TOPIC) + listing('c', 'c\n') + marker('c');
  t.is(t.throws(() => follow(guide), { message: /lacks step 2/ }).place.line, lineOf(guide, '```text'));
});

test("a refusal's hint names a prefix that gets past it", (t) => {
  const guide = session(step('a'), 'git checkout step-3', step('b'));
  const [, prefix] = /--skip '(.*)'$/.exec(t.throws(() => follow(guide)).hint);
  t.is(follow(guide, { commands: { [prefix]: 'skip' } }).steps.length, 2);
});

test('an amend warns that it takes a tag along', (t) => {
  const { steps, warnings } = follow(session(step('a'), 'git tag v1', 'git commit --amend -m better'));
  t.like(steps, [{ message: 'better', tags: [{ name: 'v1' }] }]);
  t.regex(warnings[0].message, /tag v1 moves/);
});
