import test from 'ava';
import { applyForm } from '../../dist/lib/forms/index.js';
import { Blob } from '../../dist/lib/model/blob.js';
import { bodyEdits, refitBody } from '../../dist/lib/complete/rewrite/plan/refit.js';
import { fence } from '../support/markdown.js';
import { edited, guideOf } from './guides.js';

const FILE = Blob.of('one();\ntwo();\nthree();\nfour();\nfive();\n');
const swap = (text) => text.replace('old', 'fresh');

/** The block, refitted to give what `change` makes of its result. */
function refitted(text, change) {
  return edited(text, (block) => {
    const after = Blob.of(applyForm(block, FILE).text);
    const wanted = { before: FILE, after: Blob.of(change(after.text)) };
    return bodyEdits(block, refitBody(block, { before: FILE, after }, wanted));
  });
}

const BLOCKS = {
  listing: fence('js file=a.js', 'one();\nold();\n'),
  excerpt: fence('js file=a.js excerpt', '// ...\ntwo();\nold();\nthree();\n// ...\n'),
  append: fence('js file=a.js append', 'old();\n'),
  diff: fence('diff file=a.js', ' two();\n-three();\n+old();\n four();\n'),
  marked: fence('js file=a.js ins={2}', 'two();\nold();\nthree();\n'),
};

for (const [kind, text] of Object.entries(BLOCKS))
  test(`${kind}: only the changed line is rewritten`, (t) => {
    t.is(guideOf(text).elements[0].form.kind, kind);
    t.is(refitted(text, swap), swap(text));
  });

test('marked: the numbers follow an added line', (t) => {
  const add = (text) => text.replace('old();\n', 'old();\nmore();\n');
  t.is(refitted(BLOCKS.marked, add), add(BLOCKS.marked).replace('{2}', '{2-3}'));
});

test('listing: the fence grows around a fence', (t) => {
  t.is(
    refitted(BLOCKS.listing, () => '```\n'),
    fence('js file=a.js', '```\n', '````'),
  );
});

test('listing: a missing final newline becomes an attribute', (t) => {
  t.is(
    refitted(BLOCKS.listing, () => 'one();'),
    fence('js file=a.js no-final-newline', 'one();\n'),
  );
});

test('show: the quotation follows its file', (t) => {
  const text = fence('js file=a.js show', 'two();\nthree();\nfour();\n');
  const change = (old) => old.replace('three()', 'three(3)');
  const file = Blob.of(change(FILE.text));
  const edits = (block) =>
    bodyEdits(block, refitBody(block, { before: FILE, after: FILE }, { before: file, after: file }));
  t.is(edited(text, edits), change(text));
});

test('there is no new body for an asset, for binary content, or for an append that would change earlier lines', (t) => {
  const cases = [
    ['<!-- repo-builder: file=a.js asset=a.js -->\n', 'new();\n'],
    [BLOCKS.listing, Buffer.from([0, 255])],
    [BLOCKS.append, 'new();\n'],
  ];
  for (const [text, content] of cases) {
    const [block] = guideOf(text).elements;
    t.is(refitBody(block, { before: FILE, after: FILE }, { before: FILE, after: Blob.of(content) }), undefined);
  }
});
