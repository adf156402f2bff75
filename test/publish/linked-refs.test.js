import test from 'ava';
import { refsIn } from '../support/chapters.js';
import { js, LinkedDesk, page, RECEIPT, TAX, TOTAL } from '../support/linked.js';

const PATTERNS = { stepTags: 'part-{number}', chapterBranches: 'end-{chapter}' };

async function linked(t, layout, patterns = PATTERNS) {
  const desk = new LinkedDesk(t, { layout, guideName: 'ch1.md', guide: page(js(TOTAL), js(TAX)) });
  desk.write('book/ch2.md', page(js(RECEIPT)));
  desk.options = (more) => ({ cwd: desk.path('book'), ...more });
  desk.use = (more) => {
    desk.config = {
      guide: 'ch*.md',
      repo: '../repo',
      steps: layout === 'commits' ? undefined : { [layout]: 'step-*' },
      ...more,
    };
  };
  desk.use(patterns);
  await desk.link();
  return desk;
}

function assertAtSteps(t, desk) {
  const ids = (names) => desk.bash(`git rev-parse ${names.join(' ')}`);
  const steps = desk.layout === 'commits' ? ['main~2', 'main~1', 'main'] : desk.names;
  t.is(ids(['part-1', 'part-2', 'part-3', 'end-ch1', 'end-ch2']), ids([...steps, ...steps.slice(1)]));
}

for (const layout of ['commits', 'tags', 'branches'])
  test(`${layout}: refs are made, follow an edit in a fresh clone, and are removed`, async (t) => {
    const desk = await linked(t, layout);
    const [own, before] = [Object.keys(refsIn(desk)), desk.snapshot()];
    t.like(await desk.build({ dryRun: true }), {
      changed: true,
      refs: [{ ref: 'refs/tags/part-1', change: 'created' }],
    });
    t.deepEqual(desk.writtenSince(before), []);
    await desk.build();
    assertAtSteps(t, desk);
    await desk.assertStill(t);

    desk.bash('mv repo origin && git clone -q origin repo', '.');
    await desk.link();
    desk.edit('retail', 'trade');
    t.deepEqual((await desk.build()).warnings, []);
    assertAtSteps(t, desk);
    t.regex(desk.files('end-ch1')['src/cart.js'], /trade/);
    await desk.sync();
    await desk.assertStill(t);

    desk.use({});
    await desk.build();
    t.deepEqual(Object.keys(refsIn(desk)), own);
    await desk.assertStill(t);
  });

test('folders have no commits, and the build says so', async (t) => {
  const desk = await linked(t, 'folders');
  const { changed, refs, warnings } = await desk.build();
  t.deepEqual([changed, refs], [false, []]);
  t.regex(warnings[0].message, /folders and have no commits/);
});

test('an appended commit gets its refs in the same build', async (t) => {
  const desk = await linked(t, 'commits');
  await desk.build();
  desk.edit('retail', 'trade');
  await desk.build({ append: true });
  t.is(desk.bash('git rev-parse part-4 end-ch2'), desk.bash('git rev-parse main main'));
  t.false((await desk.build()).changed);
});

test("someone else's branch stops the edit too, until --force", async (t) => {
  const desk = await linked(t, 'commits');
  desk.bash('git branch end-ch1 main~2');
  desk.edit('retail', 'trade');
  await desk.assertRefuses(t, () => desk.build(), { message: /branch end-ch1 was not made by build/ });
  const { backups } = await desk.build({ force: true });
  t.deepEqual(desk.messages('repo', backups[0]), ['Add the cart']);
  assertAtSteps(t, desk);
});

test('the tags that are the steps are never taken over, removed or added to', async (t) => {
  const desk = await linked(t, 'tags', { stepTags: 'step-{number}' });
  t.like(await desk.build(), { changed: false, refs: [] });
  desk.use({ stepTags: 'step-0{number}' });
  await desk.assertRefuses(t, () => desk.build(), { message: /would then take for a step/ });
});

test('a chapter branch that is checked out is not rewritten in place of the main one', async (t) => {
  const desk = await linked(t, 'tags');
  await desk.build();
  desk.bash('git switch -q end-ch1');
  desk.edit('retail', 'trade');
  await desk.assertRefuses(t, () => desk.build({ branch: 'end-ch1' }), { message: /end-ch1 checked out/ });
  await desk.build();
  assertAtSteps(t, desk);
  t.regex(desk.read('repo/src/cart.js'), /trade/);
});
