import test from 'ava';
import { faultOf } from '../../../dist/lib/forms/result-checks.js';
import { isWordedElision } from '../../../dist/lib/text/elision.js';

/** The path, the file before, the block, the file after, and the fault. A bar ends a line. */
const CASES = {
  'no effect': ['a.js', 'a();', 'b();|a();|..', 'a();', /lacks "b\(\);"/],
  'a column of dots': ['a.rb', 'one', '.|.|.|two', '.|.|.|two', /code left out/],
  'two dots for a value': ['a.js', 'a = 1;', 'a = ..;', 'a = ..;', /code left out/],
  'a destructured name': ['a.js', 'const a = 1', 'const { b: a } = c', 'const a = 1|const { b: a } = c', /"a" is now/],
  'a Rust function': ['a.rs', 'fn a() {}', 'extern "C" fn a() {}', 'fn a() {}|extern "C" fn a() {}', /"a" is now/],
  'an inner function': ['a.js', '{|  let a = b => 1|}', 'let a = b => 2', '{|  let a = b => 1|}|let a = b => 2', /top/],
  'a C variable': ['a.c', 'struct p *a;', '// ...|struct p *b;', 'struct p *b;', /another name/],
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
