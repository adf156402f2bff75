import fs from 'node:fs';
import test from 'ava';
import { highlight } from '../../dist/lib/preview/highlight.js';
import { ROOT } from '../support/desk.js';
import { fence, lineOf, listing, marker, session } from '../support/markdown.js';
import {
  amendStep,
  deskWith,
  exported,
  previewed,
  replaceIn,
  section,
  textOf,
  THREE_STEPS,
} from '../support/preview.js';

const statusesOf = ({ steps }) => steps.map(({ subject, status }) => `${subject}: ${status}`);
const prosesOf = ({ steps }) => steps.map(({ prose }) => textOf(prose));
const hidden = (message) => `<!-- GIT: git add -A && git commit -m "${message}" -->\n\n`;

async function built(t, guide = THREE_STEPS) {
  const desk = deskWith(t, guide);
  await desk.build();
  return desk;
}

test('each step gets its own prose, with the opening in the first and the close in the last', async (t) => {
  const guide =
    `---\ntitle: x\n---\n\nOpening.\n\n${listing('a', '1\n')}${hidden('A')}After a.\n\n` +
    `## B\n\n${listing('b', '2\n')}${hidden('B')}Before c.\n\n${listing('c', '3\n')}${hidden('C')}## Close\n`;
  t.deepEqual(prosesOf(await exported(deskWith(t, guide))), [
    'x Opening. a 1 After a.',
    'B b 2',
    'Before c. c 3 Close',
  ]);
});

test('steps by headings, over several files, are cut at their headings', async (t) => {
  const desk = deskWith(t, `# A\n\n${listing('a', '1\n')}Tail.\n`, 'ch1.md');
  desk.write('book/ch2.md', `Lead.\n\n# B\n\n${listing('b', '2\n')}# C\n\n${listing('c', '3\n')}`);
  t.deepEqual(prosesOf(await exported(desk, { guide: 'ch*.md' })), ['A a 1 Tail.', 'Lead. B b 2', 'C c 3']);
});

test('a shell block with two commits is shown with both', async (t) => {
  const guide = session('touch a', 'git add a', 'git commit -m A', 'touch b', 'git add b', 'git commit -m B');
  const [first, second] = prosesOf(await exported(deskWith(t, guide)));
  t.regex(first, /touch a.*commit -m B/);
  t.is(second, first);
});

test('blocks keep their place in lists and components, and links find their definitions', async (t) => {
  const guide =
    "import Tabs from './tabs';\n\nSee [the site][site].\n\n1. One\n\n   ```js file=a.js\n   a();\n   ```\n2. Two\n\n" +
    `${marker('A')}## B\n\n:::tip Mind\n<Box>\n    \`\`\`js file=b.js\n    b();\n    \`\`\`\n</Box>\n:::\n\n${hidden('B')}` +
    '[site]: https://example.com/\n';
  const { steps } = await exported(deskWith(t, guide, 'guide.mdx'));
  t.regex(steps[0].prose, /^<p>See <a href="https:\/\/example.com\/"[^]*<li>[^]*One[^]*<figure[^]*<li>[^]*Two/);
  t.is(textOf(steps[1].prose), 'B Mind b.js b();');
});

test('a Textile guide renders, with its code tags as highlighted blocks', async (t) => {
  const guide = `${fs.readFileSync(`${ROOT}/templates/starter.textile`)}\nSome *bold* text.\n\n<ruby>\nputs "<b>"\n</ruby>\n`;
  const { steps, overview } = await exported(deskWith(t, guide, 'guide.textile'));
  t.is(overview.title, 'My tutorial');
  t.regex(steps[0].prose, /<h2>Say hello<\/h2>[^]*data-file="hello.js"[^]*hljs-string/);
  t.regex(steps[1].prose, /<strong>bold<\/strong>/);
  t.regex(textOf(steps[1].prose), /puts "<b>"$/);
});

