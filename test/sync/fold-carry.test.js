import test from 'ava';
import { readHistory, setHistory } from '../support/history.js';
import { fence, marker } from '../support/markdown.js';
import { built, CART, edited, GUIDE, SECTIONS, STEPS, withFiles } from '../support/shop.js';

const fix = (steps, message = 'Fix it') => ({ ...steps.at(-1), message });

test('--fold sends each hunk home, and the rebuilt tip is the fixed one', async (t) => {
  const desk = await built(t);
  const fixed = edited('extra', 'free', edited('A cart.', 'A bag.', edited('item.price', 'item.cost')));
  setHistory(desk, [...STEPS, fix(fixed)]);
  const { tree } = desk.log().at(-1);
  t.deepEqual((await desk.sync({ fold: true })).folded, [
    { subject: 'Fix it', into: STEPS.map(({ message }) => message), left: [] },
  ]);
  t.is(desk.guide, GUIDE.replace('extra', 'free').replaceAll('A cart.', 'A bag.').replace('item.price', 'item.cost'));
  t.deepEqual((await desk.build()).warnings, []);
  t.deepEqual([desk.log().length, desk.log().at(-1).tree], [3, tree]);
});

test('a hunk with no clear home stays a step, and is reported', async (t) => {
  const desk = await built(t);
  setHistory(desk, [...STEPS, withFiles(edited('extra', 'free')[2], { 'terms.txt': 'No refunds.\n' }, 'Fix it')]);
  t.deepEqual((await desk.sync({ fold: true })).folded, [
    { subject: 'Fix it', into: ['Add notes'], left: ['terms.txt'] },
  ]);
  await desk.build();
  t.deepEqual(desk.bash('git show --name-only --format=%s'), 'Fix it\n\nterms.txt\n');
  t.regex(desk.files('HEAD~2')['notes.txt'], /free/);
});

