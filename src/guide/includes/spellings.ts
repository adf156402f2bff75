import { isInclude } from '../../code/notation.js';
import { LITERAL_INCLUDE, SNIPPET } from '../../formats/attributes.js';
import { isDiffLanguage } from '../../forms/read.js';
import type { Frame, Span } from '../../model/format.js';
import { attributeOf } from '../../model/guide.js';
import type { Include, Selector } from '../../model/include.js';
import { isBlank, textOfLines } from '../../text/lines.js';
import { PATH_RANGE, type RangeSyntax, readRanges } from './ranges.js';
import { type Anchors, byAnchor, byPythonObject, byTags, byText } from './selectors.js';

/** Some characters of the page. */
interface Source {
  readonly text: string;
  readonly span: Span;
}

/** Gives the includes of a block that has this spelling, and none for any other block. */
type Spelling = (frame: Frame, lines: readonly string[]) => Include[];

function slice({ text, span }: Source, start: number, end = text.length): Source {
  return { text: text.slice(start, end), span: { line: span.line, start: span.start + start, end: span.start + end } };
}

function groupsOf(pattern: RegExp, source: Source): (Source | undefined)[] | undefined {
  const found = source.text.length < 2000 ? pattern.exec(source.text) : null;
  return found?.indices!.slice(1).map((at: [number, number] | undefined) => at && slice(source, ...at));
}

function option({ attributes }: Frame, key: string): Source | undefined {
  const found = attributeOf(attributes, key);
  return found && { text: found.value, span: found.valueSpan };
}

/** The body as the page has it, since a reader may have taken off the escape that keeps a line from being an include. */
function bodyOf({ file, body, prefix }: Frame): Source[] {
  return file.lines.slice(body.start, body.end).map((text, i) => {
    const whole = { text, span: { line: body.start + i, start: 0, end: text.length } };
    return slice(whole, text.startsWith(prefix) ? prefix.length : 0);
  });
}

function whole({ text, span }: Source): Include {
  return { path: text, span, selectors: [], ranges: [] };
}

/** Ranges that cannot be read select nothing, so that they are reported. */
function withRanges(include: Include, list: Source | undefined, syntax: RangeSyntax): Include {
  const ranges = list ? readRanges(list.text, list.span, syntax) : [];
  if (ranges) return { ...include, ranges };
  return { ...include, selectors: [{ label: `the range "${list!.text}"`, pick: () => undefined }] };
}

/** A path that starts with `sign` starts from the site's folder. */
function rooted(include: Include, sign: RegExp, rootMarks: readonly string[]): Include {
  return sign.test(include.path) ? { ...include, path: include.path.replace(sign, ''), rootMarks } : include;
}

/** `path`, `path:2:5` or `path:name`. */
function withColons(target: Source, syntax: RangeSyntax, anchors: Anchors): Include {
  const [path, rest] = groupsOf(/^((?:\w+:\/\/.*)|.+?)(?::(.*))?$/d, target)!;
  if (!rest || /^[\d:,-]*$/.test(rest.text)) return withRanges(whole(path!), rest, syntax);
  return { ...whole(path!), selectors: [byAnchor(anchors, rest.text)] };
}

/** A spelling that takes one line of a block. The pattern's groups go to `read`. */
function perLine(
  clue: string,
  pattern: RegExp,
  read: (groups: (Source | undefined)[], frame: Frame, line: string) => Include | undefined,
): Spelling {
  return (frame, lines) =>
    (textOfLines(lines).includes(clue) ? bodyOf(frame) : []).flatMap((source, row) => {
      const groups = groupsOf(pattern, source);
      const include = groups && read(groups, frame, source.text);
      return include ? { ...include, row } : [];
    });
}

const SPHINX_SELECTORS: [key: string, select: (value: string) => Selector][] = [
  [':pyobject:', byPythonObject],
  [':start-after:', (text) => byText('start', false, text)],
  [':start-at:', (text) => byText('start', true, text)],
  [':end-before:', (text) => byText('end', false, text)],
  [':end-at:', (text) => byText('end', true, text)],
];

