import test from 'ava';
import { needsWhole } from '../../../dist/lib/forms/listing.js';
import { PlacementError } from '../../../dist/lib/forms/placing/placing.js';
import { applied, lines } from '../../support/reading.js';

const FILES = {
  'a.js':
    "import { load } from './load.js';||// Adds them up.|function total(items) {|  let sum = 0;|  for (const item of items) {|    sum += item.price;|  }|  console.log('summed');|  return sum;|}||app.get('/total', (request, response) => {|  response.send(total(load()));|});",
  'a.py':
    'import os|||class Cart:|    def add(self, item):|        if item:|            self.items.append(item)|            self.save()|        return self||    @property|    def size(self):|        return len(self.items)|||def main():|    cart = Cart()|    print(cart.size)',
  'a.html':
    '<html>|  <head>|    <title>Shop</title>|  </head>|  <body>|    <div>|      <label>Name</label>|    </div>||    <div>|      <button>Buy</button>|    </div>|  </body>|</html>',
  'a.json': '{|  "name": "shop",|  "scripts": {|    "test": "ava"|  },|  "license": "MIT"|}',
  'a.css': 'h1 {|  color: red;|  margin: 0;|}||.nav a {|  color: red;|}',
  'a.yml': 'services:|  web:|    image: shop|    port: 80|  db:|    image: postgres|    port: 5432',
  'a.rb': 'class Item|  validates :name||  def price|    cents / 100|  end|end',
  'a.toml': '[package]|name = "shop"||[[bin]]|name = "till"|path = "till.rs"||[dependencies]|log = "1"',
  'a.rs':
    'use std::fmt;||#[derive(Debug)]|struct Cart {|    size: u8,|}||/// A price.|struct Price(u8);||impl Cart {|    fn clear(&mut self) {|        self.size = 0;|    }|}',
  'a.jsx':
    "import {|  useEffect,|} from 'react';||const links = [|  {|    id: 1,|    to: '/',|  },|];||function Shop() {|  useEffect(() => {|    open();|  });|  return null;|}",
  'b.py':
    "import flask||app = flask.Flask('shop')||@app.route('/')|def home():|    from . import tea|    page = tea.page()|    tea.count(page)|    return done()",
  'a.java': 'package shop;||import a.Item;||class Shop {|}',
  'b.js': 'const size =|  measure(cart);|start();',
  'c.js': "/**| * Starts.| */|function start() {|  run();|}||@Page({|  path: 'a',|})|class A {}",
  'a.xml':
    '<all>|  <dependency>|    <group>g</group>|    <id>a</id>|  </dependency>|  <book>|    <id>A</id>|  </book>|</all>',
  'a.go': 'func main() {|\tif ready() {|\t\tstart()|\t}|\tstop()|}',
};