test('folding follows a rename, and later diffs and excerpts follow the fix', async (t) => {
  const guide = (name) =>
    `${SECTIONS[0].replace('count()', name)}${fence('console', '$ mv cart.js bag.js\n')}${marker('Move')}` +
    `${fence('diff title="bag.js"', ` export function ${name} {\n+  check();\n`)}${marker('Check')}` +
    `${fence('js title="bag.js"', `// ...\nexport function ${name} {\n  check();\n  log();\n  return items.length;\n}\n`)}${marker('Log')}`;
  const desk = await built(t, guide('count()'));
  desk.bash("sed -i.old 's/count()/size()/' bag.js && git commit -qam Rename");
  await desk.sync({ fold: true });
  t.is(desk.guide, guide('size()'));
});

test('a pull request that is merged reaches the guide', async (t) => {
  const desk = await built(t);
  desk.bash(
    "git switch -qc pr && sed -i.old 's/extra/free/' notes.txt && git commit -qam Typo && git switch -q main && git merge -q --no-ff pr -m 'Merge pull request'",
  );
  await desk.sync({ fold: true });
  t.is(desk.guide, GUIDE.replace('extra', 'free'));
});

test('a fixup! commit goes to the step that it names, with a new file and its tag', async (t) => {
  const desk = await built(t);
  setHistory(desk, [
    ...STEPS,
    { ...withFiles(STEPS[2], { 'terms.txt': 'No refunds.\n' }, 'fixup! Add notes'), tags: ['v1'] },
  ]);
  await desk.sync();
  t.deepEqual((await desk.sync()).written, []);
  await desk.build();
  t.deepEqual(
    readHistory(desk).map(({ files, tags }) => ['terms.txt' in files, tags]),
    [
      [false, []],
      [true, []],
      [true, ['v1']],
    ],
  );
});

test('an undone edit is reported by build and check, and --carry works even after the build', async (t) => {
  const desk = await built(t);
  desk.guide = GUIDE.replace('A cart.', 'A bag.');
  for (const { warnings } of [await desk.check(), await desk.build()]) {
    t.like(warnings, [{ message: 'step 3 undoes your edit of cart.js in step 1' }]);
    t.regex(warnings[0].hint, /--carry$/);
  }
  t.deepEqual((await desk.check()).warnings, []);
  await desk.sync();
  t.is(desk.guide, GUIDE.replace('A cart.', 'A bag.'));
  await desk.sync({ carry: true });
  t.is(desk.guide, GUIDE.replaceAll('A cart.', 'A bag.'));
});

test('--carry mends the context of a later diff, which plain sync leaves alone', async (t) => {
  const guide =
    SECTIONS[0] +
    fence('diff title="cart.js"', ' export function count() {\n+  check();\n   return items.length;\n') +
    marker('Check');
  const desk = await built(t, guide);
  desk.guide = guide.replace('count()', 'size()');
  for (const command of ['build', 'check', 'sync']) t.regex((await t.throwsAsync(desk[command]())).hint, /--carry/);
  await desk.sync({ carry: true });
  t.is(desk.guide, guide.replaceAll('count()', 'size()'));
});

test('--carry stops at a step that changes the same line on purpose', async (t) => {
  const guide =
    SECTIONS[0] + fence('js title="cart.js"', CART.replace('A cart.', 'The final cart.')) + marker('Finish');
  const desk = await built(t, guide);
  desk.guide = guide.replace('A cart.', 'A bag.');
  t.like(await desk.sync({ carry: true }), {
    written: [],
    warnings: [{ message: 'your edit of cart.js in step 1 is not carried into step 2, which changes the same lines' }],
  });
});

test('--carry renames a function in a later excerpt, and adds no second one', async (t) => {
  const guide =
    SECTIONS[0] +
    fence(
      'js title="cart.js"',
      '// ...\nexport function count() {\n  return items.length;\n}\n\nexport const last = 1;\n',
    ) +
    marker('Last');
  const desk = await built(t, guide);
  desk.guide = guide.replace('count()', 'size()');
  await desk.sync({ carry: true });
  t.is(desk.guide, guide.replaceAll('count()', 'size()'));
});

test('an empty commit is not folded away', async (t) => {
  const desk = await built(t);
  desk.bash('git commit -q --allow-empty -m Pause');
  await desk.sync({ fold: true });
  await desk.assertAgree(t);
});

test('where the guide is on its own branch, --fold is refused and a fixup! stays a step', async (t) => {
  const desk = await built(t);
  const here = { cwd: desk.path('repo'), repo: '.' };
  desk.bash(
    "cp ../book/guide.md* . && git add . && git commit -qm Guide && echo More >> notes.txt && git commit -qam 'fixup! Add notes'",
  );
  await t.throwsAsync(desk.sync({ ...here, fold: true }), { message: /guide is committed on main/ });
  await desk.sync(here);
  t.true((await desk.check(here)).ok);
});

const listing = (path, text, message) => fence(`js title="${path}"`, text) + marker(message);

test('--fold renames in every step, also where a later one rewrote the definition', async (t) => {
  const guide = (name) =>
    listing('lib.js', `export function ${name}() {}\n`, 'Define') +
    listing('main.js', `${name}();\n`, 'Call') +
    listing('lib.js', `export function ${name}(minutes) {}\n`, 'Time');
  const desk = await built(t, guide('steep'));
  desk.bash('sed -i.old s/steep/infuse/ lib.js main.js && git commit -qam Rename');
  t.deepEqual((await desk.sync({ fold: true })).warnings, []);
  t.is(desk.guide, guide('infuse'));
});

test('--fold names a step that a partial rename leaves with both names', async (t) => {
  const desk = await built(
    t,
    listing('lib.js', '// steep\nexport function steep() {}\n', 'Define') +
      listing('main.js', 'steep();\n', 'Call') +
      listing('lib.js', '// steep\nexport function steep(minutes) {}\n', 'Time'),
  );
  desk.bash("sed -i.old 's/steep(/infuse(/' lib.js main.js && git commit -qam Rename");
  t.like((await desk.sync({ fold: true })).warnings, [
    { message: '"Rename" renames steep to infuse, and the step "Call" now has both names' },
  ]);
});

test('squash! and amend! are folded, with their messages as a rebase gives them', async (t) => {
  const desk = await built(t);
  desk.bash("echo More >> notes.txt && git commit -qa --squash=HEAD~1 -m 'And more.'");
  desk.bash(`git commit -q --allow-empty -m 'amend! ${STEPS[0].message}' -m Begin`);
  await desk.sync();
  await desk.build();
  t.deepEqual(desk.messages(), ['Begin', 'Add notes\n\nAnd more.', STEPS[2].message]);
  t.regex(desk.files('HEAD~1')['notes.txt'], /More/);
});

test('the author of a folded pull request becomes a co-author, once', async (t) => {
  const desk = await built(t);
  const commit = "git commit -qam Typo --author 'Second Author <second@example.com>'";
  desk.bash(`git switch -qc pr && sed -i.old s/extra/fre/ notes.txt && ${commit}`);
  desk.bash(`sed -i.old s/fre/free/ notes.txt && ${commit} && git switch -q main && git merge -q --no-ff pr -m Merge`);
  await desk.sync({ fold: true });
  await desk.build();
  t.is(desk.messages()[1], 'Add notes\n\nCo-authored-by: Second Author <second@example.com>');
  await desk.assertAgree(t);
});

const whole = (text) => fence('text title="a.txt" whole', text);
const versions = (...texts) => texts.map((text, i) => ({ message: `S${i}`, files: { 'a.txt': text } }));

test('--fold takes a fix of two lines that only a later step made neighbours', async (t) => {
  const guide = (b, d) => whole(`a\n${b}\nc\n${d}\n`) + marker('S0') + whole(`a\n${b}\n${d}\n`) + marker('S1');
  const desk = await built(t, guide('b', 'd'));
  setHistory(desk, versions('a\nb\nc\nd\n', 'a\nb\nd\n', 'a\nB\nD\n'));
  await desk.sync({ fold: true });
  t.is(desk.guide, guide('B', 'D'));
});

const resolved = (guide, pick) =>
  guide.replace(/^<{7} guide\n[^]*?^={7}\n([^]*?)^>{7} .*\n/gm, (_, repo) => pick(repo));

test('a diff after two resolved conflicts in one file is read against the text that it was written for', async (t) => {
  const other = fence('text title="b.txt"', 'b\n');
  const diff = fence('diff title="a.txt"', '+top\n old\n');
  const desk = await built(t, whole('old\n') + marker('S0') + other + marker('S1') + diff + marker('S2'));
  const steps = versions('theirs\n', 'more\ntheirs\n', 'top\nmore\ntheirs\n');
  setHistory(
    desk,
    steps.map((step, i) => (i > 0 ? withFiles(step, { 'b.txt': 'b\n' }, step.message) : step)),
  );
  desk.guide = desk.guide.replaceAll('old', 'mine');
  await desk.sync();
  desk.guide = resolved(desk.guide, (repo) => repo.replace('theirs', 'third'));
  t.true((await desk.sync()).ok);
  await desk.build();
  t.deepEqual(desk.files()['a.txt'].split('\n').sort(), ['', 'more', 'third', 'top']);
});

test('a line that two resolutions both hold is not carried in a second time', async (t) => {
  const desk = await built(t, whole('a\nb\nc\nold\n') + marker('S0') + whole('a\nb\nc\nold\nend\n') + marker('S1'));
  setHistory(desk, versions('a\nb\nc\nold\nnew\n', 'a\nb\nc\nold\nnew\nend\n', 'a\nb\nc\ntheirs\nnew\nend\n'));
  desk.guide = desk.guide.replaceAll('old', 'mine');
  await desk.sync();
  desk.guide = resolved(desk.guide, (repo) => repo.replace(/theirs|old/, 'mine'));
  await desk.sync();
  await desk.build();
  t.is(desk.files()['a.txt'], 'a\nb\nc\nmine\nnew\nend\n');
});
