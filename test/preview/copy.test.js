import test from 'ava';
import { readGuide } from '../../dist/lib/guide/read.js';
import { formatOf } from '../../dist/lib/formats/index.js';
import { readPages } from '../../dist/lib/guide/linked-pages.js';
import { copyText, markerCopyText } from '../../dist/lib/preview/copy-text.js';
import { readerRows } from '../../dist/lib/preview/reader-rows.js';

function pageOf(name, text) {
  return { path: `/${name}`, name, format: formatOf(name), encoding: 'utf-8', lines: text.split('|'), lineEnd: '\n' };
}

const md = (info, body, after = '') => ['guide.md', `\`\`\`${info}|${body}|\`\`\`|${after}`];

/** A page with one block, and what its button copies. Bars are line ends. */
const BLOCKS = {
  'a diff': [
    md('diff file=a.js', '--- a/a.js|+++ b/a.js|@@ -1,2 +1,2 @@ f| a|-b|+  c|\\ No newline at end of file'),
    'a|  c',
  ],
  'a diff from git': [
    md('diff', 'diff --git a/a.c b/a.c|index 12..34 100644|--- a/a.c|+++ b/a.c|@@ -1 +1 @@|-a|+++b;'),
    '++b;',
  ],
  'a patch file': [md('diff file=fix.patch', '@@ -1 +1 @@|-a|+b'), '@@ -1 +1 @@|-a|+b'],
  'a table of plus signs': [md('text', '+---+|+---+'), '+---+|+---+'],
  'a YAML list': [md('yaml file=a.yml', '- a|- b'), '- a|- b'],
  'lines marked by number': [md('js file=a.js del={1} ins={2}', 'a|b'), 'b'],
  'lines marked by comments': [md('js file=a.js', 'a // [!code --:2]|b|c // [!code ++]'), 'c'],
  'lines marked from the line before': [
    md('js', '// diff-remove-next-line|a|// diff-add-start|b|// diff-add-end'),
    'b',
  ],
  'highlight comments': [
    md('js file=a.js', '// highlight-next-line|a|b // highlight-line|c // [!code focus]'),
    'a|b|c',
  ],
  'highlight comments in a quoted file': [md('js file=a.js show', '// highlight-start|a|// highlight-end'), 'a'],
  'callouts with their list': [md('py file=a.py', 'a = 1  # (1)!|b = 2  # <2>', '|1. One|2. Two'), 'a = 1|b = 2'],
  'an elision and a comment': [md('js file=a.js', '// ...|a // why'), '// ...|a // why'],
  'a name line': [md('py', '# filename=a.py|a'), 'a'],
  "mdBook's hidden lines": [md('rust title="a.rs"', '# fn main() {|a();|# }'), 'fn main() {|a();|}'],
  'a session': [md('console', '$ echo a \\|> b|a b|me@box:~/x$ ls|x.txt'), 'echo a \\|b|ls'],
  'a heredoc': [md('console', '$ cat > a <<E|$ b|E|$ ls'), 'cat > a <<E|$ b|E|ls'],
  'a script': [md('sh', '# Set up|mkdir a||cd a'), '# Set up|mkdir a||cd a'],
  'a script that is a file': [md('sh file=a.sh', 'cat <<E|$ b|E|Usage: a b'), 'cat <<E|$ b|E|Usage: a b'],
  'a session in plain text': [md('text', '(venv) $ pytest|2 passed'), 'pytest'],
  'output with a percent sign': [md('text', 'Done|% of all'), 'Done|% of all'],
  'a Python session': [md('pycon', '>>> if a:|...     b()|1|... and more'), 'if a:|    b()'],
  'a PowerShell session': [md('powershell', 'PS C:\\a> dir|a.txt'), 'dir'],
  'a Textile session': [['guide.textile', '<shell>|$ ls|a.txt|</shell>'], 'ls'],
  'a Textile diff': [['guide.textile', '<diff filename="a.js">|-a|+b|</diff>'], 'b'],
  'a reStructuredText session': [['guide.rst', '.. code-block:: console||   $ ls|   a.txt'], 'ls'],
  'a reStructuredText diff': [['guide.rst', '.. code-block:: diff|   :caption: a.py||    a|   -b|   +c'], 'a|c'],
  'AsciiDoc callouts': [['guide.adoc', '.a.js|[source,js]|----|a(); // <1>|b(); <2>|----'], 'a();|b();'],
  'a bold AsciiDoc command': [['guide.adoc', '[source,console,subs="quotes"]|----|$ *ls -a* <1>|a.txt|----'], 'ls -a'],
};

function blockIn(source) {
  const files = [pageOf(...source)];
  return [readPages(files).blocks[0], readGuide(files).elements[0]];
}

for (const [name, [source, expected]] of Object.entries(BLOCKS)) {
  test(`copies ${name}, in a complete and in a linked guide`, (t) => {
    const [block, reading] = blockIn(source);
    t.is(copyText(block, reading).replaceAll('\n', '|'), expected);
    t.is(copyText(block).replaceAll('\n', '|'), expected);
  });
}

test('a block marked whole is shown and copied to the letter', (t) => {
  const lines = ['// highlight-next-line', 'a // <1>', '$ b'];
  const found = blockIn(md('js file=a.js whole', lines.join('|'), '|1. One'));
  t.is(copyText(...found), lines.join('\n'));
  t.deepEqual(
    readerRows(...found).map(({ shown }) => shown),
    lines,
  );
});

test("in a diff, a comment that the guide takes for code is copied, and a highlighter's is not even shown", (t) => {
  t.is(copyText(...blockIn(md('diff file=a.py', '-a|+b  # (1)'))), 'b  # (1)');
  const rows = readerRows(...blockIn(md('diff', ' // highlight-next-line|+b')));
  t.deepEqual(
    rows.flatMap(({ shown }) => shown ?? []),
    ['+b'],
  );
});

test('readers see callouts and highlighted lines, but no highlight comments', (t) => {
  const rows = readerRows(...blockIn(md('js', '// highlight-start|a // <1>|// highlight-end|b|c // highlight-line')));
  t.deepEqual(
    rows.flatMap(({ shown, isHighlighted }) => (shown ? `${isHighlighted ? '*' : ''}${shown}` : [])),
    ['*a // <1>', 'b', '*c'],
  );
});

test("a marker's single ampersand is copied as the shell's 'and then'", (t) => {
  t.is(
    markerCopyText(`git add . & git commit -m 'a & b' && git tag "c & d"`),
    `git add . && git commit -m 'a & b' && git tag "c & d"`,
  );
});
