// Guides that repeat one piece very often, where a careless pattern or loop would take quadratic time.

const PIECES = [
  ' ',
  '\t',
  'a',
  'a ',
  '`',
  '*',
  '#',
  '# ',
  '{',
  '{#',
  '[',
  '"',
  '<',
  '>',
  '> ',
  '- ',
  '-',
  '(',
  '1',
  '.',
  '/',
  ' “',
  '\\',
  '@a ',
  '+a ',
  '&',
  '[!code ',
  'a=[',
  '-->',
  ':',
];

// prettier-ignore
const PLACES = {
  'guide.md': ['%x', '# %x', '  # a%x', 'a%x\n===', '```%x\n```', '```js title="%x"\n```', '```js file=a.js ins={%}\na\n```', '- ```\n  %x\n  ```', 'GIT: git add -A %x',
    '<!-- GIT: git add -A %x -->', 'NOTE:%git', '<!-- repo-builder: file=a %x -->\n```\n```', '```sh\n%x\n```', '```sh\n$ a %“x\n```', '```js file=a.js\n[!code %x\n```',
    '```js file=a.js\n%highlight-x\n```', '%x\n```js\n%x\n```', '<Tabs>\n<Tab %x\n```sh\na\n```', '```diff\n--- a\n+++ %x\n```', '---\na%x\n---', '```{code} js\n:caption: %x\n```'],
  'guide.adoc': ['%x', '== %x', '.%x\n----\n----', '[source,%x]\n----\n----', '.a.js\n----\n%<1>\n----', '----\n$ *%x\n----', '// GIT: git add -A %x', 'ifdef::%x[]'],
  'guide.rst': ['%x', '%x\n====', '``%x\n====', '.. %x', '.. code-block:: %x', '.. code-block:: js\n   :caption: %x\n\n   %x', '%x::\n\n  $ %x', '.. GIT: git add -A %x', '.. repo-builder: file=a %x'],
  'guide.textile': ['%x', 'h1. %x', 'h1%x', '<ruby %x', '<ruby filename="a"%x>\n%<x\n</ruby>', 'NOTE: *GIT*: git add -A %x', 'bc%x', 'p(%x', '<pre %x', '<pre><code>%x</code></pre>', '<shell>\n$ %x\n</shell>'],
};
// prettier-ignore
const LINES = ['a', '- a', '> a', '  a', '```\n```', '<!-- repo-builder', '<!-- repo-builder: skip -->\nGIT: git add -A', 'GIT: git add "', '<Tabs>', '=== "a"', '# a', '<html>', '-m', '"', '(', 'a \\'];
const AROUND = ['%', 'GIT: git commit -m "\n%', '```sh\n%```', '```sh\n(\n%```', '<Tabs>\n\n%'];

export function* longGuides(length) {
  for (const [name, places] of Object.entries(PLACES)) {
    for (const place of places)
      for (const piece of PIECES)
        yield { name, label: `${place} ${piece}`, text: place.replaceAll('%', piece.repeat(length / piece.length)) };
    for (const around of AROUND)
      for (const line of LINES)
        yield { name, label: `${around} ${line}`, text: around.replace('%', `${line}\n`.repeat(length / 10)) };
  }
}

/** Pairs of a file's text and a block's body. */
export function* longBodies(length) {
  for (const piece of PIECES) {
    const line = piece.repeat(length / piece.length);
    yield { label: piece, old: `start();\n${line}x\n`, body: `start();\n${line}y\n// ...\n` };
  }
  for (const line of ['}', 'a();', '  b = 1', 'if (a) {', '', '+a', '// ...']) {
    const lines = `${line}\n`.repeat(length / 10);
    yield {
      label: `${line} lines`,
      old: `start();\n${lines}`,
      body: `// ...\n${lines.slice(0, lines.length / 2)}\nnew();\n`,
    };
  }
  const stairs = Array.from({ length: Math.sqrt(length) * 4 }, (_, i) => `${' '.repeat(i)}if (a${i}) {\n`).join('');
  yield { label: 'stairs', old: stairs, body: `${stairs}// ...\n` };
}
