import type { Code, GuideFile, LineWarning, Range } from '../../model/format.js';
import { attributeOf } from '../../model/guide.js';
import { leastIndent } from '../../text/lines.js';
import type { Metadata } from './metadata.js';
import type { ValueOf } from './page-attributes.js';
import { isMarkup, substituted, substitutionNames, type Substitutions } from './substitutions.js';

/** What readers see of a listing's body, and what makes it so. */
export interface ListingText extends Pick<Code, 'prefix' | 'lines' | 'source'> {
  readonly warnings: readonly LineWarning[];
  /** Where its text is markup. */
  readonly subs?: Substitutions;
  /** How far the page indents the line that is least indented, where `prefix` follows from that. */
  readonly indent?: number;
}

/** `isIndented` is for a paragraph that only its indentation makes code. */
export function listingText(
  file: GuideFile,
  body: Range,
  { attributes, style }: Metadata,
  { valueOf, isInTable, isIndented }: { valueOf: ValueOf; isInTable: boolean; isIndented: boolean },
): ListingText {
  const written = file.lines.slice(body.start, body.end);
  const warnings: LineWarning[] = [];
  const given = attributeOf(attributes, 'indent')?.value ?? (style === 'source' ? valueOf('source-indent') : undefined);
  const wanted = isIndented ? 0 : /^\d+$/.test(given ?? '') ? Number(given) : undefined;
  const least = wanted === undefined ? '' : (leastIndent(written) ?? ' '.repeat(wanted));
  const indent = wanted !== undefined && wanted <= least.length ? wanted : undefined;
  if (indent !== wanted) {
    const message = `an indent of ${wanted} shows these lines further in than they are written to the file`;
    warnings.push({ line: body.start, message, hint: 'Indent them as the file has them, and set indent to match.' });
  }
  const prefix = indent === undefined ? '' : least.slice(0, least.length - indent);
  const source = prefix ? written.map((line) => line.slice(prefix.length)) : written;
  const text = { prefix, indent: isIndented ? undefined : indent, warnings };
  const subs = { names: substitutionNames(attributeOf(attributes, 'subs')?.value), valueOf, isInTable };
  if (!isMarkup(subs)) return { ...text, lines: source };
  const shown = substituted(source, subs);
  const [first] = shown.warnings.toSorted((a, b) => a.at - b.at);
  if (first)
    warnings.push({ ...first, line: body.start + source.join('\n').slice(0, first.at).split('\n').length - 1 });
  return { ...text, lines: shown.lines, source, subs };
}
