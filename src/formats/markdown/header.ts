import type { Attribute, Code, CodeHeader, GuideFile } from '../../model/format.js';
import { attributeOf } from '../../model/guide.js';
import { attributeAt, LITERAL_INCLUDE, readInfo, SNIPPET } from '../attributes.js';
import { SHORTCODE, shortcodeHighlights } from './loose.js';
import { snippetHeader } from './snippets.js';

function mystOptions(file: GuideFile, code: Code, hasNoText = false): { attributes: Attribute[]; count: number } {
  const attributes: Attribute[] = [];
  // Options are lines such as `:key: value`, or `key: value` between two lines of dashes.
  const isYaml = hasNoText && code.lines[0]?.trim() === '---';
  const pattern = isYaml ? /^([\w-]+:)\s*["']?(.*?)["']?$/d : /^(:[\w-]+:)\s*[`"]?(.*?)[`"]?$/d;
  for (const [i, text] of code.lines.entries()) {
    const option = pattern.exec(text.trimEnd().slice(0, 1000));
    if (!option && isYaml) continue;
    if (!option) break;
    const line = code.start + 1 + i;
    const start = file.lines[line].length - text.length + option.indices![2][0];
    const span = { line, start, end: start + option[2].length };
    attributes.push(attributeAt(isYaml ? `:${option[1]}` : option[1], option[2], span));
  }
  return {
    attributes,
    count: attributes.length + (attributes.length > 0 && code.lines[attributes.length]?.trim() === '' ? 1 : 0),
  };
}

/** MyST's `{literalinclude} path`, whose body is only options. */
function literalInclude(file: GuideFile, code: Code): CodeHeader | undefined {
  const info = file.lines[code.start].slice(code.infoStart, code.infoEnd);
  const lead = /^\s*\{literalinclude\}\s*/.exec(info)?.[0];
  if (lead === undefined) return undefined;
  const [value, start] = [info.slice(lead.length).trimEnd(), code.infoStart + lead.length];
  const span = { line: code.start, start, end: start + value.length };
  const { attributes } = mystOptions(file, code, true);
  return {
    language: attributeOf(attributes, ':language:')?.value.toLowerCase() ?? '',
    attributes: [attributeAt(LITERAL_INCLUDE, value, span), ...attributes],
    optionLines: code.lines.length,
  };
}

export function readFenceHeader(file: GuideFile, code: Code): CodeHeader {
  const included = code.fence === SNIPPET ? snippetHeader(file, code) : literalInclude(file, code);
  if (included) return included;
  const { language, attributes, hasOptions } = readInfo(file, code);
  const options = hasOptions ? mystOptions(file, code) : { attributes: [], count: 0 };
  const highlights = code.fence === SHORTCODE ? shortcodeHighlights(file, code.start) : [];
  return { language, attributes: [...attributes, ...options.attributes, ...highlights], optionLines: options.count };
}
