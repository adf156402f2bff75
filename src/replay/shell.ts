import type { Command, ParsedScript, Pipeline, SyntaxNode } from 'unbash';
import { Blob } from '../model/blob.js';
import { LIMITS } from '../model/limits.js';
import type { CommandRecord } from '../model/lock.js';
import { Problem } from '../model/problem.js';
import { quoteWord } from '../model/shell-quote.js';
import { withoutFinalNewlines } from '../model/step.js';
import { builtinFor } from './builtins/index.js';
import { joinBlobs } from './disk.js';
import { CommandFailure, type Machine, type Work } from './machine.js';
import { redirected, type Streams } from './redirects.js';
import { type Expander, expandText, expandWords } from './words.js';

function* succeeds(work: Work): Work<CommandFailure | undefined> {
  try {
    yield* work;
    return undefined;
  } catch (error) {
    if (error instanceof CommandFailure) return error;
    throw error;
  }
}

/** Interprets one unit. As under `set -e`, a failure that nothing expects is thrown. */
export class Shell implements Expander {
  readonly records: CommandRecord[] = [];
  /** False once an outside command was replayed and not run, so that its output is unknown. */
  sawAllOutput = true;
  readonly terminal: Streams = { output: [], captures: 'nothing' };
  private commandCount = 0;

  constructor(readonly machine: Machine) {}

  *substitute(script: ParsedScript): Work<string> {
    const output: Blob[] = [];
    yield* this.inSubshell(this.run(script, { output, captures: 'output' }));
    return withoutFinalNewlines(joinBlobs(this.machine, output).text);
  }

  *run(node: SyntaxNode, streams: Streams): Work {
    switch (node.type) {
      case 'Command':
        return yield* this.runSimple(node, streams);
      case 'Statement':
        return yield* this.run(node.command, streams);
      case 'BraceGroup':
        return yield* this.run(node.body, streams);
      case 'Subshell':
        return yield* this.inSubshell(this.run(node.body, streams));
      case 'Redirected':
        return yield* redirected(this, node.redirects, streams, (inner) => this.run(node.command, inner));
      case 'Script':
      case 'CompoundList':
        for (const statement of node.commands) yield* this.run(statement, streams);
        return;
      case 'For':
        for (const value of yield* expandWords(this, node.wordlist ?? [])) {
          this.machine.setVariable(node.name.value, value);
          yield* this.run(node.body, streams);
        }
        return;
      case 'AndOr': {
        let failure = yield* succeeds(this.run(node.commands[0], streams));
        for (const [i, operator] of node.operators.entries()) {
          if ((operator === '||') === (failure !== undefined))
            failure = yield* succeeds(this.run(node.commands[i + 1], streams));
        }
        if (failure) throw failure;
        return;
      }
      case 'Pipeline':
        if (node.prefixes.length % 2 === 0) return yield* this.runPipeline(node, streams);
        if (!(yield* succeeds(this.runPipeline(node, streams))))
          throw new CommandFailure('the command after ! succeeded', { hint: 'Take the ! away.' });
    }
  }

  *runOutside(written: readonly string[], streams: Streams, extra: Record<string, string> = {}): Work {
    const { machine } = this;
    const { rules } = machine.setup;
    const { rule, words } = rules.judge(written);
    const command = written.map((word) => quoteWord(word)).join(' ');
    const { folder, disk, place, steps: step } = machine;
    const occurrence = machine.occurrences.get(`${folder}\0${command}`) ?? 0;
    machine.occurrences = new Map(machine.occurrences).set(`${folder}\0${command}`, occurrence + 1);
    const exported = [...machine.variables]
      .filter(([, variable]) => variable.exported)
      .map(([name, { value }]) => [name, value] as const);
    const { input, captures } = streams;
    const result = yield {
      ...{ command, words, folder, disk, place, step, occurrence, captures },
      as: typeof rule === 'object' ? rule.as : undefined,
      isAllowed: rule ? rule !== 'skip' : rules.allowsAll,
      variables: { ...Object.fromEntries(exported), ...extra },
      input: input && ((): Buffer => input.bytes),
    };
    this.sawAllOutput &&= result?.shown !== undefined;
    machine.isBlind ||= !result;
    if (!result) return;
    const { record, shown } = result;
    machine.disk = result.disk;
    this.records.push(record);
    if (record.output) streams.output.push(record.output);
    if (shown && (captures !== 'nothing' || streams.output === this.terminal.output))
      this.terminal.output.push(Blob.of(shown));
    if (!record.status) return;
    throw new CommandFailure(`${command.slice(0, 200)} failed with status ${record.status}`, {
      detail: shown?.trimEnd().split('\n').slice(-40).join('\n'),
      hint: 'Mend the command or skip it. If it is meant to fail, end its line with "# fails".',
    });
  }

  private *inSubshell(work: Work): Work {
    const { folder, previousFolder, variables } = this.machine;
    try {
      yield* work;
    } finally {
      Object.assign(this.machine, { folder, previousFolder, variables });
    }
  }

  private *runPipeline({ commands, operators }: Pipeline, streams: Streams): Work {
    let { input } = streams;
    for (const [i, command] of commands.slice(0, -1).entries()) {
      const output: Blob[] = [];
      yield* this.inSubshell(this.run(command, { input, output, captures: operators[i] === '|&' ? 'both' : 'output' }));
      input = output.length === 1 ? output[0] : Blob.lazy(undefined, () => joinBlobs(this.machine, output).bytes);
    }
    const last = commands.at(-1);
    if (last) yield* this.inSubshell(this.run(last, { ...streams, input }));
  }

  private *runSimple(command: Command, outer: Streams): Work {
    if (++this.commandCount > LIMITS.commands)
      throw new Problem(`this loop is over the limit of ${LIMITS.commands} commands`, { hint: 'Shorten it.' });
    const words: string[] = [];
    for (const word of command.name ? [command.name, ...command.args] : []) {
      if (word.type === 'Word') for (const text of yield* expandWords(this, [word])) words.push(text);
      else if (word.value.type === 'Word') words.push(`${word.name}=${yield* expandText(this, word.value)}`);
    }
    const assigned: Record<string, string> = {};
    for (const item of command.prefix) {
      if (item.type !== 'Assignment' || item.value.type !== 'Word') continue;
      const start = item.append ? (this.machine.variables.get(item.name)?.value ?? '') : '';
      assigned[item.name] = start + (yield* expandText(this, item.value));
      if (words.length === 0) this.machine.setVariable(item.name, assigned[item.name]);
    }
    const call = (streams: Streams): Work => this.call(words, assigned, streams);
    yield* command.redirects.length > 0 ? redirected(this, command.redirects, outer, call) : call(outer);
  }

  private *call(written: readonly string[], assigned: Record<string, string>, streams: Streams): Work {
    if (written.length === 0) return;
    const { words } = this.machine.setup.rules.judge(written);
    const builtin = builtinFor(words);
    if (!builtin) return yield* this.runOutside(written, streams, assigned);
    const printed = builtin({ machine: this.machine, name: words[0], args: words.slice(1), input: streams.input });
    if (typeof printed === 'string') streams.output.push(Blob.of(printed));
    else for (const blob of printed ?? []) streams.output.push(blob);
    // Git's own messages hold ids and times, and are not imitated.
    if (words[0] === 'git') this.sawAllOutput = false;
  }
}
