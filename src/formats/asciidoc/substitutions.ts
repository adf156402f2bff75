import { memoized } from '../../model/memo.js';
import { ASCIIDOC_CODE_MARKS } from './code-marks.js';
import { withoutEntities } from './inline.js';
import { REFERENCE, type ValueOf } from './page-attributes.js';
import { isPreprocessed } from './syntax.js';

// With `subs`, a listing is markup too. This finds what readers see of it, and which characters were markup.

export interface Substitutions {
  /** In the order in which they are made. */
  readonly names: readonly string[];
  readonly valueOf: ValueOf;
  /** In a table, a bar starts the next cell unless it is escaped. */
  readonly isInTable?: boolean;
}

/** Some markup in a text. */
export interface Markup {
  /** Where a backslash would make it text. */
  readonly at: number;
  /** The offsets of the characters that it takes for itself. */
  readonly taken: readonly number[];
  /** Rises from one kind of markup to the next that is looked for. */
  readonly round: number;
}

export interface Shown {
  readonly lines: string[];
  readonly markups: readonly Markup[];
  /** By offset: what each character of the source shows, and the side of a pair of marks that it is on. */
  readonly characters: readonly { shown: string; side?: 'opening' | 'closing' }[];
  /** Where the author may have meant something other than readers see. */
  readonly warnings: readonly { at: number; message: string; hint: string }[];
}

/** A character on its way to the page. Later substitutions see only its `mask`. */
interface Cell {
  readonly at: number;
  readonly shown: string;
  readonly mask: string;
}

type Groups = Partial<Record<string, string>>;

const VERBATIM = ['specialcharacters', 'callouts'];
const NORMAL = ['specialcharacters', 'quotes', 'attributes', 'replacements', 'macros', 'post_replacements'];
const GROUPS = new Map([
  ...['verbatim', 'v'].map((name) => [name, VERBATIM] as const),
  ...['normal', 'n'].map((name) => [name, NORMAL] as const),
  ...['specialchars', 'c'].map((name) => [name, ['specialcharacters']] as [string, string[]]),
  ['q', ['quotes']],
  ['a', ['attributes']],
]);

/** The substitutions that a `subs` attribute asks for. */
export function substitutionNames(subs: string | undefined): string[] {
  if (subs === undefined) return VERBATIM;
  const entries = subs.replaceAll(' ', '').split(',');
  return entries.reduce(
    (names, entry) => {
      const name = entry.replace(/^[+-]|\+$/, '');
      const own = GROUPS.get(name) ?? [name];
      if (entry.startsWith('-')) return names.filter((other) => !own.includes(other));
      return [...new Set(entry.endsWith('+') ? [...own, ...names] : [...names, ...own])];
    },
    /^[+-]|\+$/.test(entries[0]) ? VERBATIM : [],
  );
}

export function isHtml({ names }: Substitutions): boolean {
  return !names.includes('specialcharacters');
}

/** Whether readers may see anything but the lines themselves. */
export function isMarkup(subs: Substitutions): boolean {
  return subs.isInTable || isHtml(subs) || subs.names.some((name) => /^(quotes|macros|attributes)$/.test(name));
}

