/** A line of a guide or config file, counted from 1. */
export interface Place {
  readonly file: string;
  readonly line?: number;
}

/** Something that the author should know, with the next thing to do. */
export interface Notice {
  /** Names its kind, for programs. */
  readonly code?: string;
  readonly message: string;
  readonly place?: Place;
  readonly hint?: string;
  /** Quoted material, such as a command's output or a short diff. */
  readonly detail?: string;
}

type Context = Omit<Notice, 'message'> & { readonly related?: readonly Notice[] };

/** The job cannot be done: usage, config or a faulty guide. */
export class Problem extends Error implements Notice {
  readonly exitCode: 1 | 2 = 2;
  code?: string;
  place?: Place;
  hint?: string;
  readonly detail?: string;
  related: readonly Notice[];
  /** The guide's further errors, so that one run reports them all. */
  others: readonly Notice[] = [];
  /** What the run had warned of before it failed. */
  warnings: readonly Notice[] = [];
  /** Another way to go, which would avoid all of these errors. */
  advice?: Notice;
  /** For a build: what each code block was taken for. */
  blocks?: readonly BlockReading[];

  constructor(message: string, context: Context = {}) {
    super(message);
    this.code = context.code;
    this.place = context.place;
    this.hint = context.hint;
    this.detail = context.detail;
    this.related = context.related ?? [];
  }
}

/** The sides disagree, or going on would lose work. */
export class Refusal extends Problem {
  override readonly exitCode = 1;
  override code = 'refused';
}

/** As plain data, which JSON can hold. */
export function noticeOfProblem({ code, message, place, detail, hint }: Notice): Notice {
  return { ...(code && { code }), message, place, detail, hint };
}

/** Gives a problem its place, for code that knows the cause but not the line. */
export function located<T>(error: T, place: Place): T {
  if (error instanceof Problem) error.place ??= place;
  return error;
}

export function showPlace({ file, line }: Place): string {
  return line === undefined ? file : `${file}:${line}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The first few names, for a message. */
export function someOf(names: readonly string[], most = 5): string {
  const rest = names.length - most;
  return names.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** Content that is known by its id, but that nothing at hand holds. */
export class MissingObject extends Problem {
  constructor(readonly id: string) {
    super(`git object ${id} is missing from the repo`, {
      code: 'missing-object',
      hint: 'Fetch it or clone the repo again; `git fsck` lists what is missing.',
    });
  }
}

/** The result of `work`, or undefined where it throws a problem of this kind. */
export function unless<T>(kind: new (...args: never[]) => Problem, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof kind) return undefined;
    throw error;
  }
}

/** The result of `read`, or undefined where it needs a missing object. */
export function ifPresent<T>(read: () => T): T | undefined {
  return unless(MissingObject, read);
}

/** The result of `work`, or the problem that it throws. Any other error is a bug, and goes on up. */
export function attempt<T>(work: () => T): T | Problem {
  try {
    return work();
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}

/** The result of `work`. A problem that it throws is added to `faults`, so that the caller can go on. */
export function collect<T>(faults: Problem[], work: () => T): T | undefined {
  const result = attempt(work);
  return result instanceof Problem ? void faults.push(result) : result;
}

/** Throws the first of these problems, with the others and the warnings in it. Does nothing where there are none. */
export function throwAll([first, ...rest]: readonly Problem[], warnings: readonly Notice[] = []): void {
  if (!first) return;
  first.others = [...first.others, ...rest.map(noticeOfProblem)];
  first.warnings = warnings.filter((warning) => !first.related.includes(warning));
  throw first;
}

/** The result of `work`, or undefined where it throws a problem. */
export function unlessProblem<T>(work: () => T): T | undefined {
  return unless(Problem, work);
}

/** A replay ends here, since to go on in search of more errors would take the work that the limit prevents. */
export class OverLimit extends Problem {
  override code = 'over-limit';
}

/** What one code block was taken for. */
export interface BlockReading {
  readonly place: Place;
  /** An `unread` block looks as if it named a file, but was taken for an illustration. */
  readonly reading: 'file' | 'commands' | 'illustration' | 'unread';
  /** The file that it changes, or that it seems to name. */
  readonly path?: string;
  /** A file block's form, or why a block has no effect. */
  readonly note?: string;
  readonly language: string;
}
