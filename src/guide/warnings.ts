import { directiveIn, frontMatterEnd } from '../formats/outline.js';
import { rulesOf } from '../forms/index.js';
import { isDiffLanguage } from '../forms/read.js';
import { attributeOf, type Block, placeIn } from '../model/guide.js';
import type { Notice } from '../model/problem.js';
import type { Candidate } from './candidate.js';
import { looksLikeMarker } from './marker.js';
import { isSurelyPath, secondNameIn, strayPathIn } from './names/naming.js';
import { isMarkedAsOutput } from './shell/output-blocks.js';
import { isShell } from './shell/shell-block.js';
import { unsureSiteMarks } from './site-marks.js';

// What is skipped, though the author may have meant it.

type Warning = Omit<Notice, 'place'> & { line?: number };
type WarningCheck = (candidate: Candidate, blocks: readonly Block[]) => Warning | false;

const commandsAsOutput: WarningCheck = ({ frame, lines }, blocks) =>
  blocks.length === 0 &&
  isShell(frame.language, lines) &&
  lines.some((line) => /^(cd|mkdir|touch|mv|cp|rm|git (add|commit|init)) /.test(line)) && {
    message: 'this shell block has no prompt, so all of it is read as output',
    hint: 'Put "$ " before each command, or mark the block `skip`.',
  };

const outputInScript: WarningCheck = ({ frame }, blocks) => {
  const last = blocks.at(-1);
  return (
    last?.kind === 'command' &&
    last.lead === frame.prefix &&
    last.output.length > 0 && {
      line: last.source.end,
      message: 'the rest of this shell block is read as output, though the block has no prompts',
      hint: 'Put "$ " before each command.',
    }
  );
};

const labelAsFile: WarningCheck = ({ frame, lines }, blocks) => {
  const [filename, title] = ['filename', 'title'].map((key) => attributeOf(frame.attributes, key)?.value);
  const label = filename ?? (title?.split(/,? /).some(isSurelyPath) ? title : '');
  return (
    blocks.length === 0 &&
    label !== '' &&
    !isShell(frame.language, lines) &&
    !/\b(terminal|output|console|shell)\b/i.test(label) && {
      message: `"${label}" is read as a label, not a file`,
      hint: 'If it is a file, name it with file=. If not, mark the block `skip`.',
    }
  );
};

const markerInBlock: WarningCheck = ({ frame, lines }, blocks) =>
  blocks.length === 0 &&
  frame.file.format.reader.warnsOfMarkersInBlocks &&
  lines.some((line) => looksLikeMarker(frame.file, line)) && {
    message: 'a marker inside this block is not read',
    hint: 'Check that the block is closed where you meant.',
  };

const gitHeaderInDiff: WarningCheck = ({ frame, lines }) => {
  const header = /^(rename from |copy from |new mode |new file mode 1(?!00644)|Binary files |GIT binary)/;
  const at = isDiffLanguage(frame.language) ? lines.findIndex((line) => header.test(line)) : -1;
  return (
    at >= 0 && {
      line: frame.body.start + at,
      message: 'a diff changes only text, so this line is skipped',
      hint: 'Rename with git mv and set modes with chmod, in a shell block. A binary file is an asset.',
    }
  );
};

const strayPath: WarningCheck = (candidate, blocks) => {
  const { frame, unreadName } = candidate;
  const stray = unreadName === undefined ? undefined : strayPathIn(frame.file.lines[frame.opening]);
  if (!stray || blocks[0]?.kind === 'file' || labelAsFile(candidate, blocks)) return false;
  const isSlip = stray.meant !== undefined && stray.meant !== stray.key;
  return {
    message: `${stray.key ? `"${stray.key}"` : 'this spelling'} names no file, so the block is not written to ${stray.path}`,
    hint: isSlip
      ? `Did you mean ${stray.meant}=?`
      : `Name it as in ${frame.file.format.namingExample}, or add the spelling to "filePatterns" in the config. If it is no file, mark the block \`skip\`.`,
  };
};

