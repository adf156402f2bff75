import { addTo } from '../../model/groups.js';
import { ATTRIBUTE_ENTRY } from './syntax.js';

/** Gives an attribute's value, or undefined where the page does not surely set it. */
export type ValueOf = (name: string) => string | undefined;

export const REFERENCE = /(?<escape>\\)?\{(?<name>\w[\w-]*)\}/dg;
/** Attributes that repeat each other could grow without end. */
const LONGEST_VALUE = 1000;

/** The text with its references filled in, and the first that is left as it stands. */
export function filledIn(source: string, valueOf: ValueOf): { text: string; unset?: string } {
  let unset: string | undefined;
  const text = source.replace(REFERENCE, (reference, escape: string | undefined, name: string) => {
    const value = escape ? reference.slice(1) : valueOf(name);
    if (value === undefined) unset ??= reference;
    return value ?? reference;
  });
  return { text, unset };
}

/** The attributes that a page sets, as they stand at each of its lines. */
export class PageAttributes {
  private readonly entries = new Map<string, { line: number; value?: string }[]>();

  /** `isSure` is false under a condition, which a site may decide either way. */
  add(entry: string, line: number, isSure: boolean): void {
    const [lead, before, name, after] = ATTRIBUTE_ENTRY.exec(entry)!;
    const { text, unset } = filledIn(entry.slice(lead.length).trim(), this.at(line));
    const isPlain = text.length <= LONGEST_VALUE && !/ [\\+]$|^pass:/.test(text);
    const value = isSure && isPlain && unset === undefined && before + after === '' ? text : undefined;
    addTo(this.entries, name.toLowerCase(), { line, value });
  }

  at(line: number): ValueOf {
    return (name) => this.entries.get(name.toLowerCase())?.findLast((entry) => entry.line < line)?.value;
  }
}
