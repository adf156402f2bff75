import test from 'ava';
import { applyForm } from '../../../dist/lib/forms/index.js';
import { PlacementError } from '../../../dist/lib/forms/placing/placing.js';
import { Blob } from '../../../dist/lib/model/blob.js';
import { applied, lines, read } from '../../support/reading.js';

function merged(path, old, body, info = '') {
  const [block] = read(`~~~text ${info} file=${path}\n${body}~~~\n`).elements;
  return applyForm({ ...block, merges: true }, Blob.of(old));
}

// prettier-ignore
const FILES = {
  'a.js': "import { a, b } from './x.js';||// Adds.|export function add(x) {|  return `|function sub() {|`;|}||class Cart extends Base {|  get size() {|    return 0;|  }||  clear() {|    this.items = [];|  }|}||app.use(json());||app.get('/a', (req, res) => {|  res.send(1);|});||export default app;",
  'b.js': 'const slice = make();||export const { a } = slice.actions;',
  'a.ts': 'export interface Tea {|  name: string;|}||function f(a: string): void;|function f(a: number): void;|function f(a: unknown): void {|  log(a);|}||export const price = async (tea: Tea): Promise<number> => {|  return 1;|};',
  'a.py': '"""Shop."""|import os|from x import a, b||RATE = 1|||@app.route("/")|def index(debug=False):|    setup(debug)||    return page|||class Cart(Base):|    @property|    def size(self):|        return 0||    def add(self, item):|        self.items.append(item)|||if __name__ == "__main__":|    index()',
  'a.rs': "#![no_std]||use core::fmt::{self, Write};||#[derive(Debug)]|pub struct Pen<'a> {|    ink: &'a u8,|}||impl Pen<'_> {|    pub fn new() -> Self {|        todo!()|    }|}||impl Write for Pen<'_> {|    fn write(&mut self) {|        one();|    }|}||#[cfg(test)]|fn run() {|    one();|}",
  'a.c': '#include <stdio.h>||#define MAX 1||typedef struct {|    int x;|} Row;||void run(void);||static int|count(void)|{|    goto out;|out:|    return 0;|}||void run(void) {|    count();|}',
  'a.h': '#ifndef A_H|#define A_H||void run(void);||#endif',
  'a.go': 'package main||import (|\t"fmt"|)||func (a *A) Name() string {|\treturn "a"|}||func (b B) Name() string {|\treturn "b"|}',
  'a.rb': 'class Items < Base|  before_action :load||  def index|    all|  end||  private||  def load|    find|  end|end',
  'A.java': 'package shop;||import java.util.List;||public class A {|    private int n = 0;||    @Override|    public void add(int a) {|        n += a;|    }|}',
  'a.css': 'h1 {|  color: red;|}||a:hover,|a:focus {|  top: 0;|}||@media print {|  h1 {|    color: black;|  }|}',
  'a.toml': '[package]|name = "a"||[dependencies]|one = "1"||[[bin]]|name = "a"|path = "a.rs"',
  'a.yml': 'services:|  web:|    image: shop|    ports:|      - 80',
  '.gitignore': 'dist/',
  'a.html': '<html>|  <p>One</p>|  <p>Two</p>|</html>',
};

