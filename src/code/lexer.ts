import { cached, memoized } from '../model/memo.js';
import type { Region, RegionKind } from './regions.js';
import { type Syntax, syntaxNamed } from './syntax.js';

/** A part of a line that is all of one kind. */
export interface Span {
  readonly kind: RegionKind;
  readonly syntax: Syntax;
  readonly start: number;
  readonly end: number;
}

interface Rules {
  readonly regions: readonly Region[];
  /** Group 1 is the close, and the groups after it are the regions' openings. A match of none is an escape. */
  readonly pattern: RegExp;
}

const patternFor = memoized((source: string) => new RegExp(source, 'gs'));
const roots = new Map<Syntax, Mode>();

/** Where a lexer stands: in which region, within which others. Equal modes are one object, so they can key a cache. */
export class Mode {
  readonly kind: RegionKind;
  private readonly children = new Map<string, Mode>();
  private knownRules?: Rules;

  private constructor(
    readonly syntax: Syntax,
    readonly parent?: Mode,
    private readonly region?: Region,
    private readonly close = '(?!)',
  ) {
    this.kind = region?.kind ?? (syntax.isText ? 'text' : 'code');
  }

  /** The top level of a file. */
  static of(syntax: Syntax): Mode {
    return cached(roots, syntax, () => new Mode(syntax));
  }

  get rules(): Rules {
    if (this.knownRules) return this.knownRules;
    const { region, syntax } = this;
    const regions = region ? (region.inside?.(syntax.regions) ?? []) : syntax.regions;
    const escape = (region?.escapes ?? this.kind === 'code') ? ['\\\\.'] : [];
    const source = [...[this.close, ...regions.map(({ open }) => open)].map((one) => `(${one})`), ...escape].join('|');
    return (this.knownRules = { regions, pattern: patternFor(source) });
  }

  enter(region: Region, opening: string, line: string): Mode {
    const outer = region.replaces ? this.parent! : this;
    const close = typeof region.close === 'function' ? region.close(opening, line) : region.close;
    const key = `${region.open} ${close}`;
    const syntax = region.language === undefined ? this.syntax : syntaxNamed(region.language)!;
    if (!outer.children.has(key)) outer.children.set(key, new Mode(syntax, outer, region, close));
    return outer.children.get(key)!;
  }
}

/** The quotes of a string belong to it, while the tags around a text are code. */
function kindOfEdge(kind: RegionKind): RegionKind {
  return kind === 'text' ? 'code' : kind;
}

/** Splits a line that starts in this mode, and gives the mode in which the next one starts. */
export function lex(line: string, start: Mode): { spans: Span[]; next: Mode } {
  const spans: Span[] = [];
  let [mode, done, from] = [start, 0, 0];
  let below: [Region, string] | undefined;
  const take = (kind: RegionKind, end: number): void => {
    const last = spans.at(-1);
    if (end === done) return;
    if (kind === 'code' && last?.kind === kind && last.syntax === mode.syntax)
      spans[spans.length - 1] = { ...last, end };
    else spans.push({ kind, syntax: mode.syntax, start: done, end });
    done = end;
  };
  for (;;) {
    const { pattern, regions } = mode.rules;
    pattern.lastIndex = from;
    const found = pattern.exec(line);
    if (!found) break;
    from = pattern.lastIndex;
    const group = found.findIndex((text, at) => at > 0 && text !== undefined);
    if (group < 0) continue;
    const region = regions[group - 2];
    // A string is one span with its quotes, where it has no code in it.
    if (region || mode.kind === 'text') take(mode.kind, found.index);
    if (!region) {
      take(kindOfEdge(mode.kind), from);
      mode = mode.parent!;
    } else if (region.startsBelow) {
      take('code', from);
      below ??= [region, found[0]];
    } else if (region.close === undefined) take(region.kind, from);
    else {
      if (region.kind === 'code' || region.kind === 'text') take('code', from);
      mode = mode.enter(region, found[0], line);
    }
  }
  take(mode.kind, line.length);
  return { spans, next: below ? mode.enter(...below, line) : mode };
}