// Each row: the case, the file, the excerpt, and the text that it replaces with what.
// prettier-ignore
const PLACED = [
  ['a changed signature', 'a.js', '// ...|function total(items, tax) {|  // ...|}', 'total(items)', 'total(items, tax)'],
  ['a changed value at the edge', 'a.js', 'function total(items) {|  let sum = 10;|  // ...|}', 'sum = 0', 'sum = 10'],
  ['a changed import', 'a.js', "import { load, save } from './load.js';|// ...", '{ load }', '{ load, save }'],
  ['an edited loop head', 'a.js', '// ...|  for (const item of items.flat()) {|    sum += item.price;|  }|// ...', 'of items', 'of items.flat()'],
  ['a new function at the end', 'a.js', '// ...||function none() {|  return sum;|}', /$/, '|function none() {|  return sum;|}|'],
  ['a new route like an old one', 'a.js', "// ...||app.get('/totals', (request, response) => {|  response.json([]);|});", /$/, "|app.get('/totals', (request, response) => {|  response.json([]);|});|"],
  ['a new function above a commented one', 'a.js', '// ...|function none() {|  return 0;|}||function total(items) {|  // ...|}', '// Adds', 'function none() {|  return 0;|}||// Adds'],
  ['a wrapped statement', 'a.js', "  // ...|  }|  if (loud) {|    console.log('summed');|  }|  return sum;", "  console.log('summed');", "  if (loud) {|    console.log('summed');|  }"],
  ['an excerpt moved to the margin', 'a.js', "// ...|console.log('summed');|sum *= 2;|return sum;", '  return sum', '  sum *= 2;|  return sum'],
  ['words for an elision', 'a.js', "// existing imports|function total(items) {|  check(items);|  let sum = 0;|  // omit the loop|}", '  let sum', '  check(items);|  let sum'],
  ['a line that leaves its block', 'a.py', '        # ...|            self.items.append(item)|        self.save()|        return self', '            self.save', '        self.save'],
  ['a new method at the end of its class', 'a.py', 'class Cart:|    # ...||    def clear(self):|        self.items = []', '|||def main', '||    def clear(self):|        self.items = []|||def main'],
  ['a changed method head', 'a.py', 'class Cart:|    # ...|    def add(self, item, count=1):|        # ...', 'item):', 'item, count=1):'],
  ['a line that builds on an earlier one', 'a.py', 'def main():|    cart = Cart()|    cart = cart.add(1)|    # ...', '    print', '    cart = cart.add(1)|    print'],
  ['a new element', 'a.html', '<html>|  <!-- ... -->|  <body>|    <h1>Hello</h1>|    <!-- ... -->|  </body>|</html>', '<body>', '<body>|    <h1>Hello</h1>'],
  ['a new key', 'a.json', '{|  ...|  "scripts": {|    "test": "ava",|    "lint": "eslint"|  },|  ...|}', '"ava"', '"ava",|    "lint": "eslint"'],
  ['a changed property of one rule', 'a.css', '/* ... */|.nav a {|  color: blue;|}', 'a {|  color: red', 'a {|  color: blue'],
  ['a new rule like an old one', 'a.css', '/* ... */||.nav b {|  color: blue;|}', /$/, '|.nav b {|  color: blue;|}|'],
  ['a key that two mappings have', 'a.yml', 'services:|  # ...|  db:|    # ...|    port: 6543', '5432', '6543'],
  ['indented dots', 'a.yml', 'services:|  web:|    ...|    port: 8080|  ...', 'port: 80', 'port: 8080'],
  ['a new method before `end`', 'a.rb', 'class Item|  # ...||  def free?|    cents.zero?|  end|end', '  end|end', '  end||  def free?|    cents.zero?|  end|end'],
  ['a second table of a list', 'a.toml', '# ...||[[bin]]|name = "scan"|path = "scan.rs"', /$/, '|[[bin]]|name = "scan"|path = "scan.rs"|'],
  ['a change to a table of a list', 'a.toml', '# ...|[[bin]]|name = "till"|path = "main.rs"', 'till.rs', 'main.rs'],
  ['a new section with a known key', 'a.toml', '# ...||# Shared.|[lib]|name = "core"', /$/, '|# Shared.|[lib]|name = "core"|'],
  ['a key at the end of its section', 'a.toml', '[package]|# ...|edition = "2021"', '"shop"', '"shop"|edition = "2021"'],
  ['a second object of a list', 'a.jsx', "const links = [|  // ...|  {|    id: 2,|    to: '/tea',|  },|];", '];', "  {|    id: 2,|    to: '/tea',|  },|];"],
  ['a new type with a known attribute', 'a.rs', '// ...||#[derive(Debug)]|enum Size {|    Big,|}', /$/, '|#[derive(Debug)]|enum Size {|    Big,|}|'],
  ['a new method with a known decorator', 'a.py', 'class Cart:|    # ...||    @property|    def empty(self):|        return not self.items', '|||def main', '||    @property|    def empty(self):|        return not self.items|||def main'],
  ['a second addition like the first', 'b.py', 'def home():|    # ...|    from . import cake|    show(cake)|    return done()', '    return', '    from . import cake|    show(cake)|    return'],
  ['a value that is left out', 'b.py', 'app = ...|app.debug = True|# ...', "'shop')", "'shop')|app.debug = True"],
  ['arguments that are left out', 'b.py', 'app = flask.Flask(...)|app.debug = True|# ...', "'shop')", "'shop')|app.debug = True"],
  ['an import before an elision', 'a.py', 'import sys|# ...', 'import os', 'import sys|import os'],
  ['an import after an elision', 'a.js', "// ...|import fs from 'node:fs';", "load.js';", "load.js';|import fs from 'node:fs';"],
  ['an import above a shared line', 'a.rs', 'use std::io;||struct Price(u8);|// ...', 'fmt;', 'fmt;|use std::io;'],
  ['an import below the package', 'a.java', 'import b.Cart;|// ...', 'import a', 'import b.Cart;|import a'],
  ['a pattern that declares other names', 'a.js', 'function total(items) {|  let [low, high] = range(items);|  // ...|}', '  let sum', '  let [low, high] = range(items);|  let sum'],
  ['imports on both sides of an elision', 'a.jsx', "import a from 'a';|// existing imports|import b from 'b';", /^([^]*?'react';)/, "import a from 'a';|$1|import b from 'b';"],
  ['a new function with its own documentation', 'c.js', '// ...||/**| * Stops.| */|function stop() {|  halt();|}', /$/, '|/**| * Stops.| */|function stop() {|  halt();|}|'],
  ['edited documentation', 'c.js', '// ...|/**| * Begins.| */|function start() {|  // ...|}', 'Starts', 'Begins'],
  ['an import between elisions', 'a.rs', '// ...|use std::io;|// ...', 'fmt;', 'fmt;|use std::io;'],
  ['a second wrapped import', 'a.jsx', "// ...|import {|  Link,|} from 'router';", "'react';", "'react';|import {|  Link,|} from 'router';"],
  ['a function below the imports', 'a.js', '// existing imports||function none() {|  return 0;|}||// existing code', '// Adds', 'function none() {|  return 0;|}||// Adds'],
  ...['..', '// ..', '[...] rest', '[…] // the loop, as before', '// […] sum, then `log`', '/* [...] the rest */'].map((dots) =>
    [`lines beside ${dots}`, 'a.js', `function total(items) {|  check();|  let sum = 0;|  ${dots}|}`, '  let sum', '  check();|  let sum']),
  ['bracketed dots in Python', 'a.py', 'def main():|    [...]|    print(cart.size)|    cart.save()', /$/, '    cart.save()|'],
  ['spaces for tabs', 'a.go', '// ...|    if ready() {|        warm()|        start()|// ...', '\t\tstart', '\t\twarm()|\t\tstart'],
];

