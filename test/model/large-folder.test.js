import test from 'ava';
import fc from 'fast-check';
import { Blob } from '../../dist/lib/model/blob.js';
import { byName, MODE, Tree } from '../../dist/lib/model/tree.js';

const leaf = (text) => ({ mode: MODE.file, blob: Blob.of(text) });
const treeOf = (files) => new Tree([...files].map(([name, node]) => ({ name, node })).sort(byName));

test('every version of a large folder keeps its own files, whichever was listed on the way', (t) => {
  const edit = fc.record({ name: fc.nat(120).map(String), removes: fc.boolean(), looks: fc.nat(40) });
  const property = fc.property(fc.array(edit, { minLength: 150, maxLength: 300 }), (edits) => {
    const files = new Map(Array.from({ length: 100 }, (_, i) => [String(i), leaf('')]));
    let tree = treeOf(files);
    const versions = edits.map(({ name, removes, looks }, i) => {
      if (removes) files.delete(name);
      else files.set(name, leaf(String(i)));
      tree = tree.put(name, files.get(name));
      if (looks === 0) t.is(tree.loadedSize, files.size);
      return { tree, files: new Map(files) };
    });
    return versions.every(
      ({ tree, files }) =>
        edits.every(({ name }) => tree.child(name) === files.get(name)) &&
        tree.loadedSize === files.size &&
        tree.id === treeOf(files).id,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 10 });
});

test('a large folder goes from a commit with its last file', (t) => {
  const paths = Array.from({ length: 300 }, (_, i) => `d/${i}`);
  const full = paths.reduce((tree, path) => tree.set(path, leaf(path)), Tree.EMPTY);
  t.is([...full.leaves()].length, 300);
  t.true(paths.reduce((tree, path) => tree.set(path, undefined), full).isEmpty);
});
