import type { Range } from '../../model/format.js';
import { unescapeText } from '../../text/shell/quote.js';

/** One file's part of a diff that names its files. */
export interface DiffPart extends Range {
  readonly path: string;
  /** The line that holds the path. */
  readonly line: number;
}

const GIT_HEADER = /^(diff |index |new file|deleted file|(old|new) mode|similarity|rename )/;

function pathIn(header: string): string {
  const name = header.slice(4).split('\t')[0].trimEnd();
  return (/^".*"$/.test(name) ? unescapeText(name.slice(1, -1), 'printf') : name).replace(/^[ab]\//, '');
}

export function diffParts(lines: readonly string[]): DiffPart[] {
  const heads = lines.flatMap((text, at) => {
    if (!text.startsWith('--- ') || !lines[at + 1]?.startsWith('+++ ')) return [];
    let start = at;
    while (start > 0 && GIT_HEADER.test(lines[start - 1])) start--;
    const line = pathIn(lines[at + 1]) === '/dev/null' ? at : at + 1;
    return [{ start, line, path: pathIn(lines[line]) }];
  });
  return heads.map((head, i) => ({ ...head, start: i ? head.start : 0, end: heads[i + 1]?.start ?? lines.length }));
}