test('a block cannot be smuggled into an attribute of the prose', async (t) => {
  const guide = `<abbr title='\n${listing("x' onclick='y", '1\n')}'>a</abbr>\n\n${listing('a', '1\n')}${marker('A')}`;
  t.notRegex((await exported(deskWith(t, guide))).steps[0].prose, /<[^>]*(<|onclick=['"])/);
});

test('images beside the guide are embedded, and no other file is', async (t) => {
  const addresses = ['img/a%20b.png', '../secret.png', 'link.png', 'notes.txt', 'https://example.com/a.png'];
  const desk = deskWith(t, section('A', 'a.js', 'a\n', addresses.map((address) => `![](${address})`).join('\n')));
  desk.write('book/img/a b.png', 'picture');
  desk.write('book/notes.txt', 'notes');
  desk.write('secret.png', 'secret');
  fs.symlinkSync('../secret.png', desk.path('book/link.png'));
  const [{ prose }] = (await exported(desk)).steps;
  t.deepEqual(prose.match(/src="[^"]*"/g), [`src="data:image/png;base64,${btoa('picture')}"`]);
  t.is(prose.match(/Image not shown/g).length, 4);
});

test('every step has a link of its own', async (t) => {
  const guide = ['Fix it', 'Fix it', '2', '…', 'Größe ändern'].map((subject, i) => section(subject, `${i}.js`, 'x\n'));
  const { steps } = await exported(deskWith(t, guide.join('')));
  t.deepEqual(
    steps.map(({ slug }) => slug),
    ['fix-it', 'fix-it~2', 'step-2', 'step', 'größe-ändern'],
  );
});

test('renames, modes, deletions and binary files are told in words', async (t) => {
  const commands = ['mv a.js moved.js', 'chmod +x c.js', 'rm src/b.js', String.raw`printf 'a\0b' > blob.bin`];
  const { steps } = await exported(deskWith(t, THREE_STEPS + session(...commands) + marker('Tidy')));
  const text = textOf(steps[3].changes);
  for (const words of ['a.js → moved.js', 'is now executable', 'src/b.jsdeleted', 'A binary file of 3 bytes'])
    t.true(text.includes(words), `${words} in ${text}`);
});

test('colour that spans lines is closed on each, and unseen characters are shown', (t) => {
  t.deepEqual(
    highlight(['/* a', 'b\u202E */'], 'javascript').map(({ source }) => source),
    [
      '<span class="hljs-comment">/* a</span>',
      '<span class="hljs-comment">b<span class="unseen">U+202e</span> */</span>',
    ],
  );
});

test('edits of both sides that merge are no conflict', async (t) => {
  const desk = await built(t);
  replaceIn(desk, 'book/guide.md', 'a = 1', 'a = 2');
  amendStep(desk, 1, "perl -pi -e 's/z = 1/z = 2/' a.js");
  const site = await previewed(desk);
  t.deepEqual(statusesOf(site), ['Start: both', 'Add b: synced', 'Add c: synced']);
  t.deepEqual(
    site.steps.map(({ inherits }) => inherits),
    [false, true, true],
  );
});

test('steps that one side lacks stand in their places, and messages are compared', async (t) => {
  const desk = await built(t);
  desk.bash('git commit -q --amend -m "Add the c"');
  desk.guide = THREE_STEPS.replace(section('Add b', 'src/b.js', 'const b = 1;\n'), '') + section('New', 'n', 'n\n');
  const site = await previewed(desk);
  t.deepEqual(statusesOf(site), ['Start: synced', 'Add b: guide', 'Add c: repo', 'New: guide']);
  t.deepEqual(
    site.steps.map(({ number }) => number),
    [1, undefined, 2, 3],
  );
  t.is(textOf(site.steps[2].differences), 'the message differsGuide Repo 1 Add c 1 Add the c');
});

test('with no lock, a difference blames neither side', async (t) => {
  const desk = await built(t);
  fs.rmSync(desk.path('book/guide.md.lock'));
  replaceIn(desk, 'book/guide.md', 'c = 1', 'c = 2');
  t.deepEqual(statusesOf(await previewed(desk)), ['Start: synced', 'Add b: synced', 'Add c: differs']);
});

test('a conflict that sync wrote shows both sides, and lines count as the guide is saved', async (t) => {
  const desk = await built(t);
  replaceIn(desk, 'book/guide.md', 'b = 1', 'b = 2');
  amendStep(desk, 2, "echo 'const b = 3;' > src/b.js");
  t.false((await desk.sync()).ok);
  const site = await previewed(desk);
  t.deepEqual(statusesOf(site), ['Start: synced', 'Add b: conflict', 'Add c: synced']);
  t.regex(textOf(site.steps[1].differences), /const b = 2; 1 const b = 3;/);
  t.is(site.overview.gaps[0].place, `guide.md:${lineOf(desk.guide, '<<<<<<<')}`);
  t.is(site.steps[2].place, `guide.md:${lineOf(desk.guide, '-m "Add c"')}`);
});

test('during a rebase the guide is shown, and compared with nothing', async (t) => {
  const desk = await built(t);
  desk.bash('git rebase -q --exec false HEAD~1 || true');
  const { overview } = await previewed(desk);
  t.deepEqual(
    overview.steps.map(({ status }) => status),
    [undefined, undefined, undefined],
  );
  t.regex(overview.gaps[0].message, /rebase is in progress/);
});

test('an external command is not run, and the page says what that hides until a build records it', async (t) => {
  const desk = await built(t);
  desk.config = { commands: { node: 'run' } };
  const script = `fs.writeFileSync('made.txt', 'made'); fs.writeFileSync('${desk.path('ran')}', '')`;
  desk.guide = THREE_STEPS + session(`node -e "${script}"`) + listing('d', 'd\n') + marker('Generate');
  const before = [desk.snapshot('book'), desk.snapshot('repo')];
  const blind = await previewed(desk);
  t.false(desk.exists('ran'));
  t.deepEqual([desk.snapshot('book'), desk.snapshot('repo')], before);
  t.deepEqual(statusesOf(blind).slice(2), ['Add c: synced', 'Generate: unjudged']);
  t.like((await exported(desk)).result.warnings[0], { place: { line: lineOf(desk.guide, '$ node') } });
  t.regex(blind.overview.gaps[0].message, /from step 4 on: node .* has no record/);

  await desk.build();
  const recorded = await previewed(desk);
  t.deepEqual(recorded.overview.gaps, []);
  t.regex(textOf(recorded.steps[3].changes), /made\.txtadded.*\+ made/);
  t.regex(textOf((await previewed(desk, { repo: undefined })).steps[3].changes), /content is in the repo/);
});

test('a guide that starts from a commit shows its files, or says that they are not at hand', async (t) => {
  const desk = await built(t);
  fs.rmSync(desk.path('book/guide.md.lock'));
  desk.guide = fence('diff file="c.js"', '-const c = 1;\n+const c = 2;\n') + listing('d', 'd\n') + marker('Go on');
  const { steps, part } = await exported(desk, { from: 'main' });
  t.deepEqual(
    part(steps[0].tree).map(({ name }) => name),
    ['src', 'a.js', 'c.js', 'd'],
  );
  t.deepEqual(steps[0].changed, [
    ['c.js', 'changed'],
    ['d', 'added'],
  ]);
  const { overview } = await previewed(desk, { from: 'main', repo: undefined });
  t.regex(overview.gaps[0].message, /starts from main, which is not at hand/);
});
