import type { Condition, GuideFile, Preprocessing } from '../../model/format.js';
import { readBlocks } from './blocks.js';
import { ATTRIBUTE_ENTRY, CONDITIONAL, INCLUDE, trimmed } from './syntax.js';

/** What Asciidoctor sets when it makes HTML. */
const BUILT_IN = /^(asciidoctor(-version)?|backend(-html5)?|basebackend(-html)?|doctype|filetype(-html)?)$/;

/** Conditions are decided as for HTML, with no attributes but the page's own. */
export function readPreprocessing(file: GuideFile): Preprocessing {
  const [conditions, includes]: [Condition[], Preprocessing['includes'][number][]] = [[], []];
  if (!file.lines.some((line) => line.startsWith('i') && line.includes('::'))) return { conditions, includes };
  const { outline, comments } = readBlocks(file);
  const [isCode, isComment] = [new Uint8Array(file.lines.length), new Uint8Array(file.lines.length)];
  for (const item of outline) if (item.kind === 'code') isCode.fill(1, item.body.start, item.body.end);
  for (const { start, end } of comments) isComment.fill(1, start, end);
  const isSet = new Map<string, boolean>();
  const open: Omit<Condition, 'end'>[] = [];
  file.lines.forEach((written, at) => {
    if (isComment[at]) return;
    const line = trimmed(written);
    const isRead = !isCode[at] && open.every(({ isMet }) => isMet);
    const [entry, include, conditional] = [ATTRIBUTE_ENTRY, INCLUDE, CONDITIONAL].map((pattern) => pattern.exec(line));
    if (entry && isRead) isSet.set(entry[2].toLowerCase(), entry[1] + entry[3] === '');
    if (include && isRead && !/^[a-z][\w+.-]+:\/\/|^\{[\w-]*ur[il][\w-]*\}/i.test(include[1]))
      includes.push({ line: at, path: include[1] });
    if (!conditional) return;
    const [, keyword, target, text] = conditional;
    if (keyword === 'endif') {
      conditions.push({ ...(open.pop() ?? { start: at, isMet: true }), end: at + 1 });
      return;
    }
    const names = target.toLowerCase().split(/[,+]/);
    const holds = (name: string): boolean => isSet.get(name) ?? BUILT_IN.test(name);
    const isDefined = target.includes('+') ? names.every(holds) : names.some(holds);
    const condition = { start: at, isMet: keyword === 'ifeval' || isDefined === (keyword === 'ifdef') };
    if (keyword === 'ifeval' || text === '') open.push(condition);
    else conditions.push({ ...condition, end: at + 1 });
  });
  return {
    conditions: [...conditions, ...open.map((condition) => ({ ...condition, end: file.lines.length }))],
    includes,
  };
}
