import test from 'ava';
import { init, link } from '../../dist/lib/index.js';
import { CART, LinkedDesk, linksOf, RECEIPT, SHOP, SHOP_LINKS, TAX } from '../support/linked.js';

/** Runs init, and then link with the config that it wrote. */
async function chosen(desk, options) {
  const { layouts } = await init(desk.options(options));
  const result = await link({ cwd: desk.path('book') });
  return { layouts, layout: result.layout, links: linksOf(result) };
}

test('numbered branches lose to commits that have more blocks the same, and init prints its choice', (t) => {
  const desk = new LinkedDesk(t);
  desk.bash('git branch backup-1 HEAD~2 && git switch -qc backup-2');
  desk.commit('Go west', { 'src/tax.js': TAX.replace('north', 'west') });
  desk.bash('git switch -q - && git branch -m steps');
  const { stdout } = desk.cli(['init', 'guide.md', '--repo', '../repo']);
  t.is(stdout.split('\n')[0], 'Best fit:  commits of "steps" (3 steps): 3 same, 0 differing, 0 unlinked');
  t.is(stdout.split('\n')[1], 'Runner-up: folders "." (1 step): 3 same, 0 differing, 0 unlinked');
  t.notRegex(desk.read('book/.repo-builderrc'), /^(steps|branch):/m);
});

function withStepsElsewhere(t) {
  const desk = new LinkedDesk(t, { steps: [['Start', { 'notes.txt': 'Nothing yet\n' }]] });
  desk.bash('git branch -m start && git switch -qc lessons');
  for (const [message, files] of SHOP) desk.commit(message, files);
  desk.bash('git switch -q start && git update-ref refs/remotes/origin/lessons lessons && git branch -qD lessons');
  return desk;
}

test('another branch is taken where the checked-out one fits badly, even if only origin has it', async (t) => {
  const { layouts, links } = await chosen(withStepsElsewhere(t));
  t.deepEqual(layouts, [{ branch: 'lessons', stepCount: 4, same: 3, differs: 0, unlinked: 0 }]);
  t.deepEqual(links, ['same src/cart.js 2', 'same src/tax.js 3', 'same src/cart.js 4']);
});

test('no other branch is tried when one is named', async (t) => {
  const desk = withStepsElsewhere(t);
  t.deepEqual((await init(desk.options({ branch: 'start' }))).layouts, []);
  t.regex(desk.read('book/.repo-builderrc'), /^branch: "start"$/m);
});

test('in a tie, tags that were made for the steps come first, then commits, then the finished code', async (t) => {
  const desk = new LinkedDesk(t);
  desk.bash('git tag v1 HEAD~2 && git tag v2 HEAD~1 && git tag v3');
  const { layouts, links } = await chosen(desk);
  t.deepEqual(
    layouts.map(({ steps }) => steps),
    [{ tags: 'v*' }, undefined, { folders: '.' }],
  );
  t.deepEqual(links, SHOP_LINKS);
});

test("a project's releases and history lose to the folder that is named like the guide", async (t) => {
  const steps = [
    ['Add an example', { 'examples/guide/cart.js': `${CART}\n${RECEIPT}` }],
    ['Add tax', { 'examples/guide/tax.js': TAX }],
  ];
  const desk = new LinkedDesk(t, { steps });
  desk.bash('git tag 1.0 HEAD~ && for n in $(seq 30); do git commit -q --allow-empty -m Release && git tag 1.$n; done');
  t.like(await chosen(desk), { layouts: [{ steps: { folders: 'examples/guide' }, same: 3 }], layout: 'folders' });
});
