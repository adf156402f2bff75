import type { GuideFile } from '../model/format.js';
import { placeIn, readingOrder } from '../model/guide.js';
import type { Project } from '../project/project.js';
import type { AuditFinding, ShownSteps } from '../project/results/audit.js';
import { AuditedGuide, type Found } from './guide.js';
import { History } from './history.js';
import { staleLineNumbers } from './stale-line-number.js';
import { staleLinks } from './stale-link.js';
import { staleVersions } from './stale-version.js';
import { unknownNames } from './unknown-name.js';
import { unknownPaths } from './unknown-path.js';
import { unknownRefs } from './unknown-ref.js';
import { unshownChanges } from './unshown-change.js';
import { wrongMarks } from './wrong-mark.js';

const KINDS: readonly ((guide: AuditedGuide, history: History) => Found[])[] = [
  ...[unshownChanges, unknownNames, unknownPaths, staleLinks],
  ...[unknownRefs, staleLineNumbers, wrongMarks, staleVersions],
];

/** What could end inline code, a link or a command, or be read as markup in one. */
const UNSAFE = /[^\p{L}\p{N}_$./@%#:+-]/u;

const TABLE_ROWS = 40;

/** Whether the line's width counts, as in an underlined heading or a drawn table. */
function hasFixedWidth({ lines }: GuideFile, line: number): boolean {
  const next = lines[line + 1] ?? '';
  if (/^([=~^+*#"':._-])\1{2,}\s*$/.test(next) && Math.abs(next.length - lines[line].length) < next.length / 2)
    return true;
  const isRule = (text: string): boolean => /^\s*(?:\+[-=]+){1,50}\+\s*$|^\s*=+(?: +=+){1,50}\s*$/.test(text);
  return [lines.slice(Math.max(line - TABLE_ROWS, 0), line), lines.slice(line, line + TABLE_ROWS)].every((near) =>
    near.some(isRule),
  );
}

function findingOf({ file, span, replacement: text, ...said }: Found, command: string): AuditFinding {
  const { line, start, end } = span;
  const range = {
    start: { line: line + 1, column: start + 1 },
    end: end > start ? { line: line + 1, column: end + 1 } : { line: line + 2, column: 1 },
  };
  const isSafe =
    text !== undefined && !UNSAFE.test(text) && (text.length === end - start || !hasFixedWidth(file, line));
  const fix = isSafe ? { command, text } : undefined;
  return { severity: 'error', place: placeIn(file, line), range, ...said, ...(fix && { fix }) };
}

/** All that would stop a reader, in reading order. */
export function findingsIn(project: Project, shown: ShownSteps): AuditFinding[] {
  const guide = new AuditedGuide(project, shown);
  const [history, order] = [new History(guide), readingOrder(project.files)];
  const command = `${project.settings.commandLine('audit')} --fix`;
  return KINDS.flatMap((find) => find(guide, history))
    .map((found) => findingOf(found, command))
    .sort((a, b) => order(a.place, b.place) || a.range!.start.column - b.range!.start.column);
}
