// Each guide on the page is followed by a YAML block: its steps, all of its files, or its error.
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { defaultLoaders } from 'cosmiconfig';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { looksLikeElision } from '../../dist/lib/code/elision.js';
import { Desk, ROOT } from '../support/desk.js';
import { blocksIn } from '../support/reading.js';

const page = fs.readFileSync(join(ROOT, 'docs/guide-format.md'), 'utf8');
const GUIDE_NAMES = { markdown: 'guide.md', textile: 'guide.textile', asciidoc: 'guide.adoc', rst: 'guide.rst' };
const nodes = ['guide-format', 'textile', 'asciidoc', 'restructuredtext'].flatMap(
  (name) => fromMarkdown(fs.readFileSync(join(ROOT, `docs/${name}.md`), 'utf8')).children,
);

for (const [i, { lang, value, position }] of nodes.entries()) {
  if (!GUIDE_NAMES[lang]) continue;
  const heading = nodes.slice(0, i).findLast(({ type }) => type === 'heading').children[0].value;
  test(`${heading}: the example at line ${position.start.line}`, async (t) => {
    t.is(nodes[i + 1].lang, 'yaml');
    const { steps, error, config, ...files } = defaultLoaders['.yaml']('example', nodes[i + 1].value);
    const desk = new Desk(t, GUIDE_NAMES[lang]);
    desk.guide = `${value}\n`;
    if (config) desk.config = config;
    desk.write('book/guide.md.assets/logo.svg', '<svg/>\n');
    if (error) return void (await t.throwsAsync(desk.build(), { message: new RegExp(error) }));
    t.deepEqual((await desk.build()).warnings, []);
    if (steps) t.deepEqual(desk.messages(), steps);
    const texts = Object.entries(files).map(([path, text]) => [path, `${text.trimEnd()}\n`]);
    if (!steps || texts.length > 0) t.deepEqual(desk.files(), Object.fromEntries(texts));
  });
}

/** The code in the first column of the table with this head. */
function firstColumn(head) {
  const [table] = page.slice(page.indexOf(`\n| ${head} `)).split('\n\n');
  return table
    .split('\n')
    .slice(3)
    .map((row) => /^\| ` ?(.*?) ?` +\|/.exec(row)[1]);
}

test('every fence in the table of names names its file', (t) => {
  for (const opening of firstColumn('Spelling'))
    t.deepEqual(blocksIn(`${opening}\nx\n\`\`\`\n`), ['src/a.js: x'], opening);
});

test('every line in the table of elisions is one', (t) => {
  for (const line of firstColumn('Elision')) t.true(looksLikeElision(line), line);
});
