// Stands in for @oclif/core in the bundle of the everyday commands, since oclif takes longer to load than a small
// check takes to run. It reads only command lines that are plainly right. Help and every mistake are left to oclif.

interface Flag {
  readonly isBoolean?: boolean;
  readonly multiple?: boolean;
  readonly options?: readonly string[];
  readonly default?: string;
  readonly exclusive?: readonly string[];
  readonly relationships?: unknown;
}

export const Args = { string: () => undefined };
export const Flags = {
  string: (flag: Flag) => flag,
  option: (flag: Flag) => () => flag,
  boolean: (flag: Flag) => ({ ...flag, isBoolean: true }),
};

export abstract class Command {
  static flags: Record<string, Flag>;
  private readonly argv: string[] = [];
  private readonly given: Record<string, unknown> = {};

  /** Says whether the words are plain. */
  read(words: readonly string[]): boolean {
    const { given } = this;
    const flags = { ...(this.constructor as typeof Command).flags, json: Flags.boolean({}) } as Record<string, Flag>;
    for (let at = 0; at < words.length; at++) {
      const name = words[at].slice(2);
      if (/^[^-]/.test(words[at])) this.argv.push(words[at]);
      else if (!words[at].startsWith('--') || !Object.hasOwn(flags, name)) return false;
      else if (flags[name].isBoolean) given[name] = true;
      else {
        const [{ multiple, options }, value = ''] = [flags[name], words[++at]];
        if (!/^[^-]/.test(value) || options?.includes(value) === false || (name in given && !multiple)) return false;
        given[name] = multiple ? [given[name] ?? [], value].flat() : value;
      }
    }
    const mayClash = ({ exclusive = [], relationships }: Flag): boolean =>
      !!relationships || exclusive.some((other) => other in given);
    if (Object.keys(given).some((name) => mayClash(flags[name]))) return false;
    for (const [name, flag] of Object.entries(flags)) if (flag.default) given[name] ??= flag.default;
    return process.env.REPO_BUILDER_CONTENT_TYPE === undefined;
  }

  protected jsonEnabled(): boolean {
    return this.given.json === true;
  }

  protected parse(): unknown {
    return { argv: this.argv, flags: this.given };
  }
}
