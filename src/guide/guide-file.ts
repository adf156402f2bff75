import { formatOf } from '../formats/index.js';
import type { GuideFile } from '../model/format.js';
import { LIMITS } from '../model/limits.js';
import { Problem } from '../model/problem.js';
import { decodeFile, encodeFile } from '../text/encoding.js';
import { keptLines } from '../text/line-diff.js';

function refuseSize(name: string, limit: string): never {
  throw new Problem(`the guide is over the limit of ${limit}`, {
    place: { file: name },
    hint: 'Split it into several guides, each with `from`.',
  });
}

export function openGuideFile(path: string, name: string, bytes: Buffer): GuideFile {
  if (bytes.length > LIMITS.guideBytes) refuseSize(name, `${LIMITS.guideBytes >> 20} MiB`);
  const { text, ...saved } = decodeFile(bytes, name);
  const separator = !text.includes('\n') && text.includes('\r') ? '\r' : '\n';
  let lines = text.split(separator, LIMITS.guideLines + 1);
  if (lines.length > LIMITS.guideLines) refuseSize(name, `${LIMITS.guideLines} lines`);
  const noFinalNewline = lines.at(-1) !== '';
  if (!noFinalNewline) lines.pop();

  let lineEnd: string = separator;
  let mixedEnds: string[] | undefined;
  if (text.includes('\r\n')) {
    const ended = lines.length - (noFinalNewline ? 1 : 0);
    const ends = lines.map((line, i) => (i < ended && line.endsWith('\r') ? '\r\n' : '\n'));
    const crlfCount = ends.filter((end) => end === '\r\n').length;
    lines = lines.map((line, i) => (ends[i] === '\n' ? line : line.slice(0, -1)));
    if (crlfCount * 2 > ended) lineEnd = '\r\n';
    if (crlfCount < ended) mixedEnds = ends;
  }
  return { path, name, format: formatOf(path, name), ...saved, lines, lineEnd, mixedEnds, noFinalNewline };
}

/** The file with other lines. Those that stay keep their own line ends. */
export function withLines(file: GuideFile, texts: readonly string[]): GuideFile {
  const lines = texts.some((text) => text.includes('\n')) ? texts.flatMap((text) => text.split('\n')) : texts;
  const old = file.mixedEnds;
  const mixedEnds = old && keptLines(file.lines, lines).map((at) => (at === undefined ? file.lineEnd : old[at]));
  return { ...file, lines, mixedEnds };
}

export function bytesOf(file: GuideFile): Buffer {
  const { lines, mixedEnds, lineEnd } = file;
  const finalEnd = file.noFinalNewline || lines.length === 0 ? '' : (mixedEnds?.at(-1) ?? lineEnd);
  const text = mixedEnds ? lines.map((line, i) => (i ? mixedEnds[i - 1] : '') + line).join('') : lines.join(lineEnd);
  return encodeFile(text + finalEnd, file);
}
