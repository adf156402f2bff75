import { readAttributes } from '../formats/attributes.js';
import { containerPrefixOf } from '../formats/outline.js';
import { FORM_FLAGS } from '../forms/read.js';
import type { Attribute, GuideFile, Range } from '../model/format.js';
import { placeIn } from '../model/guide.js';
import { Problem } from '../model/problem.js';
import { didYouMean } from '../text/suggestion.js';
import { READY_KEYS } from './shell/readiness.js';

const KEYS = [
  'file',
  'step',
  'asset',
  ...FORM_FLAGS,
  'skip',
  'shell',
  'crlf',
  'no-final-newline',
  'encoded',
  'weak-names',
  'hidden',
  'fails',
  'verify',
  'output',
  ...READY_KEYS,
];

/** A comment for us: `<!-- repo-builder: … -->`, or the same in another format's comment. */
export interface Directive extends Range {
  readonly attributes: readonly Attribute[];
  /** Whether the comment goes on, around blocks that readers do not see. */
  readonly isOpen: boolean;
}

export function readDirective(file: GuideFile, line: number): Directive | undefined {
  const text = file.lines[line];
  if (!text.includes('repo-builder')) return undefined;
  const { comments } = file.format.reader;
  const container = containerPrefixOf(text);
  const opening = comments.opening.exec(text.slice(container.length))?.[0];
  const lead = opening === undefined ? undefined : container + opening;
  const label = lead === undefined ? undefined : /^repo-builder\b:?/.exec(text.slice(lead.length))?.[0];
  if (label === undefined) return undefined;
  const closing = comments.closing ? text.search(comments.closing) : text.length;
  const span = { line, start: lead!.length + label.length, end: closing < 0 ? text.length : closing };
  // Without the colon it is a remark that starts with our name, unless it opens around hidden blocks.
  const mayHide = comments.closing ? closing < 0 : text.trimEnd().length === span.start;
  if (!mayHide && !label.endsWith(':')) return undefined;
  const attributes = readAttributes(file, span, true);
  const unknown = attributes.find(({ key }) => !KEYS.includes(key));
  if (unknown) {
    throw new Problem(`"${unknown.key}" is not an attribute`, {
      place: placeIn(file, line),
      hint: `${didYouMean(unknown.key, KEYS)}A path with spaces needs quotes.`,
    });
  }
  return { start: line, end: line + 1, attributes, isOpen: closing < 0 };
}
