import test from 'ava';
import fc from 'fast-check';
import { Problem } from '../../dist/lib/model/problem.js';
import { quoteWord } from '../../dist/lib/text/shell/quote.js';
import { follow, script } from '../support/reader.js';

const RUNS = { seed: Number(process.env.SEED ?? 2012), numRuns: Number(process.env.RUNS ?? 750) };

const NAMES =
  `cd pushd popd mkdir touch mv cp rm rmdir chmod ln echo printf cat tee export unset set source for ! V=`.split(' ');
const GIT = `init add rm mv commit tag checkout switch branch merge restore reset update-index -C`.split(' ');
const SCRAPS = [
  ...String.raw`a d d/a l . .. / ~ - -- -r -f -p -s -m -b -t +x 755 HEAD :/ $V $_ $ $( $(( $' $" ) ( { } {a,b} {1..3} {a..} , [ ] [z-a] [[:x:]] * ? ' " \ \x \U99999999 % %s %*d %999999s < > >> << <<< <& >& 2> &> | || & && ; ;; # = ! do done in EOF __proto__ é 😀`.split(
    ' ',
  ),
  ...['${', '${V:-', '`', ' ', ' ', ' ', ' ', ' ', ' ', '\n', '\t', '\0', '\ud800', "''"],
];
const line = fc
  .tuple(
    fc.constantFrom(...NAMES, ...GIT.map((name) => `git ${name}`)),
    fc.array(fc.array(fc.constantFrom(...SCRAPS), { minLength: 1, maxLength: 3 }), { maxLength: 4 }),
  )
  .map(([name, words]) => [name, ...words.map((scraps) => scraps.join(''))].join(' '));
const START = script('mkdir d; echo 1 > a; echo 2 > d/a; ln -s d l; V="a *"; git add -A; git commit -m one');

function outcomeOf(text) {
  try {
    follow(START + script(text));
    return 'result';
  } catch (error) {
    if (error instanceof Problem && error.place?.line > 0 && error.hint) return 'located error';
    throw error;
  }
}

test('any shell words give a result, or an error with a line and a hint', (t) => {
  const outcomes = new Set();
  fc.assert(
    fc.property(line, (text) => void outcomes.add(outcomeOf(text))),
    RUNS,
  );
  t.deepEqual([...outcomes].sort(), ['located error', 'result']);
});

test('a quoted word means exactly its text', (t) => {
  const text = fc.string({
    unit: fc.constantFrom(...SCRAPS.filter((scrap) => !/[\0\ud800]/.test(scrap) || scrap === '😀')),
  });
  const property = fc.property(text, fc.constantFrom(undefined, '"', "'"), (word, quote) => {
    return follow(script(`printf %s ${quoteWord(word, { quote })} > out`)).files.out === word;
  });
  t.notThrows(() => fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 5 }));
});

/** Each script with its refusal, and the guide's line where that is not the script's first. */
const EXPLOSIVE = {
  'a run of stars': [
    `touch ${'a'.repeat(200)}; echo ${'*a'.repeat(40)}b; git add '${'*a'.repeat(40)}b'`,
    /matches no file that git can take/,
  ],
  'braces that multiply': [`echo ${'{a,b}'.repeat(60)}`, /limit of 100000 words/],
  'nested substitutions': [
    `echo ${'$(echo '.repeat(3000)}${')'.repeat(3000)}`,
    /command substitution nesting depth exceeded/,
  ],
  'nested subshells': [`${'( '.repeat(3000)}true${' )'.repeat(3000)}`, /subshell nesting depth exceeded/],
  'a variable that doubles': [`V=x; for i in {1..99}; do V=$V$V; done`, /limit of 64 MiB for one file/],
  'a variable that doubles, line by line': [`a=12345678\n${'a=$a$a\n'.repeat(60)}`, /limit of 64 MiB for one file/, 31],
  'a folder that sinks': [
    'for i in {1..20000}; do mkdir b; mv d b; mv b d; done; git add -A; git commit -m deep',
    /limit of 200 folders/,
  ],
  'a file that doubles': [`for i in {1..99}; do cat a a > b; mv b a; done`, /limit of 64 MiB for one file/],
  'a folder that doubles': [`for i in {1..99}; do cp -r d e; mv e d/$i; done`, /limit of 500000 files/],
  'a glob through a loop of links': [
    `ln -s . x; ln -s . y; ln -s . z; echo ${'*/'.repeat(30)}`,
    /limit of 100000 words/,
  ],
};

for (const [name, [text, message, line = 6]] of Object.entries(EXPLOSIVE)) {
  test(`ends: ${name}`, (t) => {
    const problem = t.throws(() => follow(START + script(text)), { instanceOf: Problem, message });
    t.is(problem.place.line, line);
    t.truthy(problem.hint);
  });
}

test('ends: open brackets, which match nothing and stay as they are', (t) => {
  const words = `${'['.repeat(5000)}* ${'[[:a:]'.repeat(500)}*`;
  t.is(follow(START + script(`echo ${words} > out`)).files.out, `${words}\n`);
});
