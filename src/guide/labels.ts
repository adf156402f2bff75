import type { GuideFile, Heading } from '../model/format.js';
import { memoized } from '../model/memo.js';
import { indentOf } from '../text/lines.js';
import { looseOutline } from './linked-pages.js';
import { lineAbove } from './names/naming.js';

// A label or an index entry is about whatever follows it, so nothing may come between the two.

const MOST_LINES = 40;

const outlineOf = memoized((file: GuideFile) => looseOutline(file), new WeakMap());

function isCode(file: GuideFile, line: number): boolean {
  return outlineOf(file).some((part) => part.kind === 'code' && part.body.start <= line && line < part.body.end);
}

/** The start of the label that ends right above a line, and is indented as that line is. */
function labelAbove(file: GuideFile, line: number): number | undefined {
  const [last, indent] = [lineAbove(file, line), indentOf(file.lines[line] ?? '')];
  let text = '';
  for (let at = last; at >= 0 && at > last - MOST_LINES; at--) {
    const own = file.lines[at].trimEnd();
    if (own.length > 1000 || (own !== '' && !own.startsWith(indent))) break;
    text = own.slice(indent.length) + (at === last ? '' : `\n${text}`);
    if (file.format.reader.labels.label.test(text)) return isCode(file, at) ? undefined : at;
  }
  return undefined;
}

/** Where the heading or block at this line starts, with the labels above it. */
export function labelsStart(file: GuideFile, line: number): number {
  let start = line;
  for (let above; (above = labelAbove(file, start)) !== undefined;) start = above;
  return start;
}

export function headingStart({ file, start }: Heading): number {
  return labelsStart(file, start);
}
