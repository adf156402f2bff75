import test from 'ava';
import fc from 'fast-check';
import { parse } from 'unbash';
import { plainCommands } from '../../dist/lib/guide/shell/plain-commands.js';

const shapeOf = ({ pos, end, name, args }) => [
  pos,
  end,
  ...[name, ...args].map(({ text, value, pos: at }) => [text, value, at]),
];

test('a line that is read without the parser is read as the parser reads it', (t) => {
  const text = fc.string({ unit: fc.constantFrom(...'ab1 -=:./$`\\!#&;*~{},"\'<é'), maxLength: 4 });
  const word = fc.oneof(
    fc.constantFrom('add', '-m', '&& git', '--author=x'),
    text,
    text.map((own) => `"${own}"`),
    text.map((own) => `'${own}'`),
  );
  let plainCount = 0;
  fc.assert(
    fc.property(fc.array(word, { minLength: 1, maxLength: 4 }), (words) => {
      const line = `git ${words.join(' ')}`;
      const plain = plainCommands(line);
      if (!plain) return;
      const {
        commands: [{ command }, ...rest],
        errors,
      } = parse(line);
      t.deepEqual(
        [plain.map(shapeOf), rest, errors],
        [(command.commands ?? [command]).map(shapeOf), [], undefined],
        line,
      );
      plainCount++;
    }),
    { seed: 1, numRuns: 2000 },
  );
  t.true(plainCount > 200);
});