const sphinx: Spelling = (frame) => {
  const path = option(frame, LITERAL_INCLUDE);
  if (!path) return [];
  const selectors = SPHINX_SELECTORS.flatMap(([key, select]) => {
    const value = option(frame, key);
    return value ? select(value.text) : [];
  });
  const include = rooted({ ...whole(path), selectors }, /^\//, ['conf.py']);
  return [withRanges(include, option(frame, ':lines:'), { dash: '-' })];
};

const REGIONS: Anchors = {
  noun: 'region',
  opening: /^\s*(?:(?:\/\/|\/\*|<!--|#|::|REM|--)\s*#?|#pragma )region\b\s*([\w.-]*\w)?/i,
  closing: /^\s*(?:(?:\/\/|\/\*|<!--|#|::|REM|--)\s*#?|#pragma )end ?region\b\s*([\w.-]*\w)?/i,
};

const vitePress: Spelling = (frame) => {
  const target = option(frame, SNIPPET);
  if (!target) return [];
  const [path, region] = groupsOf(/^(.*?)(?:#([\w.-]+))?$/d, target)!;
  const selectors = region ? [byAnchor(REGIONS, region.text)] : [];
  return [rooted({ ...whole(path!), selectors }, /^@\/?/, ['.vitepress', '.vuepress'])];
};

const emptyFence: Spelling = (frame, lines) => {
  const file = attributeOf(frame.attributes, 'file');
  if (!file?.value || file.inDirective || attributeOf(frame.attributes, 'encoded') || !lines.every(isBlank)) return [];
  const [path, range] = groupsOf(new RegExp(`^(.*?)(?:${PATH_RANGE.source})?$`, 'ds'), option(frame, 'file')!) ?? [];
  if (!path) return [];
  const include = rooted(withRanges(whole(path), range, { dash: '-', lead: 'L' }), /^<rootDir>\//, ['package.json']);
  // With a plain path, this is also how an empty file is listed.
  const mayBeLiteral = !range && !/^(\.\.?|<rootDir>)\//.test(path.text);
  return [{ ...include, isFileAttribute: true, mayBeLiteral }];
};

const MDBOOK_ANCHORS: Anchors = {
  noun: 'anchor',
  opening: /ANCHOR:\s*([\w-]+)/,
  closing: /ANCHOR_END:\s*([\w-]+)/,
  mayStayOpen: true,
};

const mdBook = perLine(
  '{{',
  /^\s*\{\{\s*#(?:rustdoc_include|include|playground)\s+([^\s{}]+)[^{}]*\}\}\s*$/d,
  ([target], _, line) => ({ ...withColons(target!, { dash: ':' }, MDBOOK_ANCHORS), mayBeLiteral: !isInclude(line) }),
);

const SECTIONS: Anchors = {
  noun: 'section',
  opening: /-8<-+\s+\[\s*start\s*:\s*([\w-]+)\s*\]/,
  closing: /-8<-+\s+\[\s*end\s*:\s*([\w-]+)\s*\]/,
  mayStayOpen: true,
};

function snippet(target: Source, mayBeLiteral: boolean): Include {
  const include = withColons(target, { dash: ':', isAloneOpen: true }, SECTIONS);
  return { ...include, mayBeLiteral, rootMarks: ['mkdocs.yml', 'mkdocs.yaml'] };
}

const mkDocs = perLine('-8<-', /^\s*-+8<-+\s+(?:"([^";][^"]*)"|'([^';][^']*)')\s*$/d, ([double, single], _, line) =>
  snippet((double ?? single)!, !isInclude(line)),
);

/** Paths on lines of their own, between two lines of scissors. */
const mkDocsList: Spelling = (frame, lines) => {
  if (lines.length < 3 || ![lines[0], lines.at(-1)!].every((line) => /^\s*-+8<-+\s*$/.test(line))) return [];
  return bodyOf(frame)
    .slice(1, -1)
    .flatMap((source) => groupsOf(/^\s*([^\s;].*?)\s*$/d, source)?.[0] ?? [])
    .map((target) => snippet(target, true));
};

/** The text with the values that the page has given its attributes above `line`. */
function withPageAttributes(text: string, { file }: Frame, line: number): string {
  const values = new Map([['docdir', '.']]);
  // A value is cut short, so that attributes which repeat each other cannot grow without end.
  const filled = (source: string): string =>
    source.replace(/\{([\w-]+)\}/g, (reference, name: string) => values.get(name) ?? reference).slice(0, 1000);
  for (const entry of text.includes('{') ? file.lines.slice(0, line) : []) {
    const [, name, value] = /^:([\w-]+):\s(.{0,1000})/.exec(entry) ?? [];
    if (name) values.set(name, filled(value.trim()));
  }
  return filled(text);
}

const asciiDoc = perLine('include::', /^include::([^\s[][^[]*)\[(.*)\]\s*$/d, ([path, list], frame) => {
  // In a page of any other kind, such a line is only text.
  if (!/\.(adoc|asciidoc|asc)$/i.test(frame.file.path)) return undefined;
  const valueOf = (key: string): Source | undefined =>
    groupsOf(new RegExp(`(?:^|,)\\s*${key}\\s*=\\s*(?:"([^"]*)"|'([^']*)'|([^,]*))`, 'd'), list!)?.find(Boolean);
  const [ranges, tags] = [valueOf('lines'), valueOf('tags?')];
  const selectors = tags && !ranges ? [byTags(tags.text.split(/[;,]/).map((tag) => tag.trim()))] : [];
  const include = { ...whole(path!), path: withPageAttributes(path!.text, frame, path!.span.line), selectors };
  return withRanges(include, ranges, { dash: '..' });
});

/** The first that finds any is the block's spelling. */
const SPELLINGS: readonly { readonly read: Spelling; readonly yieldsToWhole?: boolean }[] = [
  { read: sphinx },
  { read: vitePress },
  { read: asciiDoc },
  { read: emptyFence, yieldsToWhole: true },
  { read: mdBook, yieldsToWhole: true },
  { read: mkDocs, yieldsToWhole: true },
  { read: mkDocsList, yieldsToWhole: true },
];

/** Whether the block has no text besides these includes. */
export function fillsBlock(includes: readonly Include[], lines: readonly string[]): boolean {
  return lines.every((line, row) => isBlank(line) || includes.some((include) => (include.row ?? row) === row));
}

/** The includes that fill a block in, in order. `lines` is its body. */
export function includesIn(frame: Frame, lines: readonly string[]): Include[] {
  const isWhole = attributeOf(frame.attributes, 'whole') !== undefined;
  for (const { read, yieldsToWhole } of SPELLINGS) {
    const found = isWhole && yieldsToWhole ? [] : read(frame, lines);
    // Among a diff's own lines, such a line is context from the file.
    const isContext = yieldsToWhole && isDiffLanguage(frame.language) && !fillsBlock(found, lines);
    if (found.length > 0 && !isContext) return found;
  }
  return [];
}
