// The search for a block's file must not grow with the repo, even where all files look alike.
import test from 'ava';
import { fragmentOf } from '../../dist/lib/linked/locate/align.js';
import { candidatesFor } from '../../dist/lib/linked/locate/candidates.js';
import { RepoIndex } from '../../dist/lib/linked/locate/repo-index.js';
import { Blob } from '../../dist/lib/model/blob.js';
import { MODE, Tree } from '../../dist/lib/model/tree.js';

const linesOf = (file) =>
  Array.from({ length: 10 }, (_, n) => `export const value${n} = compute(${file}, 'version 0');`);
const alike = (count) => Array.from({ length: count }, (_, file) => [`src/module${file}.js`, linesOf(file)]);

/** The candidates for these lines, and the files that the search has looked at. */
function search(files, lines, options) {
  const tree = files.reduce(
    (all, [path, text]) => all.set(path, { mode: MODE.file, blob: Blob.of(`${text.join('\n')}\n`) }),
    Tree.EMPTY,
  );
  const index = new RepoIndex([{ tree, parent: Tree.EMPTY }]);
  const seen = new Set();
  for (const [path, [version]] of index.byPath)
    Object.defineProperty(version, 'path', { get: () => (seen.add(path), path) });
  const rows = lines.map((text) => ({ text, role: 'code', sign: ' ' }));
  const found = candidatesFor(
    fragmentOf(rows, { start: 0, end: rows.length }, 'new'),
    { language: 'js' },
    index,
    options,
  );
  return { paths: found.map(({ path }) => path), seen: [...seen] };
}

test('an exact block is compared with one of many files that differ only in a number', (t) => {
  t.deepEqual(search(alike(200), linesOf(77)), { paths: ['src/module77.js'], seen: ['src/module77.js'] });
});

test('every exact copy is found, so that a tie is seen', (t) => {
  const { paths } = search([...alike(200), ['test/copy.js', linesOf(77)]], linesOf(77));
  t.deepEqual(paths, ['src/module77.js', 'test/copy.js']);
});

test('a block that differs still finds its file first', (t) => {
  const { paths } = search(alike(200), linesOf(77).with(4, "export const renamed = compute(77, 'version 0');"));
  t.is(paths[0], 'src/module77.js');
});

test('near places are found beside an exact one when they are asked for', (t) => {
  const files = [
    ['a.js', linesOf(1)],
    ['b.js', linesOf(1).with(4, "export const renamed = compute(1, 'version 0');")],
  ];
  t.deepEqual(search(files, linesOf(1), { keepsNear: true }).paths, ['a.js', 'b.js']);
});