for (const [name, path, excerpt, from, to] of PLACED) {
  test(`places ${name}`, (t) => {
    const { text, warning } = applied(path, lines(FILES[path]), lines(excerpt));
    t.is(text, `${FILES[path]}|`.replace(from, to).replaceAll('|', '\n'));
    t.is(warning, undefined);
  });
}

// prettier-ignore
const REFUSED = [
  ['a changed statement at the edge', 'a.js', "  // ...|  console.log('done');|  return sum;", /may stand for line 9/],
  ['a changed return', 'a.js', 'function total(items) {|  // ...|  return Math.round(sum);|}', /may stand for line 10/],
  ['a renamed function', 'a.js', '// ...|function cost(items) {|  let sum = 0;|  for (const item of items) {|    sum += item.price;|  }|  return sum;|}', /may stand for line 4|more than one/],
  ['a renamed function with no body', 'a.js', "import { load } from './load.js';||function cost(items) {|  // ...|}", /nothing can be left out/],
  ['a block that wraps the line at its edge', 'a.js', "  // ...|  if (loud) {|    console.log('summed');|  }|  return sum;", /may stand for line 9/],
  ['new lines between two elisions', 'a.js', 'function total(items) {|  // ...|  check();|  // ...|}', /between two elisions/],
  ['an elision inside a line', 'a.js', '// ...|function total(items, tax) { ... }', /part of a line/],
  ['an import of a known name from another module', 'a.js', "import { load } from './disk.js';|// ...", /may stand for line 1/],
  ['a wrapped version of an import', 'a.js', "// ...|import {|  load,|  save,|} from './load.js';", /may stand for line 1/],
  ['a value in place of a wrapped one', 'b.js', 'const size = 1;|// ...', /would leave line 2 behind/],
  ['an import after all of a file that has none', 'b.js', "// ...|import fs from 'node:fs';", /end of the file/],
  ['a second wrapped decorator', 'c.js', "// ...|@Page({|  path: 'b',|})|class B {}", /may stand for line 8/],
  ['a second dependency of a group', 'a.xml', '  <!-- ... -->|  <dependency>|    <group>g</group>|    <id>b</id>|  </dependency>|</all>', /may stand for line 2/],
  ['a second element with the same tag', 'a.xml', '<all>|  <!-- ... -->|  <book>|    <id>B</id>|  </book>|</all>', /may stand for line 6/],
  ['a table that shares a line with another', 'a.toml', '# ...|[[bin]]|name = "scan"|path = "till.rs"', /may stand for line 4/],
  ['a second callback with the same head', 'a.jsx', 'function Shop() {|  // ...|  useEffect(() => {|    track(visit);|  });|  return null;|}', /may stand for line 13/],
  ['a second impl block', 'a.rs', '// ...|impl Cart {|    fn len(&self) -> u8 {|        1|    }|}', /may stand for line 11/],
  ['a type under the documentation of another', 'a.rs', '// ...|/// A price.|enum Cost {}', /would take line 8/],
  ['a new function for a known route', 'b.py', "# ...|@app.route('/')|def index():|    return 1", /may stand for line 5/],
  ['an assignment that would take lines with it', 'b.py', 'def home():|    # ...|    page = cake()|    show(page)|    return done()', /may be new/],
  ['a wrapped value that is left out', 'a.jsx', 'const links = ...;|start();|// ...', /part of a line/],
  ['an unclosed block', 'a.js', '  let sum = 0;|  while (busy()) {|  // ...', /brackets|left out|cut line/],
  ['lines in another order', 'a.json', '{|  "license": "MIT",|  "name": "shop",|  ...', /may stand for|more than one/],
  ['a method of no class', 'a.py', '# ...|    def clear(self):|        self.items = []', /fits nowhere/],
    ['a new element with known tags', 'a.html', '    <!-- ... -->|    <div>|      <label>Price</label>|    </div>||    <div>|      <button>Buy</button>|    </div>', /may be new/],
  ['a changed title', 'a.html', '  <head>|    <title>Our little store</title>|    <!-- ... -->', /may stand for line 3/],
  ['a key with no comma before it', 'a.json', '{|  ...|  "private": true|}', /not be JSON/],
  ['a key of either mapping', 'a.yml', '# ...|    port: 1', /more than one place: at lines 4, 7/],
];

