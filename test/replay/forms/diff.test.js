import test from 'ava';
import { PlacementError } from '../../../dist/lib/forms/placing/placing.js';
import { applied, lines } from '../../support/reading.js';

const OLD =
  "const name = 'a';||function up() {|  count += 1;|  return count;|}||function down() {|  count -= 1;|  return count;|}";
const apply = (body, info) => applied('a.js', lines(OLD), lines(body), info);

// Each row: the case, the fence's first line, its body, and the text that it replaces with what.
// prettier-ignore
const PLACED = [
  ['wrong counts', 'diff', '@@ -40,9 +40,1 @@|-  count += 1;|+  count += 2;', '+= 1', '+= 2'],
  ['line numbers between equal places', 'diff', '@@ -10,1 +10,1 @@|-  return count;|+  return 0;', '-= 1;|  return count', '-= 1;|  return 0'],
  ['a space after each sign', 'diff', '  function up() {|+   log();|    count += 1;', '  count +=', '  log();|  count +='],
  ['no space before unchanged lines', 'diff', 'function up() {|+  log();|  count += 1;', '  count +=', '  log();|  count +='],
  ['signs in place of a space', 'diff', 'function up() {|+ log();|  count += 1;', '  count +=', '  log();|  count +='],
  ['padded signs and no sign column', 'diff', "const name = 'a';|+ let count;", "'a';", "'a';|let count;"],
  ['padded signs and no sign column, in a block', 'diff', '  count += 1;|+   log();', '+= 1;', '+= 1;|  log();'],
  ['padded signs between blank lines', 'diff', "const name = 'a';||+ let count;||function up() {", '||function up', '||let count;||function up'],
  ['two dots', 'diff', 'function down() {|..|-  return count;|+  return 0;', '-= 1;|  return count', '-= 1;|  return 0'],
  ['lines moved to the margin', 'diff', ' count += 1;|+log();', '+= 1;', '+= 1;|  log();'],
  ['other quotes', 'diff', ' const name = "a";|+let count;', "'a';", "'a';|let count;"],
  ['a missing blank line', 'diff', ' }| function down() {|+  log();', '  count -=', '  log();|  count -='],
  ['an elision', 'diff', ' function down() {|   // ...|-  return count;|+  return 0;', '-= 1;|  return count', '-= 1;|  return 0'],
  ['a blank line that sets off new lines', 'js ins={3}', "const name = 'a';||let count;||function up() {", '||function up', '||let count;||function up'],
  ['a changed line marked as added', 'js ins={2}', 'function up() {|  count += 2;|  return count;', '+= 1', '+= 2'],
  ['a changed declaration marked as added, at the edge', 'js ins={1}', "const name = 'b';||function up() {", "'a'", "'b'"],
  ['marks in an excerpt', 'js excerpt del={2} ins={3}', 'function up() {|  count += 1;|  count += 2;', '+= 1', '+= 2'],
  ['marks in a whole file', 'js whole del={1}', OLD, "const name = 'a';|", ''],
  ['a counted mark', 'js', 'function up() {|  // [!code ++:2]|  a();|  b();|  count += 1;', '  count +=', '  a();|  b();|  count +='],
];

for (const [name, info, body, from, to] of PLACED) {
  test(`places a change with ${name}`, (t) => t.is(apply(body, info).text, lines(OLD.replace(from, to))));
}

// prettier-ignore
const REFUSED = [
  ['two places', 'diff', '   return count;|+  // done', /more than one place: at lines 5, 10/],
  ['no unchanged line', 'diff', '+more();', /no unchanged line/],
  ['hunks out of order', 'diff', '-  count -= 1;|@@|-  count += 1;', /fits nowhere/],
  ['only added lines', 'js ins={1}', 'more();', /no unchanged line/],
  ['a function left out unmarked', 'js ins={8}', "const name = 'a';||function down() {|  count -= 1;|  return count;|}||down();", /fits nowhere/],
  ['a removed line that is not there', 'js del={2}', 'function up() {|  gone();|  count += 1;|  return 1;', /fits nowhere/],
];

for (const [name, info, body, message] of REFUSED) {
  test(`refuses a change with ${name}`, (t) =>
    void t.throws(() => apply(body, info), { instanceOf: PlacementError, message }));
}

test('the nearest match shows the line that differs, however far down', (t) => {
  const file = Array.from({ length: 40 }, (_, i) => `step${i}();`);
  const diff = file.slice(2, 30).map((line) => ` ${line.replace('step25', 'stop25')}`);
  const { detail } = t.throws(() => applied('a.js', lines(file.join('|')), lines(`${diff.join('|')}|+x`), 'diff'));
  t.regex(detail, /25 {3}step24\(\);\n {2}26 ! step25\(\);\nblock: stop25\(\);\n {2}27 {3}step26/);
});

test('unchanged dots in Python are code where the file has them, and else an elision', (t) => {
  const old = lines('def a():|    ...|def b():|    one()|    two()');
  const changed = old.replace('two()', 'two()\n    three()');
  t.is(applied('a.py', old, lines(' def b():|     ...|     two()|+    three()'), 'diff').text, changed);
  t.is(applied('a.py', old, lines('def b():|    ...|    two()|    three()'), 'py ins={4}').text, changed);
  t.is(applied('a.py', old, lines('     ...|+x = 1'), 'diff').text, old.replace('...', '...\nx = 1'));
});

test('a diff makes and deletes files, and keeps their line ends', (t) => {
  t.is(applied('a', undefined, lines('--- /dev/null|+++ b/a|+x|\\ No newline at end of file'), 'diff').text, 'x');
  t.is(applied('a', 'x\n', lines('--- a/a|+++ /dev/null|-x'), 'diff').text, undefined);
  t.is(applied('a', 'x\r\n', lines(' x|+y'), 'diff').text, 'x\r\ny\r\n');
  t.throws(() => applied('a', undefined, lines(' x|+y'), 'diff'), { message: /does not exist/ });
});

test('marks on a file that does not exist get a warning, unless all is new', (t) => {
  t.regex(applied('a.js', undefined, lines('a();|b();'), 'js ins={2}').warning.message, /does not exist yet/);
  t.is(applied('a.js', undefined, lines('a();|b();'), 'js ins={1-2}').warning, undefined);
});

test("a list's dashes are no signs, where the diff shows that it has signs beside them", (t) => {
  const list = (body, old = 'items:|- a|- b|end: 1') => applied('a.yml', lines(old), lines(body), 'diff').text;
  t.is(list('items:|- a|- b|+- c|end: 1'), lines('items:|- a|- b|- c|end: 1'));
  t.is(list('- a|-- b|end: 1'), lines('items:|- a|end: 1'));
  // In each of these, "- b" may be meant to go.
  for (const body of ['- b|+other: 1|end: 1', '- b|+- c| end: 1'])
    t.throws(() => list(body), { instanceOf: PlacementError });
  t.throws(() => list('- a|- b|+- c', 'items:|- a|- b|text:|  b'), { instanceOf: PlacementError });
});
