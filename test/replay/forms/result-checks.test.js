import test from 'ava';
import { faultOf } from '../../../dist/lib/forms/result-checks.js';
import { Desk } from '../../support/desk.js';
import { fence } from '../../support/markdown.js';
import { isWordedElision } from '../../../dist/lib/code/elision.js';

/** The path, the file before, the block, the file after, and the fault. A bar ends a line. */
const CASES = {
  'no effect': ['a.js', 'a();', 'b();|a();|..', 'a();', /lacks "b\(\);"/],
  'a column of dots': ['a.rb', 'one', '.|.|.|two', '.|.|.|two', /code left out/],
  'two dots for a value': ['a.js', 'a = 1;', 'a = ..;', 'a = ..;', /code left out/],
  'a destructured name': ['a.js', 'const a = 1', 'const { b: a } = c', 'const a = 1|const { b: a } = c', /"a" is now/],
  'a Rust function': ['a.rs', 'fn a() {}', 'extern "C" fn a() {}', 'fn a() {}|extern "C" fn a() {}', /"a" is now/],
  'an inner function': ['a.js', '{|  let a = b => 1|}', 'let a = b => 2', '{|  let a = b => 1|}|let a = b => 2', /top/],
  'a comma': ['a.js', '  a: {|  }', '  b: 1', '  a: {|  }|  b: 1', /no comma/],
  'a base class': ['a.py', 'class A:|class B:', 'class A(B):', 'class A(B):|class B:', /"B" is defined below/],
};
const faultIn = (path, ...texts) => {
  const [before, block, after] = texts.map((text) => text.split('|'));
  return faultOf({ path, before, block, after });
};

for (const [name, [path, before, block, after, fault]] of Object.entries(CASES))
  test(`a wrong result is noticed: ${name}`, (t) => t.regex(faultIn(path, before, block, after), fault));

test('two scopes may declare the same name', (t) =>
  t.is(faultIn('a.js', '{|  let a|}', '{|  let a|}', '{|  let a|}|{|  let a|}'), undefined));

test('"(unchanged)" is an elision', (t) => t.true(isWordedElision('  // (unchanged)')));

for (const [name, path, fragments, ...texts] of [
  [
    'a second C variable of one struct type',
    'a.c',
    'replace',
    'struct p *a;|int x;',
    '// ...|struct p *b;',
    'struct p *a;|int x;|struct p *b;',
  ],
  [
    'a Rust function with an ABI',
    'a.rs',
    'merge',
    'fn a() {}||extern "x86-interrupt" fn b() {|    1|}',
    'extern "x86-interrupt" fn b() {|    2|}',
    'fn a() {}||extern "x86-interrupt" fn b() {|    2|}',
  ],
  [
    'a method between dots at the margin',
    'a.js',
    'merge',
    'f({|  a() {|    one();|  },|});',
    '..|  a() {|    zero();|    one();|  },|..',
    'f({|  a() {|    zero();|    one();|  },|});',
  ],
])
  test(`${name} lands in its place`, async (t) => {
    const [first, second, expected] = texts.map((text) => `${text.replaceAll('|', '\n')}\n`);
    const desk = new Desk(t);
    desk.guide = `# One\n\n${fence(`text title="${path}"`, first)}${fence(`text title="${path}"`, second)}`;
    desk.config = { fragments };
    t.deepEqual((await desk.build()).warnings, []);
    t.is(desk.files()[path], expected);
  });
