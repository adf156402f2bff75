import test from 'ava';
import { unitsOf } from '../../dist/lib/guide/shell/units.js';

const read = (text, isMarker) =>
  unitsOf({ text, isMarker }).map((unit) => [text.slice(unit.start, unit.end), unit.isJoined, ...unit.commands]);

test('a line is split into commands at &&, & and ;, and only && joins them', (t) => {
  t.deepEqual(read(`git add . && git commit -m "a b" & rm 'c $d' ; cd ""`), [
    ['git add .', false, ['git', 'add', '.']],
    ['git commit -m "a b"', true, ['git', 'commit', '-m', 'a b']],
    ["rm 'c $d'", false, ['rm', 'c $d']],
    ['cd ""', false, ['cd', '']],
  ]);
});

test("a marker's commands are never joined", (t) => {
  t.false(read('git add . && git tag v1', true)[1][1]);
});
