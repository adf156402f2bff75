import type { Attribute, Code, CodeHeader, GuideFile } from '../../model/format.js';
import { isBlank } from '../../text/lines.js';
import { attributeAt, LITERAL_INCLUDE } from '../attributes.js';
import { depthOf, LITERAL, OPTION } from './syntax.js';

export interface RstCode extends Code {
  /** The end of its directive's line and options. */
  readonly headEnd: number;
  /** From the last `highlight` directive. */
  readonly defaultLanguage: string;
}

const QUOTED_CAPTION = /^(``|:(?:file|code|samp):`|`|\*\*|")(.+?)(?:``|`|\*\*|")(?: \([^()]*\))?$/;
const PLAIN_LANGUAGES = /^(?:none|text|default|)$/;
const PROMPT = /^(?:\([\w. -]+\) ?)?\$[ \u00A0]/;

function optionAt(file: GuideFile, key: string, line: number, start: number, valueStart: number): Attribute {
  const text = file.lines[line].trimEnd();
  const written = text.slice(valueStart);
  const quoted = key === ':caption:' ? QUOTED_CAPTION.exec(written) : null;
  const from = Math.min(valueStart, text.length) + (quoted?.[1].length ?? 0);
  const value = quoted?.[2] ?? written;
  const plain = key === ':caption:' && !quoted ? value.replace(/\\(?=[_*])/g, '') : value;
  return attributeAt(key, plain, { line, start: from, end: from + value.length }, { line, start, end: text.length });
}

/** The options among these lines, each keyed like `:lines:`. */
export function optionsIn(file: GuideFile, start: number, end: number): Attribute[] {
  const options: Attribute[] = [];
  for (let line = start; line < end; line++) {
    const [text, last] = [file.lines[line], options.at(-1)];
    const option = OPTION.exec(text);
    if (last && depthOf(text) > depthOf(file.lines[last.span.line]))
      options[options.length - 1] =
        last.value === ''
          ? optionAt(file, last.key, line, text.search(/\S/), text.search(/\S/))
          : { ...last, value: `${last.value} ${text.trim()}` };
    else if (option) options.push(optionAt(file, option[2].toLowerCase(), line, option[1].length, option[0].length));
  }
  return options;
}

/** A directive's argument may also stand on the line below it. */
function argumentOf(file: GuideFile, { start, infoStart, headEnd }: RstCode): Attribute {
  const below = start + 1 < headEnd ? file.lines[start + 1] : '';
  return isBlank(file.lines[start].slice(infoStart)) && !isBlank(below) && !OPTION.test(below)
    ? optionAt(file, LITERAL_INCLUDE, start + 1, below.search(/\S/), below.search(/\S/))
    : optionAt(file, LITERAL_INCLUDE, start, infoStart, infoStart);
}

export function readHeader(file: GuideFile, given: Code): CodeHeader {
  const code = given as RstCode;
  const options = optionsIn(file, code.start + 1, code.headEnd);
  const valueOf = (key: string): string | undefined => options.find((option) => option.key === key)?.value;
  const ignored = options.find(({ key, value }) => key === ':class:' && /(^|\s)ignore(\s|$)/.test(value));
  const attributes = [...options, ...(ignored ? [{ ...ignored, key: 'skip', value: '' }] : [])];
  const argument = argumentOf(file, code);
  const isInclude = code.fence === 'literalinclude';
  const own = isInclude ? valueOf(':language:') : argument.value.split(/\s/)[0];
  const language = (own || code.defaultLanguage).toLowerCase();
  const isSession = PLAIN_LANGUAGES.test(language) && PROMPT.test(code.lines.find((line) => !isBlank(line)) ?? '');
  return {
    language: isSession ? 'console' : language,
    attributes: isInclude ? [argument, ...attributes] : attributes,
    optionLines: 0,
    takesNoLanguage: code.fence === LITERAL && !isSession && /^(?:default)?$/.test(language),
  };
}
