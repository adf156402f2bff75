import { parse } from 'unbash';
import { wordsOf } from './units.js';

export type CommandRule = 'run' | 'skip' | { readonly as: string };

export interface Verdict {
  readonly rule?: CommandRule;
  /** How many words the rule's prefix has: none for `*`. */
  readonly length: number;
  /** The command after any mapping. */
  readonly words: readonly string[];
}

function wordsIn(prefix: string): string[] {
  const { commands, errors } = parse(prefix);
  const command = commands[0]?.command;
  const isPlain =
    commands.length === 1 && !errors?.length && command.type === 'Command' && command.redirects.length === 0;
  return isPlain && command.name ? wordsOf(command) : prefix.trim().split(/\s+/);
}

/** What config and flags say about commands. The longest prefix, in whole words, wins, and `*` has all other programs. */
export class CommandRules {
  private readonly rules: { prefix: string[]; rule: CommandRule }[];
  readonly others?: CommandRule;

  constructor(
    /** Gives something for a command that is built in. */
    private readonly builtinFor: (words: readonly string[]) => unknown,
    rules: Readonly<Record<string, CommandRule>> = {},
    readonly allowsAll = false,
    /** Commands that the last build skipped, which stay skipped until a rule says otherwise. */
    readonly skippedBefore: ReadonlySet<string> = new Set(),
  ) {
    const { '*': others, ...named } = rules;
    this.others = others;
    this.rules = Object.entries(named).map(([prefix, rule]) => ({ prefix: wordsIn(prefix), rule }));
    this.rules.sort((a, b) => b.prefix.length - a.prefix.length);
  }

  match(words: readonly string[]): Verdict {
    const match =
      this.rules.find(({ prefix }) => prefix.every((word, i) => word === words[i])) ??
      // --allow-all is a flag, and so wins over the config's `*`.
      (this.others && !(this.allowsAll && this.others === 'skip') && !this.builtinFor(words)
        ? { prefix: [], rule: this.others }
        : undefined);
    const [rule, length] = [match?.rule, match?.prefix.length ?? 0];
    return { rule, length, words: typeof rule === 'object' ? [...wordsIn(rule.as), ...words.slice(length)] : words };
  }
}

/** The config's rules, with those of `--allow` and `--skip`. */
export function rulesGivenBy({
  commands,
  allow = [],
  skip = [],
}: {
  readonly commands?: Readonly<Record<string, CommandRule>>;
  readonly allow?: readonly string[];
  readonly skip?: readonly string[];
}): Record<string, CommandRule> {
  // Allowing a command that config maps to another program leaves the mapping in force.
  const allowed = allow.filter((prefix) => typeof commands?.[prefix] !== 'object');
  return {
    ...commands,
    ...Object.fromEntries([...allowed.map((prefix) => [prefix, 'run']), ...skip.map((prefix) => [prefix, 'skip'])]),
  };
}
