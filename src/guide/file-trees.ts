import { joinPath } from '../model/files/paths.js';
import type { Span } from '../model/format.js';
import type { CodeBlock } from './linked-pages.js';

/** A file or folder in a drawn tree. */
export interface TreeEntry {
  /** Below the tree's top. */
  readonly path: string;
  /** The last part of the path, and where the page has it. */
  readonly name: string;
  readonly span: Span;
}

const BRANCH = /^[\s│|]*(?:[├└┣┗][─━]+|[|`+\\]-{2,})\s*(?=[\w.[@])/;
const INDENTED = /^\s*(?=[\w.[@][^\s]*(?:\/|\.\w+)(?:\s+(?:#|\/\/|<-|←).*)?\s*$)/;

/** Reads a tree that is drawn with lines, as `tree` prints it, or by indenting below folders that end with a slash. */
export function treeEntriesIn({ lines, frame }: CodeBlock): TreeEntry[] {
  const isDrawn = lines.filter((line) => BRANCH.test(line)).length >= 2;
  const isIndented = lines.every((line) => INDENTED.test(line)) && lines.some((line) => /\/\s*$/.test(line));
  const above: { depth: number; path: string }[] = [];
  return (isDrawn || isIndented ? lines : []).flatMap((text, at) => {
    const depth = (isDrawn ? BRANCH : INDENTED).exec(text)?.[0].length;
    if (depth === undefined) return [];
    const name = /^\S+?(?=[/*]?(?:\s|$))/.exec(text.slice(depth))![0];
    while (above.length > 0 && above.at(-1)!.depth >= depth) above.pop();
    const [path, line] = [joinPath(above.at(-1)?.path ?? '', name), frame.body.start + at];
    above.push({ depth, path });
    const start = frame.file.lines[line]?.indexOf(name) ?? -1;
    return start < 0 ? [] : { path, name, span: { line, start, end: start + name.length } };
  });
}
