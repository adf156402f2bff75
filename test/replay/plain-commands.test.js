import test from 'ava';
import fc from 'fast-check';
import { parse } from 'unbash';
import { readPlainCommands } from '../../dist/lib/replay/shell/plain-commands.js';

const pieces = [
  'git ',
  'git ',
  'rm ',
  'add',
  ' ',
  ' ',
  '.',
  '-m',
  ' && git ',
  ' & git ',
  ' ; cd ',
  '"a b"',
  "'c $d'",
  '""',
  '"$e"',
  '*',
  '~',
  '#',
  '>',
  '=',
  '\\',
  '&',
  '2',
  '{a,b}',
  '\n',
];
const shapeOf = ({ pos, end, name, args, prefix, redirects }) => [
  pos,
  end,
  prefix.length,
  redirects.length,
  [name, ...args].map((word) => [word.pos, word.end, word.text, word.value]),
];

test('whatever the quick reader takes, it reads as the shell parser does', (t) => {
  const lines = fc
    .sample(fc.array(fc.constantFrom(...pieces), { maxLength: 7 }), { seed: 1, numRuns: 5000 })
    .map((parts) => `git ${parts.join('')}`);
  const taken = lines.filter(readPlainCommands);
  t.true(taken.length > 300);
  for (const line of taken) {
    const { commands, errors } = parse(line);
    t.falsy(errors?.length, line);
    t.deepEqual(
      readPlainCommands(line).map(({ node }) => shapeOf(node)),
      commands.flatMap(({ command }) => command.commands ?? [command]).map(shapeOf),
      line,
    );
  }
});
