// The everyday commands read plain command lines themselves. oclif is the judge of what those mean.
import { Parser } from '@oclif/core';
import test from 'ava';
import bundle from '../../bin/bundle.js';
import { Command, Flags } from '../../dist/lib/cli/plain-oclif.js';

const { commands } = bundle.loadPart('main');

function plainReading(name, words) {
  const kinds = Object.entries(commands[name].flags).map(([key, flag]) => [
    key,
    flag.type === 'boolean' ? Flags.boolean(flag) : flag,
  ]);
  const command = new (class extends Command {
    static flags = Object.fromEntries(kinds);
  })();
  return command.read(words) ? command.parse() : undefined;
}

for (const line of [
  'check',
  'check a.md --staged b.md --format github',
  'build --allow npm x.md --allow node --dry-run',
  'sync --prefer repo --repo ../x',
  'link --force',
])
  test(`${line} is read as oclif reads it`, async (t) => {
    const [name, ...words] = line.split(' ');
    const { argv, flags } = await Parser.parse(words, commands[name]);
    t.deepEqual(plainReading(name, words), { argv, flags: { ...flags } });
  });

for (const line of [
  'check -h',
  'check --help',
  'check --repo',
  'check --repo --json',
  'check --repo=x',
  'check --repo a --repo b',
  'check --format xml',
  'sync --add --fold',
  'sync --undo --fold',
  'link -- a.md',
  'build --constructor',
])
  test(`${line} is left to oclif`, (t) => {
    const [name, ...words] = line.split(' ');
    t.is(plainReading(name, words), undefined);
  });
