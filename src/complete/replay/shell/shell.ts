import type { Command, ParsedScript, Pipeline, SyntaxNode } from 'unbash';
import { nameOfCommand, type Unit, wordsOf } from '../../../guide/shell/units.js';
import { Blob } from '../../../model/blob.js';
import type { Job } from '../../../model/external-command.js';
import type { CommandBlock } from '../../../model/guide.js';
import { LIMITS } from '../../../model/limits.js';
import type { CommandRecord } from '../../../model/lock.js';
import { OverLimit, Problem } from '../../../model/problem.js';
import { withoutFinalNewlines } from '../../../model/step.js';
import { quoteWord } from '../../../text/shell/quote.js';
import { builtinFor } from '../builtins/index.js';
import { addJob, jobsNamed, killByName, killsProcess, removeJobs } from '../builtins/jobs.js';
import { joinBlobs } from '../disk.js';
import { CommandFailure, type Machine, OffTheLine, type Work } from '../machine.js';
import { programToDetach } from './background.js';
import { neverEnds } from './permissions.js';
import { redirected, type Streams } from './redirects.js';
import { type Expander, expandValue, expandWords } from './words.js';

function* failureOf(work: Work): Work<CommandFailure | undefined> {
  try {
    yield* work;
    return undefined;
  } catch (error) {
    if (error instanceof CommandFailure) return error;
    throw error;
  }
}

/** Interprets one unit. As under `set -e -o pipefail`, a failure that nothing expects is thrown. */
export class Shell implements Expander {
  readonly records: CommandRecord[] = [];
  /** False once an external command was replayed and not run, so that its output is unknown. */
  sawAllOutput = true;
  readonly terminal: Streams = { output: [], captures: 'nothing' };
  private commandCount = 0;
  /** The command that goes to the background when it is reached. */
  private detached?: Command;

  /** The failure of the last `$(…)`, which is the status of an assignment. */
  private substitutionFailure?: CommandFailure;

  /** Where a failure is expected, a list goes on after it, and its last command gives the status. */
  constructor(
    readonly machine: Machine,
    private readonly block: CommandBlock,
    private expectsFailure = false,
  ) {}

  /** Runs a unit. With `detaches`, its program goes to the background. */
  *runUnit({ node, commands }: Unit, detaches: boolean): Work {
    if (node && detaches) this.detached = programToDetach(node, this.machine.setup.rules);
    if (node) return yield* this.run(node, this.terminal);
    const variables = [...this.machine.variables].map(([name, { value }]) => [name, value] as const);
    yield* this.runExternal(commands[0], this.terminal, Object.fromEntries(variables), { detaches });
  }

  *substitute(script: ParsedScript): Work<string> {
    const output: Blob[] = [];
    this.substitutionFailure = yield* failureOf(this.inSubshell(this.run(script, { output, captures: 'output' })));
    if (this.substitutionFailure && !this.expectsFailure) throw this.substitutionFailure;
    return withoutFinalNewlines(joinBlobs(this.machine, output).text.replaceAll('\0', ''));
  }

  *run(node: SyntaxNode, streams: Streams): Work {
    switch (node.type) {
      case 'Command':
        return yield* this.runSimple(node, streams);
      case 'Statement': {
        const program = node.background && !this.block.isMarker && programToDetach(node, this.machine.setup.rules);
        if (!program) return yield* this.run(node.command, streams);
        this.detached = program;
        return yield* this.inSubshell(this.run(node.command, streams));
      }
      case 'BraceGroup':
        return yield* this.run(node.body, streams);
      case 'Subshell':
        return yield* this.inSubshell(this.run(node.body, streams));
      case 'Redirected':
        return yield* redirected(this, node.redirects, streams, (inner) => this.run(node.command, inner));
      case 'Script':
      case 'CompoundList':
        return yield* this.inTurn(node.commands, (statement) => this.run(statement, streams));
      case 'For':
        return yield* this.inTurn(yield* expandWords(this, node.wordlist ?? []), (value) => {
          this.machine.setVariable(node.name.value, value);
          return this.run(node.body, streams);
        });
      case 'AndOr': {
        let failure: CommandFailure | undefined;
        for (const [i, command] of node.commands.entries()) {
          if (i > 0 && (node.operators[i - 1] === '||') !== (failure !== undefined)) continue;
          const work = this.run(command, streams);
          failure = yield* node.operators.includes('||', i) ? this.expecting(work) : failureOf(work);
        }
        if (failure) throw failure;
        return;
      }
      case 'Pipeline':
        if (node.prefixes.length % 2 === 0) return yield* this.runPipeline(node, streams);
        if (!(yield* this.expecting(this.runPipeline(node, streams))))
          throw new CommandFailure('the command after ! succeeded', { hint: 'Take the ! away.' });
    }
  }

