// Labels stay with their headings and blocks, and references to a block that goes are reported.
import test from 'ava';
import { Desk } from '../support/desk.js';
import { setHistory } from '../support/history.js';
import { LinkedDesk, SHOP, TOTAL } from '../support/linked.js';

const page = (...parts) => `${parts.join('\n\n')}\n`;
const command = (name) => `GIT: git add -A && git commit -m "${name}"`;

const FORMATS = {
  md: {
    heading: (name) => `## ${name}`,
    block: (name) => `\`\`\`text title="${name}.txt"\n${name}\n\`\`\``,
    marker: (name) => `<!-- ${command(name)} -->`,
    labels: ['(X)=\n', '<a id="X"></a>\n\n', '<a name="X" />\n\n[](){#X2}\n\n', '```{index} X\n```\n\n(X)=\n'],
  },
  rst: {
    heading: (name) => `${name}\n====`,
    block: (name) => `.. code-block:: text\n   :caption: ${name}.txt\n\n   ${name}`,
    marker: (name) => `.. ${command(name)}`,
    labels: ['.. _X:\n\n', '.. index::\n   single: X\n\n   pair: X; y\n\n.. _`X: y`:\n.. rst-class:: wide\n\n'],
  },
  adoc: {
    heading: (name) => `== ${name}`,
    block: (name) => `[source,text]\n.${name}.txt\n----\n${name}\n----`,
    marker: (name) => `// ${command(name)}`,
    labels: ['[[X]]\n\n', '[#X]\n'],
  },
  textile: {
    heading: (name) => `h2. ${name}`,
    block: (name) => `<text filename="${name}.txt">\n${name}\n</text>`,
    marker: (name) => `<!-- ${command(name)} -->`,
    labels: ['<a name="X"></a>\n\n'],
  },
};

/** Each word is a commit, named by its first letter, that adds a file for each letter. */
const history = (words) =>
  words.split(' ').map((word, i, all) => ({
    message: word[0],
    files: Object.fromEntries([...all.slice(0, i + 1).join('')].map((name) => [`${name}.txt`, `${name}\n`])),
  }));

async function synced(t, ending, guide, steps) {
  const desk = new Desk(t, `guide.${ending}`);
  desk.guide = guide;
  await desk.build();
  setHistory(desk, steps);
  const { stale } = await desk.sync();
  t.deepEqual((await desk.check()).findings, []);
  return { text: desk.guide, stale: stale.map(({ place, word }) => [desk.guide.split('\n')[place.line - 1], word]) };
}

for (const [ending, { heading, block, marker, labels }] of Object.entries(FORMATS))
  for (const label of labels) {
    const opening = (name) => label.replaceAll('X', name) + heading(name);
    const guide = (names) =>
      page(...[...names].flatMap((name) => [opening(name), block(name), marker(name)]), opening('end'));

    test(`${ending}: ${JSON.stringify(label)} moves with its heading`, async (t) => {
      for (const order of ['bca', 'cab'])
        t.is((await synced(t, ending, guide('abc'), history([...order].join(' ')))).text, guide(order));
    });

    test(`${ending}: a new step goes above ${JSON.stringify(label)}`, async (t) => {
      const { text } = await synced(t, ending, guide('a'), history('b a c'));
      for (const name of ['a', 'end']) t.true(text.includes(opening(name)), text);
    });
  }

test('what only looks like a label stays with the step above it', async (t) => {
  const { heading, block, marker } = FORMATS.rst;
  const section = (name) => [heading(name), block(name), marker(name), `.. _${name}:\n   https://example.com/${name}`];
  const guide = (names) => page(...[...names].flatMap(section), heading('end'));
  t.is((await synced(t, 'rst', guide('ab'), history('b a'))).text, guide('ba'));
});

test('a block that goes to another step takes its label and its lead-in along', async (t) => {
  const { heading, block, marker } = FORMATS.rst;
  const told = page('Write b:', '.. _b:', block('b')).trimEnd();
  const guide = page(heading('a'), block('a'), told, marker('a'), heading('c'), block('c'), marker('c'));
  const { text, stale } = await synced(t, 'rst', guide, history('a cb'));
  t.true(text.indexOf(told) > text.indexOf(heading('c')), text);
  t.deepEqual(stale, []);
});

test('a section that is added to a linked guide goes above a label', async (t) => {
  const guide = page('## Total', `\`\`\`js\n${TOTAL}\`\`\``, '(end)=\n## End');
  const desk = new LinkedDesk(t, { guide, steps: SHOP.slice(0, 1) });
  await desk.link();
  desk.bash("sed -i 's/total(items)/total(items, tax)/' src/cart.js && git commit -qam Tax");
  await desk.sync({ add: true });
  t.regex(desk.guide, /## Tax\n[^]*\(end\)=\n## End\n$/);
});

// A row has the format, a block with an id, and references to it.
// prettier-ignore
const REFERENCES = [
  ['rst', FORMATS.rst.block('b').replace('\n', '\n   :name: lst-b\n'), [':ref:`lst-b`', ':numref:`it <lst-b>`', 'lst-b_', '`lst-b`_']],
  ['rst', `.. _lst-b:\n\n${FORMATS.rst.block('b')}`, [':ref:`lst-b`']],
  ['md', '```{code-block} text\n:caption: b.txt\n:name: lst-b\n\nb\n```', ['{ref}`lst-b`', '[](lst-b)']],
  ['md', '```text title="b.txt" {#lst-b}\nb\n```', ['[it](#lst-b)', '[it](guide.md#lst-b)', '@lst-b']],
  ['md', `<a id="lst-b"></a>\n\n${FORMATS.md.block('b')}`, ['<a href="#lst-b">it</a>']],
  ['adoc', `[[lst-b]]\n${FORMATS.adoc.block('b')}`, ['<<lst-b>>', '<<lst-b,it>>', 'xref:guide.adoc#lst-b[it]']],
  ['adoc', FORMATS.adoc.block('b').replace('source', 'source#lst-b'), ['xref:lst-b[]']],
  ['textile', FORMATS.textile.block('b').replace('>', ' id="lst-b">'), ['"it":#lst-b']],
];

for (const [ending, named, references] of REFERENCES)
  test(`${ending}: references to ${JSON.stringify(named)} are stale once it goes`, async (t) => {
    const { block, marker } = FORMATS[ending];
    const prose = references.map((reference) => `See ${reference}.`);
    const guide = page(block('a'), named, block('c'), ...prose, marker('a'));
    t.deepEqual(
      (await synced(t, ending, guide, history('ac'))).stale,
      prose.map((line) => [line, 'lst-b']),
    );
    const edited = [{ message: 'a', files: { 'a.txt': 'a\n', 'b.txt': 'new\n' } }];
    t.deepEqual((await synced(t, ending, guide, edited)).stale, []);
  });

test('a MyST directive that loses its block keeps a comment', async (t) => {
  const { block, marker } = FORMATS.md;
  const guide = (content) => page(block('a'), `:::{note}\n${content}\n:::`, marker('a'));
  t.is((await synced(t, 'md', guide(block('b')), history('a'))).text, guide('%'));
});
