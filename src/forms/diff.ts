import { elisionTest, looksLikeElision } from '../code/elision.js';
import type { Blob } from '../model/blob.js';
import type { Row } from '../model/guide.js';
import { numberedHunks } from '../text/line-diff.js';
import { joinLines, openText, PLAIN_ENDS } from '../text/lines.js';
import { type Applied, type BlockText, type FormRules, noFile, type Texts } from './form.js';
import { type Gutter, lacksFinalNewline, lineOf, rowIn, splitHeader, STANDARD } from './placing/diff-text.js';
import { applyDiff } from './placing/diff.js';
import { CONTEXTS } from './refit/bodies.js';
import { hunkRangesFor } from './refit/hunk-ranges.js';
import { OwnStyle } from './refit/own-style.js';

function applyPatch({ path, lines }: BlockText, old: Blob | undefined): Applied {
  const { body, creates, deletes } = splitHeader(lines);
  if (!old && body.some((line) => !/^([+\\]|@@|\s*$)/.test(line))) throw noFile(path);
  const file = old && !creates ? openText(old.text) : { lines: [], ends: PLAIN_ENDS };
  const { shown, gutter, lines: result } = applyDiff(path, file.lines, body, elisionTest(path, file.lines));
  const ends = { ...file.ends, noFinalNewline: lacksFinalNewline(body) ?? file.ends.noFinalNewline };
  return deletes ? { text: undefined, shown: [], gutter } : { text: joinLines(result, ends), shown, gutter };
}

function diffBody(block: BlockText, texts: Texts, context: number, gutter: Gutter, style?: OwnStyle): string[] {
  const { header, body } = splitHeader(block.lines);
  const { rows, ranges } = hunkRangesFor(texts, context);
  const hunks = numberedHunks(rows, ranges).filter((hunk) => hunk.rows.some(({ sign }) => sign !== ' '));
  const heads = body.filter((line) => line.startsWith('@@'));
  const isElision = (line: string): boolean =>
    looksLikeElision(line) && !texts.oldBefore.includes(rowIn(line, gutter)?.text ?? line);
  const separator = body.find((line) => !/^[-+]/.test(line) && isElision(line)) ?? '@@';
  const blank = body.includes(' ') ? ' ' : '';
  return header.concat(
    hunks.flatMap((hunk, i) => [
      ...(/\d/.test(heads[0] ?? '')
        ? [hunk.header + (heads.length === hunks.length ? heads[i].replace(/^@@.*?@@/, '') : '')]
        : i > 0 || body[0] === separator
          ? [separator]
          : []),
      ...(style?.restyle(hunk.rows) ?? hunk.rows).map((row) => lineOf(row, gutter) || blank),
    ]),
  );
}

export const DIFF: FormRules = {
  isDiff: true,
  showsOnlyChange: true,
  apply: applyPatch,
  *refit({ block, texts, applied: { gutter = STANDARD } }) {
    const { header, body } = splitHeader(block.lines);
    const own = body.map((line) => (/^(@@|\\ )/.test(line) ? undefined : rowIn(line, gutter)));
    const rows = own.map((row, i): Row => row ?? { sign: ' ', text: `\0${body[i]}` });
    const style = new OwnStyle(rows, texts, elisionTest(block.path, texts.oldBefore));
    const lines = style
      .restyle(style.followed)
      .map((row, i) => (!own[i] || row.text === own[i].text ? body[i] : lineOf(row, gutter)));
    const followed = { ...block, lines: [...header, ...lines] };
    yield followed;
    for (const context of CONTEXTS)
      for (const like of [style, undefined])
        yield { ...block, lines: diffBody(followed, texts, context, gutter, like) };
  },
};
