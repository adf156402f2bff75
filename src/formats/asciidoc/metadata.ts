import type { Attribute, GuideFile, Range, Tab } from '../../model/format.js';
import { attributeAt, readAttributes, STEP_TAG } from '../attributes.js';
import { filledIn, type ValueOf } from './page-attributes.js';
import { ATTRIBUTE_LIST, TITLE, trimmed } from './syntax.js';

/** What the lines above a block say about it. */
export interface Metadata {
  readonly style: string;
  readonly language: string;
  readonly hasLineNumbers?: boolean;
  readonly roles: readonly Attribute[];
  /** Named attributes, and those that the title gives. */
  readonly attributes: readonly Attribute[];
}

/** The named attribute that holds ours where a comment cannot stand. */
export const OWN_ATTRIBUTE = 'repo-builder';

const ENTRY = /\s*(?:([\w-]+)\s*=\s*)?(?:"((?:\\"|[^"])*)"|'([^']*)'|([^,]*[^,\s])?)\s*(?:,|$)/dy;
/** Code, bold or a passthrough around a whole title. */
const AROUND_TITLE = /^(?:(`|\*{1,2}|\+{1,3}|_(?!_))(.+)\1|pass:c?\[(.+)\]):?$/d;
const TAG = /\s+(?:\(([^()]*)\)|\[([^[\]]*)\])$/d;
const LONGEST_LINE = 5000;

function titleAttributes(text: string, line: number, from: number, valueOf: ValueOf): Attribute[] {
  const tag = TAG.exec(text);
  let [title, start] = [text.slice(0, tag?.index), from];
  let isPassed = false;
  for (let found; !isPassed && (found = AROUND_TITLE.exec(title));) {
    const group = found[2] === undefined ? 3 : 2;
    [title, start] = [found[group], start + found.indices![group][0]];
    // Nothing in a passthrough is markup.
    isPassed = group === 3 || found[1][0] === '+';
  }
  const span = { line, start, end: start + title.length };
  const unescaped = title.replace(/\\+(?=_)/g, '');
  const shown = isPassed ? undefined : filledIn(unescaped, valueOf);
  const whole = { line, start: from, end: from + (tag?.index ?? text.length) };
  const name = { ...attributeAt('title', shown?.text ?? unescaped, span, whole), unsetReference: shown?.unset };
  const tagSpan = tag && { line, start: from + tag.index, end: from + text.length };
  return tag ? [name, attributeAt(STEP_TAG, tag[1] ?? tag[2], tagSpan!)] : [name];
}

/** `lines` are the indexes of the lines above a block. A later line overrules an earlier one. */
export function readMetadata(file: GuideFile, lines: readonly number[], valueOf: ValueOf): Metadata {
  let hasLineNumbers = false;
  const positional: string[] = [];
  const [roles, attributes]: Attribute[][] = [[], []];
  for (const line of lines) {
    const text = trimmed(file.lines[line]);
    if (text.length > LONGEST_LINE) continue;
    if (TITLE.test(text)) attributes.unshift(...titleAttributes(text.slice(1), line, 1, valueOf));
    if (!ATTRIBUTE_LIST.test(text) || text.startsWith('[[')) continue;
    const list = text.slice(0, -1);
    for (let at = 1, index = 0; at < list.length; index++) {
      ENTRY.lastIndex = at;
      const found = ENTRY.exec(list)!;
      const [start, end] = found.indices!.slice(2).find(Boolean) ?? [at, at];
      const [key, value, valueSpan] = [found[1], list.slice(start, end), { line, start, end }];
      const addRoles = (names: string[]): number =>
        roles.push(...names.map((role) => attributeAt(role, '', valueSpan)));
      hasLineNumbers ||= key === 'linenums' || (/^(opts|options|)$/.test(key ?? '') && /\blinenums\b/.test(value));
      if (key === undefined && index === 0) {
        positional[0] = /^[^.#%]*/.exec(value)![0] || positional[0];
        addRoles(value.match(/(?<=\.)[^.#%]+/g) ?? []);
      } else if (key === undefined) positional[index] = filledIn(value, valueOf).text;
      else if (key === 'role') addRoles(value.split(/[\s,]+/));
      else if (key === 'title') attributes.push(...titleAttributes(value, line, start, valueOf));
      else if (key === OWN_ATTRIBUTE) attributes.push(...readAttributes(file, valueSpan, true));
      else {
        const whole = { line, start: at, end: at + found[0].replace(/,$/, '').length };
        attributes.unshift(attributeAt(key, filledIn(value, valueOf).text, valueSpan, whole));
      }
      at += found[0].length;
    }
  }
  const style = positional[0] ?? '';
  const named = attributes.find(({ key }) => key === 'language')?.value;
  const language = named ?? (style === 'source' || style === '' ? positional[1] : '') ?? '';
  hasLineNumbers ||= Boolean(positional[2]) || valueOf('source-linenums-option') !== undefined;
  return {
    hasLineNumbers,
    style: style || (language && 'source'),
    language: language.toLowerCase(),
    roles,
    attributes,
  };
}

/** A delimited block that holds other blocks. Its range has both delimiters. */
export interface Container extends Range {
  /** With its title and attributes. */
  readonly extent: Range;
  readonly metadata: Metadata;
  /** The tab that is open, in a `[tabs]` block. */
  tab?: Tab;
  /** The language of the first listing that its title names. */
  namedLanguage?: string;
}
