import { languageOf } from '../code/languages.js';
import { rulesOf } from '../forms/index.js';
import { headingStart } from '../guide/labels.js';
import { commits, nameOfUnit, unitsOf } from '../guide/shell/units.js';
import type { GuideFile, Heading } from '../model/format.js';
import { type CommandBlock, type FileBlock, fileOf, type Guide, type ReadingRules } from '../model/guide.js';
import { joinerOf, leadOf } from './command-edits.js';

export interface MarkerSpelling {
  readonly lead: string;
  readonly trail: string;
  readonly joiner: string;
  readonly quote: '"' | "'";
  /** The guide's usual commands: `git add .`, and `git commit -a -m`. */
  readonly stage: string;
  readonly commit: string;
  /** Whether the guide commits in shell blocks and has no markers. */
  readonly inShell: boolean;
  /** Whether the spelling is the one that sync gives a new guide. */
  readonly isOurs: boolean;
}

/** How a guide writes things, so that what sync adds looks like the rest. */
export interface Spelling extends SectionStyle {
  readonly file: GuideFile;
  readonly rules: ReadingRules;
  readonly namesWeakly: boolean;
  /** Whether blocks in our own spelling go unchecked until the proof. It is quicker, and nearly always right. */
  readonly isTrusted?: boolean;
  /** A block whose way of naming its file new blocks copy. */
  readonly sample?: FileBlock;
  readonly languageFor: (path: string) => string;
  readonly usesDiffs: boolean;
  readonly fence: string;
  readonly shell: { readonly language: string; readonly prompt: string };
  readonly marker: MarkerSpelling;
  readonly underlinesHeadings: boolean;
}

/** The last of the items whose key is the most common. */
function typical<T>(items: readonly T[], key: (item: T) => string | number): T | undefined {
  const counts = new Map<string | number, number>();
  let best: { item: T; count: number } | undefined;
  for (const item of items) {
    const count = (counts.get(key(item)) ?? 0) + 1;
    counts.set(key(item), count);
    if (count >= (best?.count ?? 0)) best = { item, count };
  }
  return best?.item;
}

/** What stands before and after the commands of a marker that readers do not see. */
export function hiddenMarkerIn(file: GuideFile): [lead: string, trail: string] {
  const [opening, closing] = file.format.writer.comment(file);
  return [`${opening}GIT: `, closing];
}

/** Without what it switches on for its own block: `js-vue` has Vue evaluate the code. */
function bareLanguage({ frame }: FileBlock | CommandBlock): string {
  return frame.language.replace(/-vue$/, '');
}

