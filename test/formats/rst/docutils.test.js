// docutils is the judge of how a page is read, and of all that sync writes.
import fc from 'fast-check';
import { RST } from '../../../dist/lib/formats/rst/index.js';
import { Desk } from '../../support/desk.js';
import { docutilsTest, docutilsViews, shownText } from '../../support/docutils.js';
import { setHistory } from '../../support/history.js';
import { open, runs } from '../../support/reading.js';

const outlineOf = (page) => RST.reader.outline(open(page, 'guide.rst'));
const codeIn = (page) => outlineOf(page).filter(({ kind }) => kind === 'code');

// prettier-ignore
const PIECES = [
  'Text.', 'Two\nlines.', 'Run::', 'Run\nthis ::', '::', 'No\\::', 'Title\n=====', 'Part\n~~~~~~~~', '====\n Up\n====', 'Long title\n--',
  '1. One\n======', '*Odd* ``name``\n^^^^^^^^^^^^^^', '- item', '- item::', '* - nested::', '#. step', '#. step::', '(a) step::', 'A. Smith\nsays::',
  ':field: text', ':field: text::', '.. note::', '.. note:: Mind::', '.. note:: Mind\n   this::', '.. admonition:: Aside', '.. a comment', '..', '.. [1] Note::',
  '.. _target:', '.. code-block:: py', '.. code-block:: py\n\n   x = 1', '.. code:: py\n   :name: n\n\n     deeper\n   x', '.. sourcecode::\n\n\ttabbed\n\t\tmore',
  '- .. code-block:: sh\n\n     $ ls', '#. .. code:: sh\n      :class: a\n\n      ls', '.. note:: .. code:: sh\n\n      ls', '.. code-block: typo', '$ quoted\n$ lines',
  '>>> x::', '| line::', 'term\n  meaning::', '.. raw:: html\n\n   <p>::\n\n     x', 'So::\n\n  a\n\n    b', '=====  ====\na      b::\n=====  ====',
];
const page = fc
  .array(
    fc.tuple(
      fc.constantFrom(...PIECES),
      fc.constantFrom(0, 0, 0, 0, 2, 3, 3, 6),
      fc.constantFrom('\n\n', '\n\n', '\n\n', '\n\n\n', '\n'),
    ),
    { minLength: 2, maxLength: 6 },
  )
  .map((parts) => parts.map(([text, depth, gap]) => text.replace(/^(?=.)/gm, ' '.repeat(depth)) + gap).join(''));

docutilsTest('code and headings are found where docutils finds them', (t) => {
  const pages = fc.sample(page, runs(800));
  const views = docutilsViews(pages);
  const sound = pages.filter((_, i) => views[i].problems.length === 0);
  t.true(sound.length > pages.length / 10);
  for (const source of sound) {
    const { code, headings } = views[pages.indexOf(source)];
    const found = outlineOf(source).flatMap((part) => (part.kind === 'heading' ? [[part.level, part.text]] : []));
    t.deepEqual({ source, code: codeIn(source).map(shownText), headings: found }, { source, code, headings });
  }
});

// prettier-ignore
const WORDS = [
  'a', 'word', ' ', ' ', ' ', '*', '**', '`', '``', '_', '__', '|', '\\', ':', '::', '..', '.', '-', '--', '+', '=', '====', '>>>', '1.', '#.', '(a)', 'i)', '[1]',
  '<', '>', '/', '"', '(', ')', '•', '漢字', '🙂', 'é', 'GIT: git add', ':ref:', '~~~~', '\t',
];
const words = fc
  .array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 7 })
  .map((parts) => parts.join('').trim())
  .filter(Boolean);

docutilsTest('any text is shown as it stands, in a paragraph and in a heading', (t) => {
  const { line, heading } = RST.writer;
  const texts = fc.sample(words, runs(400));
  const pages = texts.map((text) =>
    [...heading(1, text), '', line(text, '', false), '', line(text, '- ', true), ''].join('\n'),
  );
  for (const [i, { problems, headings, paragraphs, code }] of docutilsViews(pages).entries()) {
    const text = texts[i].replaceAll('\t', ' ');
    // A code span loses its backticks.
    const bare = (shown) => shown.replaceAll('`', '');
    t.deepEqual([problems, code, paragraphs[0], bare(paragraphs[1])], [[], [], text, bare(text)], pages[i]);
    t.is(bare(headings[0][1]), bare(text), pages[i]);
    t.is(outlineOf(pages[i])[0].text, headings[0][1], pages[i]);
  }
});

const FILES = {
  'edges.txt': '\n\n  first\nlast  \n\n',
  'indented.py': '    a\n      b\n',
  Makefile: 'all:\n\techo hi\n',
  'markup.rst': ':option: x\n\n.. note:: y\n\nTitle\n=====\n\n.. repo-builder: end\n',
  'quote.txt': 'a\n>\n',
  'a b/*_`x`_.txt': 'no newline',
  'pkg/__init__.py': 'import os\r\n',
};
const UNSHOWN = { 'empty.txt': '', 'blank.txt': '\n \n', 'breaks.txt': 'a\u2028.. raw:: html\fb\n' };
const MESSAGE = 'Add *all* `this`_\n\nSo::\n- one\nwrapped\n* two\n1. three\n3. four\n\n    quoted\n      code\n\n====';

docutilsTest('a first draft has no fault, and shows each file under its name', async (t) => {
  const desk = new Desk(t, 'guide.rst');
  setHistory(desk, [
    { message: 'Start | with `ticks` and *stars', files: UNSHOWN },
    { message: MESSAGE, files: { ...UNSHOWN, ...FILES } },
  ]);
  await desk.sync();
  await desk.assertAgree(t);
  const [{ problems, code, captions, headings }] = docutilsViews([desk.guide]);
  t.deepEqual(problems, []);
  t.deepEqual(
    headings.map(([level]) => level),
    [1, 2, 2],
  );
  t.deepEqual(code, codeIn(desk.guide).map(shownText));
  for (const [path, text] of Object.entries(FILES))
    t.is(code[captions.indexOf(path)], shownText({ prefix: '   ', lines: text.split('\n') }), path);
});
