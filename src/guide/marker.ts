import { containerPrefixOf, continuedPrefix, opensComment } from '../formats/outline.js';
import type { Frame, GuideFile, Passage, Range } from '../model/format.js';
import { type CommandBlock, placeIn } from '../model/guide.js';
import { isComplete, straightenQuotes } from '../text/shell/scan.js';

const EMPHASIS = '[*_]{0,3}';
const LABEL = new RegExp(
  String.raw`^(\x60*)(?:${EMPHASIS}(?:NOTE|INFO|TIP)${EMPHASIS}:${EMPHASIS}\s*)?` +
    String.raw`(\x60*)${EMPHASIS}GIT${EMPHASIS}\s?:${EMPHASIS}\s*(\x60\+|\x60+ ?|@)?(?:\$ )?(?=git\s)`,
  'i',
);
const SUBCOMMAND = /^git\s+(?:-|(?:init|add|rm|mv|commit|tag|status|checkout|switch|branch|merge|push|update-index)\b)/;
/** A mistyped subcommand is still a marker, and an error; "git is a tool" is prose. */
const HAS_SHELL_SYNTAX = /\s-{1,2}[a-z]|&/;

const MOST_WRAPPED_LINES = 50;

/** Finds a marker's label. `lead` is all that stands before the commands. */
function labelIn({ format: { reader } }: GuideFile, line: string): { lead: string; quoted: string } | undefined {
  if (!/git/i.test(line)) return undefined;
  const container = containerPrefixOf(line);
  const text = line.slice(container.length);
  const opening = (reader.paragraphOpening?.exec(text) ?? reader.comments.opening.exec(text))?.[0] ?? '';
  const label = LABEL.exec(text.slice(opening.length));
  return label
    ? { lead: container + opening + label[0], quoted: (label[1] || label[2] || (label[3] ?? '')).trim() }
    : undefined;
}

function splitTrail(file: GuideFile, text: string, lead: string, quoted: string): [string, string] {
  const { closing: commentEnd } = file.format.reader.comments;
  const comment = commentEnd && opensComment(file, lead) ? text.search(new RegExp(`(${commentEnd.source})\\s*$`)) : -1;
  let end = (comment < 0 ? text : text.slice(0, comment)).trimEnd().length;
  const closing = quoted ? text.lastIndexOf([...quoted].reverse().join(''), end) : -1;
  if (closing >= 0) end = text.slice(0, closing).trimEnd().length;
  return [text.slice(0, end), text.slice(end)];
}

/** The frame of a block that has no fence, such as a marker or an asset's comment. */
export function unfencedFrame(file: GuideFile, range: Range): Frame {
  const prefix = continuedPrefix(containerPrefixOf(file.lines[range.start]));
  return {
    file,
    ...range,
    body: range,
    opening: range.start,
    fence: '',
    language: '',
    prefix,
    margin: prefix,
    attributes: [],
  };
}

function markerAt(file: GuideFile, start: number, passage: Passage, startsComment: boolean): CommandBlock | undefined {
  const first = file.lines[start];
  const label = labelIn(file, first);
  if (!label || (passage.kind === 'comment' && !startsComment)) return undefined;
  const { lead, quoted } = label;

  let source = first.slice(lead.length);
  if (!SUBCOMMAND.test(source) && !HAS_SHELL_SYNTAX.test(source)) return undefined;

  let end = start + 1;
  const isWrapped = (): boolean => {
    const [text, trail] = splitTrail(file, source, lead, quoted);
    if (trail.trim() !== '') return false;
    const goesOn = /^[\s>]*(&|-{1,2}[a-z]|git (add|commit|tag)\b)/.test(file.lines[end]);
    return goesOn || /(&|git\s+commit|\s-a?m)$/.test(text) || !isComplete(straightenQuotes(text));
  };
  // An editor may have wrapped the paragraph, and a reader sees the break as a space.
  while (end < Math.min(passage.end, start + MOST_WRAPPED_LINES) && isWrapped())
    source = `${source.trimEnd().replace(/\s\\$/, '')} ${file.lines[end++].replace(/^[\s>]*/, '')}`;

  const [written, trail] = splitTrail(file, source, lead, quoted);
  const spans = quoted === '`' ? written.replace(/`\s*(?:&&?|;|,|,? ?(?:and|then))?\s*`(?=git\s)/g, ' && ') : written;
  const range = { start, end };
  const frame = unfencedFrame(file, range);
  const text = straightenQuotes(spans);
  return {
    kind: 'command',
    frame,
    ...range,
    source: range,
    place: placeIn(file, start),
    text,
    lead,
    trail,
    continuation: frame.prefix,
    isMarker: true,
    output: [],
  };
}

export function readMarkers(file: GuideFile, passage: Passage): CommandBlock[] {
  const markers: CommandBlock[] = [];
  // In a comment that holds other text, a marker is commented out.
  const isOnlyOpening = file.lines[passage.start].trim().replace(file.format.reader.comments.opening, '') === '';
  const firstText = isOnlyOpening ? passage.start + 1 : passage.start;
  for (let at = passage.start; at < passage.end;) {
    const marker = markerAt(file, at, passage, at === firstText || markers.length > 0);
    if (marker) markers.push(marker);
    at = marker?.end ?? at + 1;
  }
  return markers;
}

export function looksLikeMarker(file: GuideFile, line: string): boolean {
  return labelIn(file, line) !== undefined;
}