  private *runExternal(
    written: readonly string[],
    streams: Streams,
    extra: Record<string, string>,
    { detaches, awaits }: { detaches?: boolean; awaits?: readonly Job[] } = {},
  ): Work {
    const { machine } = this;
    const { rules } = machine.setup;
    // Only here is it known that a `kill` is the real program, which `*` covers.
    const { rule = written[0] === 'kill' && rules.others === 'run' ? 'run' : undefined, words } = rules.match(written);
    const command = written.map((word) => quoteWord(word)).join(' ');
    const { folder, disk, place, steps: step } = machine;
    const occurrence = machine.occurrences.get(`${folder}\0${command}`) ?? 0;
    machine.occurrences = new Map(machine.occurrences).set(`${folder}\0${command}`, occurrence + 1);
    const exported = [...machine.variables]
      .filter(([, variable]) => variable.exported)
      .map(([name, { value }]) => [name, value] as const);
    const { input, captures, outputFile } = streams;
    const { ready, output } = this.block;
    const job = detaches && addJob(machine, command, ready !== undefined || neverEnds(written), output);
    const result = yield {
      ...{ command, words, folder, disk, place, step, occurrence, captures, outputFile, awaits },
      jobs: machine.jobs,
      starts: job ? { job, ready } : undefined,
      as: typeof rule === 'object' ? rule.as : undefined,
      isAllowed: awaits !== undefined || (rule ? rule !== 'skip' : rules.allowsAll),
      variables: { ...Object.fromEntries(exported), ...extra },
      input: input && ((): Buffer => input.bytes),
    };
    if (streams.errorFile !== undefined)
      machine.warn(
        `${streams.errorFile} is left empty: 2> does not keep a program's errors`,
        'Use &> to keep both streams.',
      );
    this.sawAllOutput &&= result?.shown !== undefined && !result.isPartial && !streams.isSplit;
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
      detail: [shown?.trimEnd().split('\n').slice(-40).join('\n'), result.aboutJobs].filter(Boolean).join('\n'),
      hint: 'Fix the command or skip it. If it is meant to fail, end its line with "# fails".',
    });
  }

  /** A server is not waited for, since it would never end. */
  private *wait(words: readonly string[], streams: Streams): Work {
    const { machine } = this;
    const operands = words.slice(1).filter((word) => word[0] !== '-');
    const awaits = (operands.length > 0 ? jobsNamed(machine, operands) : machine.jobs).filter((job) => !job.isServer);
    if (awaits.length > 0) yield* this.runExternal(words, streams, {}, { awaits });
    removeJobs(machine, awaits);
  }

  private *expecting(work: Work): Work<CommandFailure | undefined> {
    const before = this.expectsFailure;
    this.expectsFailure = true;
    const failure = yield* failureOf(work);
    this.expectsFailure = before;
    return failure;
  }

  private *inTurn<T>(items: readonly T[], run: (item: T) => Work): Work {
    let failure: CommandFailure | undefined;
    for (const item of items) if ((failure = yield* failureOf(run(item))) && !this.expectsFailure) break;
    if (failure) throw failure;
  }

  private *inSubshell(work: Work): Work {
    const { shellState } = this.machine;
    try {
      yield* work;
    } finally {
      Object.assign(this.machine, shellState);
    }
  }

  private *runPipeline({ commands, operators }: Pipeline, streams: Streams): Work {
    let { input } = streams;
    let failure: CommandFailure | undefined;
    for (const [i, command] of commands.slice(0, -1).entries()) {
      const output: Blob[] = [];
      const captures = operators[i] === '|&' ? 'both' : 'output';
      failure = (yield* failureOf(this.inSubshell(this.run(command, { input, output, captures })))) ?? failure;
      if (failure && !this.expectsFailure) throw failure;
      input = output.length === 1 ? output[0] : Blob.lazy(undefined, () => joinBlobs(this.machine, output).bytes);
    }
    const last = commands.at(-1);
    if (last) yield* this.inSubshell(this.run(last, { ...streams, input }));
    if (failure) throw failure;
  }

  private *runSimple(command: Command, outer: Streams): Work {
    const { machine } = this;
    if (++this.commandCount > LIMITS.commands)
      throw new OverLimit(`this loop is over the limit of ${LIMITS.commands} commands`, { hint: 'Shorten it.' });
    this.substitutionFailure = undefined;
    const words: string[] = [];
    for (const word of command.name ? [command.name, ...command.args] : []) {
      if (word.type === 'Word' && !word.parts && !word.text.includes('~')) words.push(word.value);
      else if (word.type === 'Word') for (const text of yield* expandWords(this, [word])) words.push(text);
      else if (word.value.type === 'Word')
        words.push(`${word.name}${word.append ? '+=' : '='}${yield* expandValue(this, word.value)}`);
    }
    const assigned: Record<string, string> = {};
    for (const item of command.prefix) {
      if (item.type !== 'Assignment' || item.value.type !== 'Word') continue;
      const start = item.append ? (machine.variables.get(item.name)?.value ?? '') : '';
      assigned[item.name] = start + (yield* expandValue(this, item.value));
      if (words.length === 0) machine.setVariable(item.name, assigned[item.name]);
    }
    const call = (streams: Streams): Work => this.call(command, words, assigned, streams);
    try {
      yield* command.redirects.length > 0 ? redirected(this, command.redirects, outer, call) : call(outer);
    } finally {
      machine.lastWord = words.at(-1) ?? '';
    }
  }

  private *call(command: Command, written: string[], assigned: Record<string, string>, streams: Streams): Work {
    const { machine } = this;
    if (written.length === 0 && this.substitutionFailure) throw this.substitutionFailure;
    if (written.length === 0) return;
    const { words } = machine.setup.rules.match(written);
    const builtin = machine.startedJobs > 0 && /^(pkill|killall)$/.test(words[0]) ? killByName : builtinFor(words);
    if (!builtin || killsProcess(wordsOf(command), words))
      return yield* this.runExternal(written, streams, assigned, { detaches: command === this.detached });
    if (words[0] === 'wait') return yield* this.wait(words, streams);
    // The steps are found before anything runs, by their spelling.
    if (nameOfCommand(words) === 'git commit' && nameOfCommand(wordsOf(command)) !== 'git commit')
      throw new Problem('a commit behind a variable or a mapping makes no step', { hint: 'Write git commit itself.' });
    try {
      const { input, output, outputFile } = streams;
      const printed = builtin({ machine, name: words[0], args: words.slice(1), input, output, outputFile });
      if (printed !== undefined) streams.output.push(Blob.of(printed));
    } catch (error) {
      // In a repository that the guide has cloned, real git has the history that it needs.
      const hasCloned = [...machine.occurrences.keys()].some((key) => key.includes('\0git clone '));
      const isOwn = /^git (add|rm|mv|commit|tag)$/.test(nameOfCommand(words));
      if (error instanceof OffTheLine && hasCloned && !isOwn)
        return yield* this.runExternal(written, streams, assigned);
      throw error;
    }
    // Git's own messages hold ids and times, and are not imitated; nor are lists of folders and jobs.
    if (/^(git|pushd|popd|jobs|fg|bg)$/.test(words[0]) || words.join(' ') === 'cd -') this.sawAllOutput = false;
  }
}