/** Stands for a tag, or for text that is done with. It is no letter, space or mark. */
const INERT = '\x01';
const WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}`;
const ROLE = String.raw`(?<role>\[[^\]]+\])?`;
const TRIMMED = String.raw`(?<text>\S|\S.*?\S)`;
/** Made on first use: their classes of letters take milliseconds to build, and most guides need none. */
const pattern = memoized((source: string) => new RegExp(source, 'dgmsu'));

function anywhere(mark: string, text = '.+?'): string {
  return String.raw`(?<escape>\\)?${ROLE}(?<opening>${mark})(?<text>${text})(?<closing>${mark})`;
}

function atWordEdges(opening: string, closing = opening, notBefore = '', notAfter = ''): string {
  const lead = String.raw`(?:(?<escape>\\)|(?<lead>^|[^${WORD};:}${notBefore}]))`;
  return `${lead}${ROLE}(?<opening>${opening})${TRIMMED}(?<closing>${closing})(?![${WORD}${notAfter}])`;
}

/** The order counts: `**` is looked for before `*`. */
const QUOTES = [
  ...[anywhere('\\*\\*'), atWordEdges('\\*'), atWordEdges('"`', '`"'), atWordEdges("'`", "`'", '`')],
  ...[anywhere('``'), atWordEdges('`', '`', '"\'`', '"\'`'), anywhere('__'), atWordEdges('_')],
  ...[anywhere('##'), atWordEdges('#', '#', '&'), anywhere('\\^', '\\S+?'), anywhere('~', '\\S+?')],
];
const CURLY: Groups = { '"`': '“”', "'`": '‘’' };
const IN_PLUSES = `(?<opening>\\+)${TRIMMED}(?<closing>\\+)`;
/** In backticks, single plus signs count only around the whole text. */
const IN_BACKTICKS = '(?<code>`(?!\\\\?\\+\\S(?:[^`]*\\S)?\\+`)(?:\\S|\\S.*?\\S)`)';
const PASSTHROUGHS = [
  String.raw`(?<escape>\\)?(?<opening>pass:(?<subs>[a-z][a-z,_]*)?\[)(?<text>|.*?[^\\])(?<closing>\])`,
  String.raw`${ROLE}(?<escape>\\)?(?<opening>\+{2,3}|\$\$)(?<text>.*?)(?<closing>\k<opening>)`,
  String.raw`(?<lead>^|[^${WORD};:])${ROLE}(?<escape>\\)?(?:${IN_PLUSES}|${IN_BACKTICKS})(?![${WORD}])`,
];
/** Any other tag is more likely code that the author forgot to escape. */
const TAGS = pattern(String.raw`(?<opening><(?<tag>strong|b|em|i|mark)>)(?<text>.*?)(?<closing></\k<tag>>)`);
const ENTITY = /&(?:#\d{2,5}|#x[\da-f]{2,4}|amp|lt|gt|quot|apos);/dg;
const FIX = 'If the file has these very characters, put a backslash before them';

const inert = (cell: Cell): Cell => ({ ...cell, mask: INERT });

class Substituter {
  readonly markups: Markup[] = [];
  readonly sides = new Map<number, 'opening' | 'closing'>();
  readonly warnings: Shown['warnings'][number][] = [];
  private round = 0;

  constructor(
    private readonly source: string,
    private readonly valueOf: ValueOf,
  ) {}

  substitute(start: readonly Cell[], names: readonly string[]): readonly Cell[] {
    let cells = start;
    for (const kind of names.includes('macros') ? PASSTHROUGHS : [])
      cells = this.pairs(cells, pattern(kind), (text, groups) => this.passed(text, groups));
    for (const name of names) {
      // Each becomes an entity, and no pair of marks opens after its semicolon.
      if (name === 'specialcharacters')
        cells = cells.map((cell) => ('<>&'.includes(cell.mask) ? { ...cell, mask: ';' } : cell));
      if (name === 'quotes') for (const kind of QUOTES) cells = this.pairs(cells, pattern(kind));
      if (name === 'attributes') cells = this.references(cells);
    }
    return this.replace(this.pairs(cells, TAGS), ENTITY, (all, _, { 0: entity }) =>
      withoutEntities(entity) === '\n' ? all : this.standingFor(all, withoutEntities(entity)).map(inert),
    );
  }

  bars(cells: readonly Cell[]): readonly Cell[] {
    return this.replace(cells, /\\?\|/dg, (all) => {
      const { at } = all.at(-1)!;
      if (all.length === 1) this.markups.push({ at, taken: [at], round: this.round });
      else this.take([all[0]]);
      return all.slice(-1);
    });
  }

  private replace(
    cells: readonly Cell[],
    kind: RegExp,
    replacement: (all: Cell[], group: (name: string) => Cell[], found: RegExpExecArray) => readonly Cell[],
  ): readonly Cell[] {
    this.round++;
    const parts: (readonly Cell[])[] = [];
    let done = 0;
    const text = cells.map(({ mask }) => mask).join('');
    for (const found of text.matchAll(kind)) {
      const group = (name: string): Cell[] => cells.slice(...(found.indices!.groups?.[name] ?? [0, 0]));
      parts.push(cells.slice(done, found.index));
      done = found.index + found[0].length;
      parts.push(replacement(cells.slice(found.index, done), group, found));
    }
    return done === 0 ? cells : [...parts, cells.slice(done)].flat();
  }

  private take(cells: readonly Cell[], at = cells[0].at): void {
    this.markups.push({ at, taken: cells.map((cell) => cell.at), round: this.round });
  }

  private standingFor(cells: readonly Cell[], text: string): Cell[] {
    this.take(cells);
    return text.split('').map((shown) => ({ at: cells[0].at, shown, mask: '<>&'.includes(shown) ? ';' : shown }));
  }

  private withoutEscape(all: readonly Cell[], [escape]: readonly Cell[]): Cell[] {
    this.take([escape], escape.at + 1);
    return all.filter((cell) => cell !== escape);
  }

  private pairs(
    cells: readonly Cell[],
    kind: RegExp,
    inner: (text: Cell[], groups: Groups) => readonly Cell[] = (text) => text,
  ): readonly Cell[] {
    return this.replace(cells, kind, (all, group, found) => {
      const groups = found.groups as Groups;
      if (groups.code) return all;
      // At the edge of a word, a backslash before brackets escapes only those.
      const isRoleText = groups.escape && groups.role && 'lead' in groups && groups.opening !== '+';
      if (groups.escape && !isRoleText) return this.withoutEscape(all, group('escape'));
      const lead = isRoleText ? group('role') : group('lead');
      const opening = [...group(isRoleText ? 'escape' : 'role'), ...group('opening')];
      const closing = group('closing');
      const [first, last] = [group('opening')[0], closing.at(-1)!];
      for (const { at } of opening) this.sides.set(at, 'opening');
      for (const { at } of closing) this.sides.set(at, 'closing');
      this.take([...opening, ...closing], first.at);
      if (!this.isDeliberate(groups, opening[0].at, last.at + 1)) {
        const message = `with this block's subs, ${groups.opening} is markup, so it is left out of the file`;
        this.warnings.push({ at: first.at, message, hint: `${FIX}, or take subs off the block.` });
      }
      const [left = '', right = ''] = CURLY[groups.opening!] ?? '';
      // A role may span lines, and each line has to keep its number.
      const lineEnds = opening.filter(({ shown }) => shown === '\n').map(inert);
      return [
        ...[...lead, ...lineEnds, { at: first.at, shown: left, mask: INERT }],
        ...[...inner(group('text'), groups), { at: last.at, shown: right, mask: left ? ';' : INERT }],
      ];
    });
  }

  /** Whether marks stress some words or whole lines, unlike those of `__init__` or of two `**kwargs`. */
  private isDeliberate({ opening = '', role, text = '' }: Groups, start: number, end: number): boolean {
    if (/^(pass:|<|\+{3})/.test(opening)) return true;
    if (!/^([*#]+|_)$/.test(opening) || text.trim() !== text || (role && !role.startsWith('[.'))) return false;
    const [before, after] = [this.source.slice(0, start), this.source.slice(end)];
    if (!text.includes('\n')) return !/^\w/.test(after);
    const [rest] = after.split('\n', 1);
    return (before.slice(before.lastIndexOf('\n') + 1) + ASCIIDOC_CODE_MARKS.withoutCallouts(rest)).trim() === '';
  }

  private passed(text: readonly Cell[], { opening, subs }: Groups): Cell[] {
    if (!opening!.startsWith('pass:') && opening !== '+++') return text.map(inert);
    const own = text.filter(({ mask }, i) => opening === '+++' || mask !== '\\' || text[i + 1]?.mask !== ']');
    return this.substitute(own, substitutionNames(subs ?? '')).map(inert);
  }

  private references(cells: readonly Cell[]): readonly Cell[] {
    return this.replace(cells, REFERENCE, (all, group, { 0: reference, groups }) => {
      if (groups!.escape) return this.withoutEscape(all, group('escape'));
      const value = this.valueOf(groups!.name);
      if (value !== undefined) return this.standingFor(all, value);
      const message = `this page does not set ${reference}, so it is written to the file as it stands`;
      this.warnings.push({ at: all[0].at, message, hint: `Set it above the block, outside any condition. ${FIX}.` });
      return all;
    });
  }
}

/** What readers see of a listing's lines. Callouts, includes and the backslashes before those stay as they are. */
export function substituted(lines: readonly string[], { names, valueOf, isInTable }: Substitutions): Shown {
  const source = lines.join('\n');
  const masks = lines.map((line) =>
    (isPreprocessed(line) ? '' : ASCIIDOC_CODE_MARKS.withoutCallouts(line)).padEnd(line.length, INERT),
  );
  const start = masks
    .join('\n')
    .split('')
    .map((mask, at) => ({ at, shown: source[at], mask }));
  const substituter = new Substituter(source, valueOf);
  const cells = substituter.substitute(isInTable ? substituter.bars(start) : start, names);
  const { markups, sides, warnings } = substituter;
  const characters = start.map(({ at }) => ({ shown: '', side: sides.get(at) }));
  for (const { at, shown } of cells) characters[at].shown += shown;
  const text = cells.map(({ shown }) => shown).join('');
  return { lines: lines.length > 0 ? text.split('\n') : [], markups, characters, warnings };
}
