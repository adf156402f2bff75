// The model of .gitattributes, judged by git itself.
import test from 'ava';
import { converted } from '../../dist/lib/model/attributes/conversion.js';
import { attributesOf } from '../../dist/lib/model/attributes/rules.js';
import { Blob } from '../../dist/lib/model/blob.js';
import { MODE, Tree } from '../../dist/lib/model/tree.js';
import { Desk } from '../support/desk.js';

const PATHS = ['a.txt', 'b.bat', 'A1', 'é', 'x y', 'd/a.txt', 'd/b.bat', 'd/e/a.txt', 'd/e/]', 'e/d/c'];
const PATTERNS = String.raw`* * *.txt *.bat /a.txt d d/ d/* d/** **/a.txt d/**/a.txt ** */* e/* /e/** ? ?? [ab].* [!a]*
  [[:upper:]][0-9] []] [a a**t !a.txt \a.txt #* "x\040y" "\303\251" é **/d/* [attr]mine [attr]binary`.split(/\s+/);
const SETTINGS =
  'text -text !text text=auto text=auto text=odd eol=lf eol=crlf binary -binary mine crlf -crlf crlf=input ident b@d'.split(
    ' ',
  );
const PIECES = ['a\r\n', 'a\r\n', 'b\n', 'c\r\n', '\r', '\0', '\x01', '\x1a', 'w'.repeat(130), '$Id: 1 $', '$Id:'];
const NAMES = ['text', 'eol', 'crlf', 'ident', 'mine'];

const leafOf = (text) => ({ mode: MODE.file, blob: Blob.of(text) });
const wordFor = (value) => ({ true: 'set', false: 'unset', undefined: 'unspecified' })[value] ?? value;

test('attributes and stored blobs are those of git check-attr and git add', (t) => {
  const desk = new Desk(t);
  desk.bash('git init -q repo', '.');
  let state = 13;
  const below = (count) => (state = (state * 48271) % 2147483647) % count;
  const pick = (items) => items[below(items.length)];
  const some = (most, make) => Array.from({ length: 1 + below(most) }, make);
  let staged = new Map();
  for (let round = 0; round < 150; round++) {
    const line = () => `${pick(PATTERNS)} ${some(2, () => pick(SETTINGS)).join(' ')}${pick(['\n', '\r\n'])}`;
    const rules = ['', 'd/', 'd/e/'].map((folder) => [`${folder}.gitattributes`, some(7, line).join('')]);
    // The size changes each round, so that git reads every file again.
    const text = () =>
      some(4, () => pick(PIECES))
        .join('')
        .padStart(600 + round, '-');
    const files = [...rules, ...PATHS.map((path) => [path, text()])];
    for (const [path, content] of files) desk.write(`repo/${path}`, content);
    const tree = files.reduce((all, [path, content]) => all.set(path, leafOf(content)), Tree.EMPTY);
    const words = PATHS.map((path) => `'${path}'`).join(' ');
    const said = PATHS.flatMap((path) =>
      NAMES.map((name) => `${path}\0${name}\0${wordFor(attributesOf(tree, path).get(name))}\0`),
    );
    t.is(said.join(''), desk.bash(`git check-attr -z ${NAMES.join(' ')} -- ${words}`), JSON.stringify(rules));
    const before = staged;
    staged = new Map(
      PATHS.map((path) => [path, converted(attributesOf(tree, path), tree.leaf(path), before.get(path))]),
    );
    t.deepEqual(
      desk.bash(`git add ${words}; git ls-files -sz`).split('\0').slice(0, -1).sort(),
      [...staged].map(([path, { blob }]) => `100644 ${blob.id} 0\t${path}`).sort(),
      JSON.stringify(files),
    );
  }
});