for (const [name, path, excerpt, message] of REFUSED) {
  test(`refuses ${name}`, (t) => {
    const error = t.throws(() => applied(path, lines(FILES[path]), lines(excerpt)), {
      instanceOf: PlacementError,
      message,
    });
    t.regex(error.detail, /^ +\d+ /m);
  });
}

test('lines dropped with no elision get a warning', (t) => {
  const { warning } = applied('a.js', lines(FILES['a.js']), lines('// ...|function total(items) {|  return sum;|}'));
  t.regex(warning.message, /removes 5 lines from a\.js, starting with: let sum/);
});

test('a line that the file has on the other side of a shared line is not added again', (t) => {
  const old = lines('import a|import b|import c');
  t.throws(() => applied('a.py', old, lines('import c|import a|import b|start()|# ...')), { message: /may stand for/ });
});

test('a blank line does not choose between two places', (t) => {
  const old = lines('a {|  top: 0;|}||b {|  top: 0;|  left: 0;|}||c {|}');
  t.throws(() => applied('a.css', old, lines('  /* ... */|  top: 0;|}||c {|}')), { message: /more than one place/ });
});

test('words that stand for no lines are a comment', (t) => {
  const listing = lines('start();|// other routes|stop();');
  t.is(applied('a.js', lines('start();|stop();'), listing).text, listing);
});

test('dots that the file has are its own text', (t) => {
  const listing = lines('def a():|    ...|def b():|    ...');
  t.deepEqual(applied('a.py', lines('def a():|    ...'), listing), { text: listing });
});

test('a look-alike elsewhere does not take an edit', (t) => {
  const old = lines(
    '<div id="a">|  <p>x</p>|  <p>y</p>|</div>|<div id="b">|  <p>z</p>|  <div>|    <p>x</p>|  </div>|</div>',
  );
  const excerpt = lines('  <!-- ... -->|  <div>|    <p>x</p>|  </div>|  <p>y</p>|</div>');
  t.throws(() => applied('a.html', old, excerpt), { message: /may stand for line 3/ });
});

