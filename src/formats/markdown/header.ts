import type { Code, CodeHeader } from '../../model/format.js';
import type { Attribute, GuideFile } from '../../model/guide.js';
import { readInfo } from '../attributes.js';
import { SHORTCODE, shortcodeHighlights } from './loose.js';

function mystOptions(file: GuideFile, code: Code): { attributes: Attribute[]; count: number } {
  const attributes: Attribute[] = [];
  for (const text of code.lines) {
    const option = /^(:[\w-]+:)\s*[`"]?(.*?)[`"]?$/d.exec(text.trimEnd().slice(0, 1000));
    if (!option) break;
    const line = code.start + 1 + attributes.length;
    const start = file.lines[line].length - text.length + option.indices![2][0];
    const span = { line, start, end: start + option[2].length };
    attributes.push({ key: option[1], value: option[2], span, valueSpan: span, inDirective: false });
  }
  return {
    attributes,
    count: attributes.length + (attributes.length > 0 && code.lines[attributes.length]?.trim() === '' ? 1 : 0),
  };
}

export function readFenceHeader(file: GuideFile, code: Code): CodeHeader {
  const { language, attributes, hasOptions } = readInfo(file, code);
  const options = hasOptions ? mystOptions(file, code) : { attributes: [], count: 0 };
  const highlights = code.fence === SHORTCODE ? shortcodeHighlights(file, code.start) : [];
  return { language, attributes: [...attributes, ...options.attributes, ...highlights], optionLines: options.count };
}
