import test from 'ava';
import { RST } from '../../../dist/lib/formats/rst/index.js';
import { findMentions } from '../../../dist/lib/guide/mentions.js';
import { Desk } from '../../support/desk.js';
import { exported } from '../../support/preview.js';
import { blocksIn, lines, open } from '../../support/reading.js';

const blocks = (text, rules) => blocksIn(lines(text), 'guide.rst', rules);

// prettier-ignore
const READINGS = {
  'a caption with a role': ['.. code-block:: py|   :caption: :file:`a.py`||   x', ['a.py: x']],
  'a caption with escapes': ['.. sourcecode:: py|   :caption: \\_\\_init\\_\\_.py||   x', ['__init__.py: x']],
  'a caption with a remark': ['.. code-block:: py|   :caption: ``a.py`` (new)||   x', ['a.py: x']],
  'a caption on the next line': ['.. code-block:: py|   :caption:|      a.py||   x', ['a.py: x']],
  'a caption that is a label': ['.. code-block:: py|   :caption: An example||   x', []],
  'code that is deeper than its options': ['.. code-block:: py|  :caption: a.py||    x', ['a.py:   x']],
  'a dedent': ['.. code-block:: py|  :caption: a.py|  :dedent: 2||      x', ['a.py:   x']],
  'tabs for indentation': ['.. code-block:: make|\t:caption: Makefile||\tall:|\t\tcc', ['Makefile: all:|\tcc']],
  'an ignored block': ['.. code-block:: console|   :class: wide ignore||   $ rm a', []],
  'a hidden class': ['.. code-block:: terminal|   :class: hide||   $ rm a', ['$ rm a']],
  'plain text with a prompt': ['.. code-block:: none||   (env) $ rm a|   gone', ['$ rm a']],
  'plain text without one': ['.. code-block:: text||   rm a', []],
  'a twin for Windows': ['.. code-block:: bash||   rm a||.. code-block:: doscon||   > del a', ['$ rm a']],
  'a literal block in the default language': ['.. highlight:: python||Put this in ``a.py``::||   x', ['a.py: x']],
  'a sentence with a role': ['Create :file:`a.py`:||.. code:: python||   x', ['a.py: x']],
  'a block in a comment': ['..|   .. code-block:: console||      $ rm a', []],
  'hidden blocks': ['.. repo-builder||   .. code:: sh||      rm a||   .. code:: sh||      rm b', ['$ rm a', '$ rm b']],
  'markers': ['GIT: ``git add a``||.. GIT: git add b||.. note:: GIT: git add c||..|   GIT: git add d||#. GIT: git add e', [...'abcde'].map((name) => `$ git add ${name}`)],
  'sphinx-tabs': ['.. tabs::||   .. group-tab:: Windows||      ::||         $ rm w||   .. code-tab:: sh npm||      rm a||   .. code-tab:: sh yarn||      rm b', ['$ rm a']],
  'sphinx-design': ['.. tab-set::||   .. tab-item:: A|      :sync: a||      ::||         $ rm a||   .. tab-item:: B||      ::||         $ rm b||::||   $ rm c', ['$ rm a', '$ rm c']],
  'a tab for each block': ['.. tab-set-code::||   .. code:: sh||      rm a||   .. code:: zsh||      rm b', ['$ rm a']],
  'two runs of inline tabs': ['.. tab:: A||   ::||      $ rm a||Then.||.. tab:: B||   ::||      $ rm b', ['$ rm a', '$ rm b']],
};

for (const [name, [text, expected]] of Object.entries(READINGS))
  test(`reads ${name}`, (t) => t.deepEqual(blocks(text), expected));

test('the config chooses a tab by its label', (t) => {
  t.deepEqual(blocks(READINGS['sphinx-tabs'][0], { tabs: ['yarn'] }), ['$ rm b']);
});

for (const [text, message] of [
  ['.. code-block:: py|   :caption: a.py|   x = 1', /line 3 is neither an option/],
  ['.. code-block:: py|   x = 1', /line 2 is neither an option/],
  ['Text.||.. repo-builder: end', /no code ends at this comment/],
  ['.. repo-builder: skip||Text.', /no block follows/],
])
  test(`refuses ${text}`, (t) => t.throws(() => blocks(text), { message }));

test('a literalinclude gives its argument and options with their places', (t) => {
  const file = open(lines('- .. literalinclude:: src/a.py|     :language: Python|     :lines: 1-2'), 'guide.rst');
  const [code] = RST.reader.outline(file);
  const { language, attributes } = RST.reader.header(file, code);
  const textOf = ({ line, start, end }) => file.lines[line].slice(start, end);
  t.deepEqual([language, code.lines], ['python', []]);
  t.deepEqual(
    attributes.map(({ key, span, valueSpan }) => [key, textOf(span), textOf(valueSpan)]),
    [
      [':literalinclude:', 'src/a.py', 'src/a.py'],
      [':language:', ':language: Python', 'Python'],
      [':lines:', ':lines: 1-2', '1-2'],
    ],
  );
});

test('roles mention code, unless they name a page', (t) => {
  const file = open('See :file:`src/a.py`, :func:`total` and ``price``, in :doc:`install`.\n', 'guide.rst');
  t.deepEqual(
    findMentions(file, () => true).map(({ paths }) => paths[0]),
    ['src/a.py', 'total', 'price'],
  );
});

// prettier-ignore
const DRAWINGS = {
  'inline markup': ['*a* **b** ``<c>`` :func:`~x.d` \\*e', '<p><em>a</em> <strong>b</strong> <code>&lt;c&gt;</code> <code>d</code> *e</p>'],
  'links': ['`a <https://a.example>`_ B_||.. _b: https://b.example', '<p><a href="https://a.example">a</a> <a href="https://b.example">B</a></p>'],
  'a list': ['#. a||   b|#. c', '<ol start="1"><li><p>a</p><p>b</p></li><li><p>c</p></li></ol>'],
  'an admonition': ['.. note:: a|   b', '<blockquote><p><strong>Note</strong></p><p>ab</p></blockquote>'],
  'a term': ['a|  b', '<dl><dt>a</dt><dd><p>b</p></dd></dl>'],
  'no comment, and no raw HTML': ['.. a||.. raw:: html||   <b>||<i>', '<p>&lt;i&gt;</p>'],
};

for (const [name, [text, html]] of Object.entries(DRAWINGS))
  test(`draws ${name}`, async (t) => t.is((await RST.loadHtml()).render(lines(text)).replaceAll('\n', ''), html));

test('the preview draws each block in its place', async (t) => {
  const desk = new Desk(t, 'guide.rst');
  desk.guide = lines(
    'One|===||#. Ask::||     >>> first||#. .. code-block:: py|      :caption: a.py||      second||   Done.',
  );
  await desk.build();
  const text = JSON.stringify(await exported(desk));
  t.regex(text, /Ask:<\/p>.*first.*<\/li>.*<li>.*a\.py.*second.*Done\./s);
  t.notRegex(text, /code-block|:caption:/);
});
