import test from 'ava';
import fc from 'fast-check';
import { updatedOutput } from '../../dist/lib/text/output/update.js';
import { linesThatCount, outputMatches, quotable, terminalLines } from '../../dist/lib/text/output/compare.js';
import { fitsPattern } from '../../dist/lib/text/output/wildcards.js';

const RUNS = { seed: 6, numRuns: Number(process.env.RUNS ?? 500) };

const sides = (shown, printed, scrub = []) => [
  linesThatCount(shown.split('\n'), scrub),
  linesThatCount(terminalLines(printed), scrub),
];
const matches = (...given) => outputMatches(...sides(...given));
const updated = (shown, printed, scrub) =>
  updatedOutput(...sides(shown, printed, scrub))
    .map((line) => (typeof line === 'number' ? shown.split('\n')[line] : line))
    .join('\n');

for (const [title, shown, printed, expected, scrub] of [
  ['equal lines', 'a\nb', 'a\nb\n', true],
  ['an extra line', 'a', 'a\nb\n', false],
  ['a missing line', 'a\nb', 'a\n', false],
  ['other indentation', 'a', ' a\n', false],
  ['a blank line inside', 'a\nb', 'a\n\nb\n', false],
  ['blank lines at the ends, and spaces at line ends', 'a \n\n', '\na\t\r\n\n', true],
  ['a wildcard in a line', 'took ... s', 'took 0.31 s', true],
  ['a wildcard that would span lines', 'took ... s', 'took 1\n2 s', false],
  ['the two ends of a pattern on the same character', 'ab...ba', 'aba', false],
  ['the signs of a regular expression', 'a.*...', 'abc', false],
  ['a gap of many lines', 'a\n...\nz', 'a\nb\nz\nc\nz', true],
  ['a gap of no lines', 'a\n  [...]\nz\n…', 'a\nz', true],
  ['lines out of order between gaps', '...\nb\n...\na\n...', 'a\nb', false],
  ['colours and links', 'ok link', '\x1b[1;32mok\x1b[0m \x1b]8;;file:///a\x07link\x1b]8;;\x07', true],
  ['a progress bar', 'done', '10%\r50%\r\x1b[Kdone\n', true],
  ["the author's folder for the scratch folder", 'at /Users/me/my-app/a.js:3', 'at /scratch/project/a.js:3', true],
  ['a home folder', '~/dev/shop', '/scratch/home/dev/shop', true],
  ['another file in the scratch folder', 'at /Users/me/b.js', 'at /scratch/project/a.js', false],
  ['words for the scratch folder', 'no such folder', '/scratch/project', false],
  ['scrubbed text', 'ok (3ms)', 'ok (41ms)', true, [/\d+ms/g]],
  ['a difference beside scrubbed text', 'ok (3ms)', 'no (41ms)', false, [/\d+ms/g]],
  ['a wildcard inside scrubbed text', 'ok (...ms)', 'ok (41ms)', true, [/\d+ms/g]],
  ['a scrubbed line', 'a\nb', 'a\nwarn: old\nb', true, [/^warn.*/g]],
])
  test(`${title}: ${expected ? 'a match' : 'no match'}`, (t) => t.is(matches(shown, printed, scrub), expected));

test('a pattern means what the regular expression means', (t) => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b'), maxLength: 3 });
  const line = fc.string({ unit: fc.constantFrom('a', 'b'), maxLength: 8 });
  const property = fc.property(fc.array(text, { minLength: 1, maxLength: 4 }), line, (parts, real) => {
    return fitsPattern(parts.join('...'), real) === new RegExp(`^${parts.join('.*')}$`).test(real);
  });
  t.notThrows(() => fc.assert(property, RUNS));
});

test('many wildcards do not backtrack', (t) => {
  t.false(matches(`${'a...'.repeat(200)}b...`, 'a'.repeat(20_000)));
  t.false(matches(`${'a\n...\n'.repeat(200)}b\n...`, 'a\n'.repeat(20_000)));
});

for (const [title, shown, printed, expected, scrub] of [
  ['keeps a wildcard line that matches', '41\ntook ... s', '42\ntook 3 s', '42\ntook ... s'],
  ['replaces one that does not', 'took ... s', 'needed 3 s', 'needed 3 s'],
  ['follows a wildcard line that has moved', 'a\nb\nc\nid ...', 'id 7\nx\ny\nz', 'id ...\nx\ny\nz'],
  ['keeps the line after a gap', '...\n3 passed', 'a\nb\n4 passed', '...\n4 passed'],
  ['finds the line between gaps', '...\nsum: 3\n...', 'a\nb\nsum: 4\nc', '...\nsum: 4\n...'],
  ['adds and removes lines', 'a\nb\nc', 'a\nc\nd', 'a\nc\nd'],
  ['leaves scrubbed text', 'a 1ms\nwarn x\nb', 'a 2ms\nwarn y\nc', 'a 1ms\nwarn x\nc', [/\dms|^warn.*/g]],
  ['can leave nothing', 'a', '', ''],
])
  test(`an update ${title}`, (t) => t.is(updated(shown, printed, scrub), expected));

test('an update always matches, and keeps every gap', (t) => {
  const lines = (...some) => fc.array(fc.constantFrom(...some), { maxLength: 8 }).map((list) => list.join('\n'));
  const gaps = (text) => text.split('\n').filter((line) => line === '...').length;
  const property = fc.property(
    lines('a', 'ab', '', 'a...', '...b', '...'),
    lines('a', 'b', 'ab', 'c', ''),
    (shown, real) => {
      const fresh = updated(shown, real);
      return matches(fresh, real) && gaps(fresh) === gaps(shown);
    },
  );
  t.notThrows(() => fc.assert(property, RUNS));
});

test('a quotation is bounded, and says what it leaves out', (t) => {
  const lines = Array.from({ length: 100 }, (_, i) => String(i));
  t.regex(quotable(lines, 'end'), /^… 60 more lines\n60\n[^]*\n99$/);
  t.regex(quotable(lines, 'start'), /^0\n[^]*\n39\n… 60 more lines$/);
  t.is(quotable(['x'.repeat(9000)], 'end').length, 501);
});