const plainFileUnread: WarningCheck = ({ plainFile }, blocks) =>
  plainFile !== undefined &&
  blocks[0]?.kind !== 'file' && {
    message: `the sentence above names ${plainFile}, but this block is not written to it`,
    hint: `Name the block with file=${plainFile}, and mark it \`append\` if it adds to the file. If it is no file, mark it \`skip\`.`,
  };

const secondFile: WarningCheck = (_, [block]) => {
  if (block?.kind !== 'file' || block.whole) return false;
  const second = secondNameIn(block.naming, block.written, block.path);
  return (
    second !== undefined && {
      line: block.start + second.at,
      message: `this comment names ${second.path}, but the whole block goes into ${block.path}`,
      hint: 'Give each file a block of its own. If the file holds this very line, mark the block `whole`.',
    }
  );
};

/** A site may have a meaning of its own for the word, so it starts no commands there. */
const shellOnFence: WarningCheck = ({ frame }, blocks) =>
  blocks[0]?.kind !== 'command' &&
  !isDiffLanguage(frame.language) &&
  frame.attributes.some(({ key, value, inDirective }) => key === 'shell' && value === '' && !inDirective) && {
    message: '`shell` works only in a comment, so this block is not run',
    hint: `To run it, put ${directiveIn(frame.file, 'shell').trim()} above it. Otherwise take the word out.`,
  };

const unsetReference: WarningCheck = ({ frame }, [block]) => {
  const title = attributeOf(frame.attributes, 'title');
  return (
    block?.kind === 'file' &&
    title?.unsetReference !== undefined &&
    title.valueSpan.line === block.naming.span.line && {
      line: title.valueSpan.line,
      message: `this page does not set ${title.unsetReference}, so the block is written to ${block.path}`,
      hint: 'Set it above the block, outside any condition, or name the file with file=.',
    }
  );
};

export function unclosedQuote({ frame }: Candidate): Warning | false {
  const attribute = frame.attributes.find(({ isUnclosed }) => isUnclosed);
  return (
    attribute !== undefined && {
      message: `the quote after ${attribute.key}= is never closed`,
      hint: `Close it. The value is taken to be "${attribute.value}".`,
    }
  );
}

const RUNME_FOLDER = /(?:^|[\s{,])["']?cwd["']?\s*[:=]\s*["']?(?!\.\/?(?:["'\s,}]|$))([^\s"',}]+)/;

/** Runme takes the folder from the fence, or else from the page's front matter. */
const runmeFolder: WarningCheck = ({ frame: { file, opening } }, blocks) => {
  if (blocks[0]?.kind !== 'command') return false;
  const folder = [file.lines[opening], ...file.lines.slice(0, frontMatterEnd(file.lines))]
    .map((line) => RUNME_FOLDER.exec(line)?.[1])
    .find(Boolean);
  return (
    folder !== undefined && {
      message: `cwd is not followed, so these commands run in the guide's current folder, not in ${folder}`,
      hint: `Put cd ${folder} before them and cd - after them, and leave cwd out.`,
    }
  );
};

/** For a block that is no file, or a diff. */
const CHECKS = [
  commandsAsOutput,
  outputInScript,
  labelAsFile,
  strayPath,
  plainFileUnread,
  runmeFolder,
  markerInBlock,
  gitHeaderInDiff,
];

export function warningsAbout(candidate: Candidate, blocks: readonly Block[]): Notice[] {
  const { frame } = candidate;
  if (attributeOf(frame.attributes, 'skip') || isMarkedAsOutput(candidate)) return [];
  const checks = blocks[0]?.kind === 'file' && !rulesOf(blocks[0]).isDiff ? [] : CHECKS;
  return [
    unclosedQuote(candidate),
    secondFile(candidate, blocks),
    shellOnFence(candidate, blocks),
    unsetReference(candidate, blocks),
    ...(candidate.warnings ?? []).filter(
      ({ hidesName }) => hidesName ?? (blocks[0]?.kind === 'file' && !blocks[0].included?.isWholeText),
    ),
    ...checks.map((check) => check(candidate, blocks)),
    ...blocks.flatMap((block) => (block.kind === 'file' ? unsureSiteMarks(block) : [])),
  ].flatMap((found) =>
    found ? { place: placeIn(frame.file, found.line ?? frame.opening), message: found.message, hint: found.hint } : [],
  );
}