// Each row: the case, the file, the fragment, and the text that it replaces with what.
// prettier-ignore
const MERGED = [
  ['a function keeps its comment', 'a.js', 'export function add(x, y) {|  return y;|}', /add\(x\)[^]*`;/, 'add(x, y) {|  return y;'],
  ['a new function, whose name is in a string', 'a.js', 'function sub() {|  return 1;|}', 'export default', 'function sub() {|  return 1;|}||export default'],
  ['a new import', 'a.js', "import c from 'c';", "x.js';", "x.js';|import c from 'c';"],
  ['an import with one more name', 'a.js', "import { b, c } from './x.js';", 'a, b', 'a, b, c'],
  ['an import that has moved', 'a.js', "import { a, b } from './y.js';", 'x.js', 'y.js'],
  ['a method in its class', 'a.js', 'class Cart {|  clear() {|    this.items = null;|  }|}', '[]', 'null'],
  ['a method alone', 'a.js', 'clear() {|  this.items = null;|}', '[]', 'null'],
  ['a setter beside a getter', 'a.js', 'class Cart extends Base {|  set size(n) {|    fail();|  }|}', '[];|  }', '[];|  }||  set size(n) {|    fail();|  }'],
  ['a route', 'a.js', "app.get('/a', (req, res) => {|  res.send(2);|});", 'send(1)', 'send(2)'],
  ['a new route', 'a.js', "app.get('/b', (req, res) => {|  res.send(2);|});", 'export default', "app.get('/b', (req, res) => {|  res.send(2);|});||export default"],
  ['a call beside the old one', 'a.js', 'app.use(cors());|app.use(json());', 'app.use', 'app.use(cors());|app.use'],
  ['an arrow function', 'a.ts', 'export const price = (tea: Tea) => 2;', /async[^]*/, '(tea: Tea) => 2;|'],
  ['an interface', 'a.ts', 'export interface Tea {|  id: number;|}', 'name: string', 'id: number'],
  ['one overload by its signature', 'a.ts', 'function f(a: unknown): void {|  warn(a);|}', 'log(a)', 'warn(a)'],
  ['a decorator', 'a.py', '@app.route(|    "/home",|)|def index():|    return 1', /@app[^]*page/, '@app.route(|    "/home",|)|def index():|    return 1'],
  ['a new function and its import', 'a.py', 'import re|||def find():|    return re', /(a, b)([^]*)if __/, '$1|import re$2def find():|    return re|||if __'],
  ['a constant', 'a.py', 'RATE = 2', 'RATE = 1', 'RATE = 2'],
  ['an imported name', 'a.py', 'from x import b, c', 'a, b', 'a, b, c'],
  ['a new method alone', 'a.py', 'def clear(self):|    self.items = []', 'append(item)', 'append(item)||    def clear(self):|        self.items = []'],
  ['a setter', 'a.py', 'class Cart(Base):|    # ...||    @size.setter|    def size(self, n):|        fail()', 'append(item)', 'append(item)||    @size.setter|    def size(self, n):|        fail()'],
  ['an elision in a function', 'a.py', 'def index():|    # ...||    log.info("x")||    return page', '    return page', '    log.info("x")||    return page'],
  ['a struct keeps its attribute', 'a.rs', "pub struct Pen<'a> {|    ink: &'a u16,|}", 'u8', 'u16'],
  ['a new method in its impl', 'a.rs', "impl Pen<'_> {|    fn dry(&self) {|        two();|    }|}", 'todo!()|    }', 'todo!()|    }||    fn dry(&self) {|        two();|    }'],
  ['a method alone', 'a.rs', 'fn write(&mut self) {|    two();|}', 'one()', 'two()'],
  ['a function for another configuration', 'a.rs', '#[cfg(not(test))]|fn run() {|    two();|}', /$/, '|#[cfg(not(test))]|fn run() {|    two();|}|'],
  ['a crate attribute', 'a.rs', '#![no_main]', '#![no_std]', '#![no_std]|#![no_main]'],
  ['a use', 'a.rs', 'use core::ptr;', 'Write};', 'Write};|use core::ptr;'],
  ['a function, not its prototype', 'a.c', 'void run(void) {|    stop();|}', '    count();', '    stop();'],
  ['a function with a label', 'a.c', 'static int count(void) {|    return 1;|}', /static[^]*0;/, 'static int count(void) {|    return 1;'],
  ['a macro and a type', 'a.c', '#define MAX 2||typedef struct {|    long x;|} Row;', /1([^]*)int x/, '2$1long x'],
  ['a helper above its user', 'a.c', 'void stop(void) {|}||void run(void) {|    stop();|}', /void run\(void\) \{[^]*/, 'void stop(void) {|}||void run(void) {|    stop();|}|'],
  ['functions that return a struct or have attributes', 'a.c', 'struct row *first(void) {|}||struct row *last(void) {|}||__attribute__((naked)) void run(void) {|}', /void run\(void\) \{[^]*/, 'struct row *first(void) {|}||struct row *last(void) {|}||__attribute__((naked)) void run(void) {|}|'],
  ['names taken from an object', 'b.js', 'export const { a, b } = slice.actions;', '{ a }', '{ a, b }'],
  ['a prototype inside the guard', 'a.h', 'void stop(void);', 'run(void);', 'run(void);||void stop(void);'],
  ['a method by its receiver', 'a.go', 'func (b *B) Name() string {|\treturn "c"|}', /b B([^]*)"b"/, 'b *B$1"c"'],
  ['an import into the group', 'a.go', 'package main||import "os"', '"fmt"', '"fmt"|\t"os"'],
  ['a public method', 'a.rb', 'def show|  one|end', '  private', '  def show|    one|  end||  private'],
  ['a private method', 'a.rb', 'class Items < Base|  private||  def save|    keep|  end|end', 'find|  end', 'find|  end||  def save|    keep|  end'],
  ['a method keeps its annotation', 'A.java', 'public void add(int a) {|    n -= a;|}', '+=', '-='],
  ['a field', 'A.java', 'public class A {|    private int n = 1;|}', '= 0', '= 1'],
  ['a rule', 'a.css', 'h1 {|  color: blue;|}', 'red', 'blue'],
  ['a rule with two selectors', 'a.css', 'a:hover,|a:focus {|  top: 1px;|}', 'top: 0', 'top: 1px'],
  ['a rule in a query', 'a.css', '@media print {|  p {|    top: 0;|  }|}', 'black;|  }', 'black;|  }||  p {|    top: 0;|  }'],
  ['a key', 'a.toml', '[dependencies]|two = "2"', '"1"', '"1"|two = "2"'],
  ['a second table of an array', 'a.toml', '[[bin]]|name = "b"', /$/, '|[[bin]]|name = "b"|'],
  ['a nested key', 'a.yml', 'services:|  web:|    image: tea', 'shop', 'tea'],
  ['a line', '.gitignore', '*.log', /$/, '*.log|'],
];

for (const [name, path, fragment, from, to] of MERGED) {
  test(`merging into ${path}: ${name}`, (t) => {
    const unfold = (text) => (typeof text === 'string' ? text.replaceAll('|', '\n') : text);
    const { text, warning } = merged(path, lines(FILES[path]), lines(fragment));
    t.is(text, lines(FILES[path]).replace(unfold(from), unfold(to)));
    t.is(warning, undefined);
    t.is(merged(path, text, lines(fragment)).text, text, 'a second time changes nothing');
  });
}

// prettier-ignore
const REFUSED = [
  ['a call like an old one', 'a.js', 'app.use(cors());', /may replace line 20/],
  ['the inside of a function', 'a.js', '  const x = 1;|  return x;', /belongs inside/],
  ['half of a function', 'a.js', 'export function add(x) {|  check(x);', /brackets/],
  ['a body cut to dots', 'a.js', 'export function add(x) { ... }', /may leave out/],
  ['one name of an import from elsewhere', 'a.js', "import { a } from './y.js';", /imports a name/],
  ['an unknown overload', 'a.ts', 'function f(a: boolean): void;', /lines 5, 6, 7/],
  ['an overload or a new signature', 'A.java', 'public void add(long a) {|    n = 1;|}', /may be new/],
  ['a method of one of two impls', 'a.rs', 'fn dry(&self) {|    two();|}', /may belong/],
  ['two files in one block', 'a.rs', 'fn one() {}||// in src/b.rs||fn two() {}', /another file/],
  ['a statement', 'a.c', 'printf("x");', /on its own/],
  ['other properties', 'a.css', 'h1 {|  margin: 0;|}', /or add to it/],
  ['markup', 'a.html', '<p>Three</p>', /not merged/],
];

for (const [name, path, fragment, message] of REFUSED) {
  test(`merging into ${path} refuses ${name}`, (t) => {
    t.throws(() => merged(path, lines(FILES[path]), lines(fragment)), { instanceOf: PlacementError, message });
    t.is(merged(path, lines(FILES[path]), lines(fragment), 'whole').text, lines(fragment));
  });
}

test('a file that is listed again in full stands as it is written', (t) => {
  for (const [path, text] of Object.entries(FILES)) {
    const relisted = lines(text.replaceAll('||', '|||'));
    t.is(merged(path, lines(text), relisted).text, relisted, path);
  }
});

test('paragraphs that each import what they call add up inside a function', (t) => {
  const paragraph = (name) => `    from . import ${name}|    site.mount_section(${name}.pages)||`;
  const text = ['cart', 'card'].reduce(
    (old, name) =>
      merged('a.py', old, lines(`def make():|    site = ...|    # ...||${paragraph(name)}    return site`)).text,
    lines('def make(debug):|    site = Site(debug)|    site.load()||    return site'),
  );
  t.is(
    text,
    lines(
      `def make(debug):|    site = Site(debug)|    site.load()||${paragraph('cart')}${paragraph('card')}    return site`,
    ),
  );
});

