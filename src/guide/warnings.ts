import { rulesOf } from '../forms/index.js';
import { isDiffLanguage } from '../forms/read.js';
import { attributeOf, type Block, placeIn } from '../model/guide.js';
import type { Notice } from '../model/problem.js';
import type { Candidate } from './code-block.js';
import { looksLikeMarker } from './marker.js';
import { isSurelyPath } from './naming.js';
import { isShell } from './shell-block.js';

// What is skipped, though the author may have meant it.

type WarningCheck = (
  candidate: Candidate,
  blocks: readonly Block[],
) => (Omit<Notice, 'place'> & { line?: number }) | false;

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

const CHECKS = [commandsAsOutput, outputInScript, labelAsFile, markerInBlock, gitHeaderInDiff];

export function warningsAbout(candidate: Candidate, blocks: readonly Block[]): Notice[] {
  const { frame } = candidate;
  if (attributeOf(frame.attributes, 'skip') || (blocks[0]?.kind === 'file' && !rulesOf(blocks[0]).isDiff)) return [];
  return CHECKS.flatMap((check) => {
    const found = check(candidate, blocks);
    if (!found) return [];
    return [{ place: placeIn(frame.file, found.line ?? frame.opening), message: found.message, hint: found.hint }];
  });
}
