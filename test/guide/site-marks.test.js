// Callouts, hidden lines and raw tags stay out of files, and stay in the guide through a sync.
import test from 'ava';
import { Desk } from '../support/desk.js';
import { fence, marker } from '../support/markdown.js';
import { blocksIn, lines, read } from '../support/reading.js';

const block = (info, body) => fence(info, lines(body));
const LIST = '1. Why.\n\n';
const FRONT_MATTER = '---\ntitle: Tea\n---\n\n';

for (const mark of [
  '# <1>',
  '#<1>',
  '//<1>',
  '<1>',
  '// <1> <2>',
  '// (1)!',
  '/* (1)! */',
  '<!--1-->',
  '<!-- (1)! -->',
]) {
  test(`${mark} is left out before a list, and reported without one`, (t) => {
    const guide = block('text title=a.txt', `one  ${mark}|two`);
    t.deepEqual(blocksIn(guide + LIST), ['a.txt: one|two']);
    t.deepEqual(blocksIn(guide), [`a.txt: one  ${mark}|two`]);
    t.like(read(guide).warnings, [{ place: { line: 2 } }]);
  });
}

test('code that only resembles a mark stays, with no warning', (t) => {
  for (const [info, body] of [
    ['rust title=a.rs', 'let a = r#"|# Title|"#;|let b = "|# two";|/*|# three|*/|#[test]|# [test]'],
    ['python title=a.py', '# a comment|a = b // (2)|c: Array<1>'],
    ['erlang title=a.erl', '<<Rest/binary>>'],
    ['text title=a.txt whole', 'one # <1>|<<two>>|{% raw %}'],
  ]) {
    const { elements, warnings } = read(block(info, body) + LIST);
    t.deepEqual([elements[0].lines.join('|'), warnings], [body, []]);
  }
});

test('what is not surely a mark stays, and is reported', (t) => {
  for (const guide of [
    block('python title=a.py', '<<imports>>'),
    block('html title=a.html', '{% raw %}|{{ a }}|{% endraw %}'),
    FRONT_MATTER + block('html title=a.html', '<p>{% raw %}{{ a }}{% endraw %}</p>'),
    `**\`a.rs\`**\n\n${block('rust file="a.rs"', '# fn main() {}')}`,
  ]) {
    const { elements, warnings } = read(guide);
    t.true(guide.includes(elements[0].lines.join('\n')));
    t.is(warnings.length, 1);
  }
});

// prettier-ignore
const EDITS = {
  callouts: ['js title=a.js', 'a(1); // <1>|// (2)!|b(1);|c(1); // (3)!', 'a(1);|b(1);|c(1);', 'z();|a(2);|b(1);|y();|c(1);', 'z();|a(2); // <1>|// (2)!|b(1);|y();|c(1); // (3)!'],
  'callouts in a diff': ['diff title=a.js', '+a(1); // <1>|+b(1);', 'a(1);|b(1);', 'a(2);|b(1);', '+a(2); // <1>|+b(1);'],
  'hidden lines': ['rust title=a.rs', '# use a::b;|#|# fn main() {|    # let c = 1;|    go(c);|# }', 'use a::b;||fn main() {|    let c = 1;|    go(c);|}', 'use a::d;||fn main() {|    let c = 2;|    go(c);|    stop();|}', '# use a::d;|#|# fn main() {|    # let c = 2;|    go(c);|    stop();|# }'],
  'raw tags': ['html title=a.html', '{% raw %}|{{ a }}|{% endraw %}', '{{ a }}', '{{ z }}|{{ a }}|{{ b }}', '{% raw %}|{{ z }}|{{ a }}|{{ b }}|{% endraw %}'],
};

for (const [name, [info, body, file, edited, expected]] of Object.entries(EDITS)) {
  const path = `repo/${info.split('=')[1]}`;
  const page = (text) => FRONT_MATTER + block(info, text) + LIST + marker('One');
  const synced = async (t, text) => {
    const desk = new Desk(t);
    desk.guide = page(body);
    await desk.build();
    t.is(desk.read(path), lines(file));
    desk.write(path, lines(text));
    desk.bash('git commit -qa --amend --no-edit');
    await desk.sync();
    t.deepEqual((await desk.check()).findings, []);
    return desk;
  };

  test(`${name} survive an edit`, async (t) => t.is((await synced(t, edited)).guide, page(expected)));

  test(`${name}: a file that comes to hold such text is built with it`, async (t) => {
    const text = `${file}|own(); // <1>|# own|{% raw %}`;
    const desk = await synced(t, text);
    desk.bash('rm -rf repo book/*.lock', '.');
    await desk.build();
    t.is(desk.read(path), lines(text));
  });
}

test('a new block never comes between callouts and their list', async (t) => {
  for (const after of ['', marker('One'), block('js title=z.js', 'z();'), `Then this.\n\n${marker('One')}`]) {
    const desk = new Desk(t);
    const annotated = `${block('js title=m.js', 'm(); // (1)!')}1. Why.\n`;
    desk.guide = `## One\n\n${annotated}\n${after}`;
    await desk.build();
    desk.bash('echo "x();" | tee a.js n.js && git add . && git commit -q --amend --no-edit');
    desk.bash('echo "y();" > o.js && git add . && git commit -qm Two');
    await desk.sync();
    t.true(desk.guide.includes(annotated), desk.guide);
  }
});