test('a merged file keeps its line ends', (t) => {
  t.is(merged('a.py', 'a = 1\r\nb = 2\r\n', 'b = 3\n').text, 'a = 1\r\nb = 3\r\n');
});

// Each row: the file, the text that a listing of it changes, and the line that the warning names.
// prettier-ignore
const RELISTED = [
  ['a.js', /^.*\n/, '', 'import { a, b }'],
  ['a.py', / {4}def add.*\n.*\n/, '', 'def add'],
  ['a.py', /def add.*\n.*/, 'def clear(self):\n        reset()', 'def add'],
  ['a.toml', /\[dep.*\n.*\n/, '', '[dependencies]'],
  ['a.html', /.*Two.*\n/, '', '<p>Two'],
  ['a.py', 'def add', 'def put'],
  ['a.py', 'RATE', 'TAX'],
  ['a.js', '// Adds.\n', ''],
  ['a.js', 'json()', 'text()'],
];

for (const [path, from, to, named] of RELISTED) {
  test(`without merging, a listing of ${path} with ${JSON.stringify(to)} for ${from} is ${named ? '' : 'not '}warned of`, (t) => {
    const { warning } = applied(path, lines(FILES[path]), lines(FILES[path]).replace(from, to));
    if (named) t.true(warning.message.includes(`it drops "${named}`), warning.message);
    else t.is(warning, undefined);
  });
}