/** Only a first draft gets visible markers unasked. */
function markerSpelling(file: GuideFile, committing: readonly CommandBlock[], isDraft: boolean): MarkerSpelling {
  const { format } = file;
  const marker = typical(
    committing.filter(({ isMarker }) => isMarker),
    ({ lead }) => lead,
  );
  const sample = marker ?? committing.at(-1);
  const units = sample ? unitsOf(sample) : [];
  const commit = /^(git commit(?: -a)? -a?m) (["']?)/.exec(units.find(commits)?.text ?? '');
  const stage = units.findLast(
    (unit) => nameOfUnit(unit) === 'git add' && /^git add (\.|-A|--all|-A \.)$/.test(unit.text),
  )?.text;
  const unprompted = isDraft ? format.writer.marker : hiddenMarkerIn(file);
  const [lead, trail] = marker ? [leadOf(marker), marker.trail.trimEnd()] : unprompted;
  return {
    ...{ lead, trail, joiner: marker ? joinerOf(marker) : ' && ', inShell: sample !== undefined && !marker },
    isOurs: lead === format.writer.marker[0],
    quote: commit?.[2] === "'" ? "'" : '"',
    stage: stage ?? 'git add -A',
    commit: commit?.[1] ?? 'git commit -m',
  };
}

/** The heading that opens each step: the highest before its first block, short of a title. */
function stepHeadings({ elements }: Guide, committing: ReadonlySet<unknown>): Heading[] {
  const opening: Heading[] = [];
  let waiting: Heading[] | undefined = [];
  for (const element of elements) {
    if (element.kind === 'heading') waiting?.push(element);
    else {
      const candidates = waiting?.filter(({ level }) => level > 1 || waiting!.length === 1) ?? [];
      if (candidates.length > 0)
        opening.push(candidates.reduce((highest, heading) => (heading.level <= highest.level ? heading : highest)));
      waiting = committing.size === 0 || committing.has(element) ? [] : undefined;
    }
  }
  return opening;
}

/** Whether most commits that a heading follows have prose in between. */
function hasAfterwords({ elements }: Guide, committing: ReadonlySet<unknown>): boolean {
  const verdicts = elements.flatMap((element, i) => {
    const last = elements[i - 1];
    const isAfterCommit =
      element.kind === 'heading' && committing.has(last) && last.kind === 'command' && last.frame.file === element.file;
    return isAfterCommit
      ? [element.file.lines.slice(last.frame.end, headingStart(element)).some((line) => /\p{L}/u.test(line))]
      : [];
  });
  return verdicts.filter(Boolean).length * 2 > verdicts.length;
}

export function spellingOf(guide: Guide, file: GuideFile, rules: ReadingRules): Spelling {
  const elements = guide.elements.filter((element) => fileOf(element).format === file.format);
  const files = elements.filter(
    (element): element is FileBlock => element.kind === 'file' && element.frame.fence !== '' && !element.included,
  );
  const commands = elements.filter((element) => element.kind === 'command');
  const committing = commands.filter((block) => unitsOf(block).some(commits));
  const shell = typical(
    commands.filter(({ isMarker, frame }) => !isMarker && frame.language !== ''),
    ({ frame }) => frame.language,
  );
  const endingOf = (path: string): string => /[^./]*$/.exec(path)![0];
  const languages = new Map(
    files
      .filter((block) => !rulesOf(block).isDiff && block.frame.language !== '')
      .map((block) => [endingOf(block.path), bareLanguage(block)]),
  );
  const heading = typical(stepHeadings(guide, new Set(committing)), ({ level }) => level);
  const isTitle =
    heading?.level === 1 &&
    guide.elements.filter((element) => element.kind === 'heading' && element.level === 1).length === 1;
  const sample = typical(
    files.filter(({ naming }) => naming.kind !== 'diff-header'),
    ({ naming }) => naming.kind,
  );
  return {
    ...{ file, sample, namesWeakly: guide.namesWeakly },
    rules:
      guide.namesWeakly || files.some(({ naming }) => /caption|path-comment/.test(naming.kind))
        ? { ...rules, weakNames: true }
        : rules,
    languageFor: (path) => languages.get(endingOf(path)) ?? languageOf(path),
    usesDiffs:
      files.length === 0 ||
      files.some((block) => rulesOf(block).isDiff) ||
      files.every(({ frame }) => frame.start < frame.opening && frame.attributes[0]?.key === 'file'),
    fence: (sample ?? shell)?.frame.fence.startsWith('~') ? '~~~' : '```',
    shell: shell
      ? { language: bareLanguage(shell), prompt: shell.lead.slice(shell.frame.prefix.length) }
      : { language: file.format.writer.shellLanguage, prompt: '$ ' },
    marker: markerSpelling(
      file,
      committing,
      guide.elements.every(({ kind }) => kind === 'heading'),
    ),
    headingLevel: !heading || isTitle ? 2 : heading.level,
    hasAfterwords: hasAfterwords(guide, new Set(committing)),
    underlinesHeadings: heading !== undefined && !isTitle && (heading.isUnderlined ?? heading.end - heading.start > 1),
  };
}

/** What the guide's sections look like. */
export interface SectionStyle {
  readonly headingLevel: number;
  /** Whether its steps go on with prose after their markers. */
  readonly hasAfterwords: boolean;
}
