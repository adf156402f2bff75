import { knownLanguageOf } from '../code/languages.js';
import { treeEntriesIn } from '../guide/file-trees.js';
import { foldersAbove, nameOf, parentOf } from '../model/files/paths.js';
import { groupBy } from '../model/groups.js';
import { memoized } from '../model/memo.js';
import { type AuditedGuide, type Found, partOf, type Spot } from './guide.js';

const PATH = /(?<![\w./~$@:\\*{}<>[\]-])(?:\.\/)?([\w@.-]*\w(?:\/[\w@.-]*\w)*)(?![\w*{<[(@-]|[./][\w*{<[])/dg;
/** Readers get these from a tool, so no step has them. */
const MADE_BY_TOOLS = /(^|\/)(node_modules|target|build|dist|out|vendor|site-packages|\.?venv|tmp|\.\.)\//;
const PLACEHOLDER = /(^|\/)([A-Z_]{3,}|foo|bar|path)\//;
/** Every project and library has files of these names. */
const COMMON = /^(index|main|mod|lib|__init__|app|config|settings|utils?|README|package|Cargo|Makefile|setup)\b/i;

/** Whether the mention may mean this path. The reader's own folder may stand before it, or some folders be left out. */
function means(mention: string, path: string): boolean {
  return `/${path}`.endsWith(`/${mention}`) || (path.includes('/') && mention.endsWith(`/${path}`));
}

/** The folders that the mention has before the whole path. */
function prefixOf(mention: string, path: string): string {
  return mention.endsWith(`/${path}`) ? mention.slice(0, -path.length) : '';
}

/** Names that differ only in case, separators, a plural or the dialect of their ending share this. */
function roughly(name: string): string {
  return name
    .toLowerCase()
    .replace(/\.[cm]?[jt]sx?$/, '.js')
    .replace(/\.yaml$/, '.yml')
    .replace(/[-_]|s(?=\.)/g, '');
}

/** The mention, changed no more than it takes to mean this path. */
function respelled(mention: string, path: string): string {
  const kept = mention.replace(/[^/]+$/, () => nameOf(path));
  return means(kept, path) ? kept : path;
}

export function unknownPaths(guide: AuditedGuide): Found[] {
  const written = new Set([...guide.steps.keys()].flatMap((step) => guide.writtenAt(step)));
  const real = guide.steps.flatMap(({ name, realPaths }) => (realPaths ? name : []));
  const byName = groupBy(new Set([...written, ...real].flatMap((path) => [path, ...foldersAbove(path)])), nameOf);
  const alike = groupBy(real.length > 0 ? real : written, (path) => roughly(nameOf(path)));
  const lostByName = groupBy(guide.lostPaths.keys(), nameOf);
  const stepFolders = new Set(guide.steps.map(({ name }) => nameOf(name)));
  const projectFolders = new Set(
    guide.quotes.flatMap(({ text }) => /\b(?:cd|mkdir|new|init) (?:-p )?([\w.-]+)/.exec(text)?.[1] ?? []),
  );
  const isIn = (mention: string, path: string): boolean =>
    means(mention, path) ||
    (nameOf(mention) === path && (projectFolders.has(parentOf(mention)) || stepFolders.has(nameOf(parentOf(mention)))));
  const pathsAt = memoized(
    (step: number) => new Set(guide.pathsAt(step).flatMap((path) => [path, ...foldersAbove(path)])),
  );

  const judge = (spot: Spot, mention: string, isDrawn: boolean): Pick<Found, 'message' | 'replacement'> | undefined => {
    if (MADE_BY_TOOLS.test(mention) && !guide.lostPaths.has(mention)) return undefined;
    const known = (byName.get(nameOf(mention)) ?? []).filter((path) => isIn(mention, path));
    const lost =
      lostByName
        .get(nameOf(mention))
        ?.filter(
          (path) => `/${path}`.endsWith(`/${mention}`) || projectFolders.has(prefixOf(mention, path).slice(0, -1)),
        ) ?? [];
    if (lost.length === 0 && known.length > 0) return undefined;
    const steps = guide.stepsAround(spot);
    const isNear = (path: string): boolean => steps.some((step) => pathsAt(step).has(path));
    if (lost.length > 0) {
      const now = lost.length === 1 ? guide.lostPaths.get(lost[0])! : '';
      const prefix = prefixOf(mention, lost[0]);
      const isTrue = known.some(isNear) || (known.length > 0 && !isNear(now));
      if (isTrue || (!mention.includes('/') && nameOf(now) === mention)) return undefined;
      if (!written.has(now) && !real.includes(now)) return { message: `the repo no longer has ${mention}` };
      return {
        message: `${mention} is now ${now} in the repo`,
        replacement: prefix + respelled(mention.slice(prefix.length), now),
      };
    }
    if (!knownLanguageOf(mention) || PLACEHOLDER.test(mention)) return undefined;
    // A sentence that has readers make a file speaks of the block below it, or of one that the repo need not have.
    const makesFile = /\b(?:create|new file|make)\b/i.test(spot.file.lines[spot.span.line]);
    const shown = guide
      .blocksAround(spot)
      .filter(
        ({ block: { frame, proseStart } }) =>
          frame.file === spot.file && (!makesFile || (proseStart <= spot.span.line && spot.span.line < frame.start)),
      )
      .flatMap(({ ranges }) => ranges);
    if (makesFile && shown.length === 0) return undefined;
    const candidates = (alike.get(roughly(nameOf(mention))) ?? []).filter(isNear);
    const beside = candidates.filter((path) => shown.some((range) => range.path === path));
    // Another folder and another name, or a name that any project has, need the word of a block beside the sentence.
    const isClose = (path: string): boolean =>
      !COMMON.test(nameOf(path)) && (nameOf(path) === nameOf(mention) || means(respelled(mention, path), path));
    const [meant, ...others] = beside.length > 0 && !isDrawn ? beside : candidates.filter(isClose);
    if (meant === undefined || spot.file.lines[spot.span.line].includes(respelled(mention, meant) + '`'))
      return undefined;
    const isSure =
      others.length === 0 &&
      beside.length === 1 &&
      !/(^|\/)(tests?|spec)\//.test(mention) &&
      nameOf(meant).toLowerCase() === nameOf(mention).toLowerCase();
    return {
      message: `no step has ${mention}, but the repo has ${meant}`,
      replacement: isSure ? respelled(mention, meant) : undefined,
    };
  };

  const quoted = guide.quotes.flatMap((quote) =>
    [...quote.text.matchAll(PATH)].flatMap(({ 1: mention, indices }): Found | [] => {
      // An import may spell a file with another ending, and from another folder.
      const isPath = (/[./]/.test(mention) || quote.text === mention) && !/\b(?:import|require)\b/.test(quote.text);
      const found = isPath ? judge(quote, mention, false) : undefined;
      return found
        ? { code: 'unknown-path', subject: mention, ...partOf(quote, indices![1][0], mention), ...found }
        : [];
    }),
  );
  const drawn = guide.blocks.flatMap(({ block, ranges }) => {
    const [entries, { file }] = [ranges.length === 0 ? treeEntriesIn(block) : [], block.frame];
    const isKnown = ({ path }: { path: string }): boolean =>
      byName.get(nameOf(path))?.some((own) => means(path, own) || own === path.replace(/^[^/]+\//, '')) ?? false;
    // A tree that mostly has other files is not one of this project.
    const isOwn = entries.filter(isKnown).length * 2 >= entries.length;
    return entries.flatMap((entry): Found | [] => {
      const { path, name, span } = entry;
      const inner = [path, path.replace(/^[^/]+\//, '')].find((one) => guide.lostPaths.has(one)) ?? path;
      const found =
        isOwn && (guide.lostPaths.has(inner) || !isKnown(entry)) ? judge({ file, span }, inner, true) : undefined;
      if (!found) return [];
      // A file that has moved to another folder needs a new line in the drawing.
      const staysInFolder = found.replacement !== undefined && parentOf(found.replacement) === parentOf(inner);
      const replacement = staysInFolder ? name.replace(/[^/]+$/, () => nameOf(found.replacement!)) : undefined;
      return { code: 'unknown-path', subject: path, file, span, message: found.message, replacement };
    });
  });
  return [...quoted, ...drawn];
}
