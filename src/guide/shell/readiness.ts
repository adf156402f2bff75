import { forEachChild, parse, type SyntaxNode } from 'unbash';
import type { Frame } from '../../model/format.js';
import { attributeOf, type CommandBlock, placeIn, type Readiness } from '../../model/guide.js';
import { Problem } from '../../model/problem.js';
import { didYouMean } from '../../text/suggestion.js';

export const READY_KEYS = ['ready-port', 'ready-text', 'ready-timeout'];

/** A guide can only have a port of this machine probed. */
const HOSTS = new Map([
  ['', ['127.0.0.1']],
  ['127.0.0.1', ['127.0.0.1']],
  ['[::1]', ['::1']],
  ['localhost', ['127.0.0.1', '::1']],
]);

function readinessOf({ attributes, file, opening }: Frame): Readiness | undefined {
  const fault = (message: string, hint: string): Problem =>
    new Problem(message, { place: placeIn(file, opening), hint });
  const slip = attributes.find(
    ({ key, value }) => /^ready(?![a-z\d])/.test(key) && value !== '' && !READY_KEYS.includes(key),
  );
  if (slip)
    throw fault(
      `"${slip.key}" is not an attribute`,
      `${didYouMean(slip.key, READY_KEYS)}Write ready-port=3000 or ready-text="Listening".`,
    );
  const [address, text, limit] = READY_KEYS.map((key) => attributeOf(attributes, key)?.value);
  if (address === undefined && text === undefined) {
    if (limit === undefined) return undefined;
    throw fault('ready-timeout has nothing to wait for', 'Add ready-port=3000 or ready-text="Listening".');
  }
  const [, host = '', digits] = /^(?:(.*):)?(\d+)$/.exec(address ?? '') ?? [];
  const [hosts, number, seconds] = [HOSTS.get(host), Number(digits), limit === undefined ? undefined : Number(limit)];
  if (address !== undefined && !(hosts && number >= 1 && number <= 65_535))
    throw fault(`ready-port cannot be "${address}"`, 'Give a port of this machine, such as 3000 or localhost:3000.');
  if (text?.trim() === '')
    throw fault('ready-text is empty', 'Give words that the program prints, as in ready-text="Listening".');
  if (seconds !== undefined && !(seconds >= 0.1 && seconds <= 86_400))
    throw fault(`ready-timeout cannot be "${limit}"`, 'Give seconds, from 0.1 to 86400.');
  return { port: hosts && address !== undefined ? { number, hosts } : undefined, text, seconds };
}

function ampersandsIn(node: SyntaxNode): number {
  let count = node.type === 'Statement' && node.background ? 1 : 0;
  forEachChild(node, (child) => void (count += ampersandsIn(child)));
  return count;
}

/** Gives a block's `ready-…` attributes to its command with `&`, or else to its last command. */
export function withReadiness(frame: Frame, commands: CommandBlock[]): CommandBlock[] {
  const ready = commands.length > 0 ? readinessOf(frame) : undefined;
  if (!ready) return commands;
  const started = commands.flatMap((command) => Array<CommandBlock>(ampersandsIn(parse(command.text))).fill(command));
  if (started.length > 1)
    throw new Problem('this block starts several background commands, so it is not clear which one to wait for', {
      place: placeIn(frame.file, frame.opening),
      hint: 'Give each a block of its own, with its own ready-port or ready-text.',
    });
  const server = started[0] ?? commands.at(-1);
  return commands.map((command) =>
    command === server ? { ...command, ready, impliesAmpersand: !started[0] } : command,
  );
}