// prettier-ignore
const OWN_DOTS = [
  ['a pattern in Rust', 'a.rs', 'let Cart {|    size,|    owner,|} = cart;', 'let Cart {|    size,|    ..|} = cart;'],
  ['a comment in reStructuredText', 'a.rst', 'Tea|Cake', 'Tea|..|  Cake is off.'],
  ['a quotation in prose', 'a.md', 'Tea|Cake', 'Tea|[...] and so on'],
  ['a line of a string', 'a.js', 'const up = `|home|`;', 'const up = `|..|`;'],
  ['a comment that hides nothing', 'a.js', 'a(1);|b();|c();|d();|e();', 'let x;|// [...] more to come|a(1);|b();|c();|d();'],
];

for (const [name, path, old, listing] of OWN_DOTS) {
  test(`dots stay as ${name}, and a new listing of them is marked whole`, (t) => {
    t.is(applied(path, lines(old), lines(listing)).text, lines(listing));
    t.true(needsWhole(listing.split('|'), undefined));
  });
}

test('dots that are written as code in place of lines get a warning', (t) => {
  const { warning } = applied('a.py', lines(FILES['a.py']), lines('# ...|def main():|    ...|    print(cart.size)'));
  t.regex(warning.message, /removes 1 line/);
});

test('the shown ranges are those of the new text', (t) => {
  const { shown } = applied('a.css', lines(FILES['a.css']), lines('h1 {|  top: 0;|  /* ... */|}'));
  t.is(shown.join(' '), '0,2 4,5');
});

// prettier-ignore
const FRAGMENTS = [
  ['is much shorter', 'a.js', 'run();'],
  ['has imports only', 'a.py', 'import os|import sys'],
  ['starts indented', 'a.rb', '  def price|    cents / 10|  end'],
  ['starts at an inner line', 'a.css', '.nav a {|  color: blue;|  top: 0;|  left: 0;|}'],
  ['leaves out part of a line', 'a.css', 'h1 { ... }||.nav a {|  color: red;|  top: 0;|  left: 0;|}'],
  ['leaves out a value', 'b.py', `${FILES['b.py'].replace("flask.Flask('shop')", '...')}||app.run(debug=True, port=8000)`],
  ['has dots that may be code', 'a.py', FILES['a.py'].replace('return len(self.items)', '...')],
];

for (const [name, path, listing] of FRAGMENTS) {
  test(`a listing that ${name} gets a warning, unless it is marked whole`, (t) => {
    t.regex(applied(path, lines(FILES[path]), lines(listing)).warning.message, /may be a fragment/);
    t.deepEqual(applied(path, lines(FILES[path]), lines(listing), 'text whole'), { text: lines(listing) });
  });
}

test('code shown apart from its imports gets a warning', (t) => {
  t.regex(applied('a.py', 'import os\n', lines('def a():|    os.sync()')).warning.message, /may be a fragment/);
});

test('an elision that was written into a new file does not hide later fragments', (t) => {
  const first = applied('a.rb', undefined, lines('draw do|  # ...|  get :one|end'));
  t.regex(first.warning.message, /does not exist yet/);
  t.regex(applied('a.rb', first.text, lines('draw do|  # ...|  post :other|end')).warning.message, /may be a fragment/);
});

test('highlight comments stay out of excerpts, appends and quotations', (t) => {
  const body = lines('two();|// highlight-next-line|three(); // [!code focus]');
  t.is(applied('a.js', lines('one();|two();'), body, 'js excerpt').text, lines('one();|two();|three();'));
  t.is(applied('a.js', lines('one();'), body, 'js append').text, lines('one();|two();|three();'));
  t.deepEqual(applied('a.js', lines('one();|two();|three();'), body, 'js show').shown, [[1, 3]]);
});

test('a line is known without the comment that ends it, beside a shared line', (t) => {
  const old = 'fn main() {|    hello();|    init(); // new|    done();|}|fn other() {}';
  const excerpt = lines('fn main() {|    hello();|    init();|    // ...|}');
  t.is(applied('a.rs', lines(old), excerpt).text, lines(old.replace(' // new', '')));
  t.is(applied('a.py', lines('a()|b()  # new|c()'), lines('# ...|b()|c()')).text, lines('a()|b()|c()'));
  t.throws(() => applied('a.rs', lines(old.replace('done();', 'init(); // again')), excerpt), {
    instanceOf: PlacementError,
  });
});
