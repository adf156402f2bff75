// Whatever a guide holds, reading and placing end in a result or a located error.
import test from 'ava';
import fc from 'fast-check';
import { Problem } from '../../dist/lib/model/problem.js';
import { longBodies, longGuides } from '../support/long-lines.js';
import { applied, read, runs } from '../support/reading.js';

const soup = (pieces, separator = '') =>
  fc
    .array(
      fc.oneof(
        { arbitrary: fc.constantFrom(...pieces), weight: 9 },
        { arbitrary: fc.string({ maxLength: 3 }), weight: 1 },
      ),
      { maxLength: 14, size: 'max' },
    )
    .map((parts) => parts.join(separator));

function readsOrLocates(text, name) {
  const isInside = (line) => line >= 1 && line <= text.split('\n').length;
  try {
    return read(text, name).elements.every(({ place }) => isInside(place.line));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return isInside(error.place.line);
  }
}

function placesOrRefuses(old, body, info) {
  try {
    const { text = '', shown = [] } = applied('a.js', old, body, info);
    return shown.every(([start, end]) => start <= end && end <= text.split('\n').length);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return Boolean(error.hint);
  }
}

// prettier-ignore
const PIECES = {
  textile: ['<ruby filename="a">', '</ruby>', '<c++>', '<shell>', '</shell>', '<html>', '</html>', '<a.b( file=x>', '$ ls "', 'h2. A &#99999;', 'bc. x', 'bc.. x', 'p. x', '', '<!--', '-->', '<!-- repo-builder', '<!-- repo-builder: asset=a -->', 'NOTE: *GIT*: git add &', '---'],
  attributes: ['js', 'diff', ' ', ' ', '{', '}', '[', ']', '"', "'", '“', '=', ':', '#2', 'title=', 'file=', 'a.js', 'ins={', '1-99999999999', 'data-diff="+1,-', 'append', 'whole', 'encoded', '%ff', '{code-block}'],
  code: ['a();', 'a();', 'if (a) {', '  b = 1;', '  b = 2;', '}', '\tc', '', '// ...', '  // ...', '// existing code', 'a(); // [!code --]', '// [!code ++:9]'],
  diff: ['@@', '@@ -1,0 +9 @@', '@@ -99 +0 @@', '--- /dev/null', '--- a/a.js', '+++ b/a.js', '+++ /dev/null', '\\ No newline', '+', '-', '', ' a();', '-a();', '+a();', '-  b = 1;', ' }', '...'],
};
const lined = (pieces) => soup(pieces, '\n').map((text) => `${text}\n`);
const FORMS = ['js', 'js excerpt', 'js show', 'js ins={2} del={3}', 'js ins={1}'];
const holds = (t, ...given) =>
  t.notThrows(() => fc.assert(fc.property(...given), { ...runs(1000), includeErrorInReport: true }));

test('random Textile', (t) => holds(t, lined(PIECES.textile), (text) => readsOrLocates(text, 'guide.textile')));

test('random fence attributes', (t) =>
  holds(t, soup(PIECES.attributes), (info) => readsOrLocates(`~~~ ${info}\n:caption: a.js\nx\n~~~\n`)));

test('random diffs', (t) =>
  holds(t, lined(PIECES.code), lined(PIECES.diff), (old, body) => placesOrRefuses(old, body, 'diff')));

test('random excerpts and marks', (t) =>
  holds(t, lined(PIECES.code), lined(PIECES.code), fc.constantFrom(...FORMS), placesOrRefuses));

// With LENGTH=100000, a quadratic pattern shows as a run of many minutes.
const LENGTH = Number(process.env.LENGTH ?? 3000);

test('long lines and long runs of lines', (t) => {
  for (const { name, label, text } of longGuides(LENGTH)) t.true(readsOrLocates(text, name), label);
  for (const { label, old, body } of longBodies(LENGTH))
    for (const info of ['js', 'diff', 'js ins={2}']) t.true(placesOrRefuses(old, body, info), label);
});

test('lines that once took quadratic time', (t) => {
  const long = (piece) => piece.repeat(300_000);
  const guides = [`---\n${long('a')}\n---\n`, `  # a${long(' ')}x\n`, `\`\`\`sh\n${'(\n'.repeat(30_000)}\`\`\`\n`];
  for (const text of guides) t.true(readsOrLocates(text));
});
