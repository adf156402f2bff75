import type { parser as lezerParser } from '@lezer/javascript';
import { createRequire } from 'node:module';
import { cached } from '../model/memo.js';
import { parseJson } from '../text/json.js';
import { indentationErrors, repeatedKeys } from './nesting.js';
import type { Syntax } from './syntax.js';
import { type CodeLine, textsOf } from './tokens.js';

type Parser = typeof lezerParser;

const parsers = new Map<string, Parser>();

/** A parser takes longer to load than a small check to run, so none is loaded before an edit needs it. */
function parserFor(name: string, text: string): Parser {
  const [language, ...dialects] = name.split(' ');
  // PHP with no opening tag is a part of a file.
  const top = language === 'php' && !text.includes('<?') ? 'Program' : undefined;
  return cached(parsers, name + top, () => {
    const { parser } = createRequire(import.meta.url)(`@lezer/${language}`) as { parser: Parser };
    return parser.configure({ dialect: dialects.join(' '), top });
  });
}

function parserErrors(name: string, text: string): number {
  let errors = 0;
  const cursor = parserFor(name, text).parse(text).cursor();
  do if (cursor.type.isError) errors++;
  while (cursor.next());
  return errors;
}

/** Settings files in JSON may have comments and trailing commas, and a block may show some members alone. */
function jsonErrors(lines: readonly CodeLine[]): number {
  const text = lines.map(({ text: line, codeEnd }) => line.slice(0, codeEnd)).join('\n');
  const isJson = (source: string): boolean => parseJson(source) !== undefined;
  if (isJson(text) || isJson(`{${text.replace(/,\s*$/, '')}}`)) return 0;
  return isJson(text.replace(/,(?=\s*[\]}])/g, '')) ? 1 : 2;
}

const known = new Map<Syntax, Map<string, number>>();
const MOST_KNOWN = 20_000;

/** The errors that take no parser to find, and that the parsers let pass. */
export function layoutErrors(lines: readonly CodeLine[]): number {
  return lines.length === 0 ? 0 : repeatedKeys(lines) + (lines[0].mode.syntax.hasSuites ? indentationErrors(lines) : 0);
}

/** How many errors the lines have, read as a file. */
export function syntaxErrors(lines: readonly CodeLine[]): number {
  const syntax = lines[0]?.mode.syntax;
  if (!syntax?.parser) return layoutErrors(lines);
  const text = `${textsOf(lines).join('\n')}\n`;
  if ((known.get(syntax)?.size ?? Infinity) > MOST_KNOWN) known.set(syntax, new Map());
  const { parser } = syntax;
  const count = (): number => (parser === 'json' ? jsonErrors(lines) : parserErrors(parser, text));
  return cached(known.get(syntax)!, text, () => count() + layoutErrors(lines));
}
