import { isPreamble } from '../../code/line-kinds.js';
import { hasText } from './nesting.js';

// Blocks are read from indentation, which the sections of a settings file lack. So they get some while they are placed.

const SETTINGS_FILE = /\.(?:toml|ini|cfg|conf|service|desktop|editorconfig|gitconfig|gitmodules)$|(?:^|\/)Pipfile$/;
const HEADER = /^\[.*\]\s*(?:[#;].*)?$/;
const MARGIN = '  ';

export function showsSection(path: string, lines: readonly string[]): boolean {
  return SETTINGS_FILE.test(path) && lines.some((line) => HEADER.test(line));
}

/** All lines move right, except headers and the comments directly above them. */
export function indentSections<Line extends string | undefined>(lines: readonly Line[]): (Line | string)[] {
  let isHeading = false;
  return lines
    .toReversed()
    .map((line) => {
      isHeading = hasText(line) && (HEADER.test(line) || (isHeading && line.startsWith('#') && isPreamble(line)));
      return isHeading || !line ? line : MARGIN + line;
    })
    .reverse();
}

export function outdentSections(lines: readonly string[]): string[] {
  return lines.map((line) => (line.startsWith(MARGIN) ? line.slice(MARGIN.length) : line));
}
