import { linesOf, textFileAt } from '../code/file-text.js';
import { keyOf } from '../code/line-kinds.js';
import { wordsIn } from '../guide/mentions.js';
import { proseOf } from '../guide/quotes.js';
import { remotesIn } from '../io/git/location.js';
import { decodedAddress, foldersAbove, nameOf } from '../model/files/paths.js';
import type { GuideFile } from '../model/format.js';
import { counted } from '../model/problem.js';
import type { Tree } from '../model/tree.js';
import { type AuditedGuide, type Found, partOf, wholeLine } from './guide.js';
import { COMMIT_ID, type Fault, type History } from './history.js';

/** The addresses of GitHub, GitLab, Gitea and Bitbucket: the repo, the kind of page, and the rest. */
const ADDRESS =
  /https?:\/\/(?:www\.)?([\w.:-]+(?:\/[\w.-]+){2,4}?)\/(?:-\/)?(commits?|compare|releases\/tag|archive(?:\/refs\/(?:heads|tags))?|tree|blob|raw|blame|src(?:\/(?:branch|commit|tag))?)\/([^\s)\]>"'`<[]+)/dg;
const RAW_ADDRESS =
  /https:\/\/raw\.(githubusercontent\.com\/[\w.-]+\/[\w.-]+)\/()(?:refs\/heads\/)?([^\s)\]>"'`<[]+)/dg;
const LINE_RANGE = /#(?:L|lines-)(\d+)(?:[-:]L?(\d+))?/d;
/** A host leads these to the default branch. */
const DEFAULT_BRANCH = /^(HEAD|main|master)$/;

interface Address {
  readonly file: GuideFile;
  readonly line: number;
  readonly repo: string;
  readonly kind: string;
  /** What follows the kind, and its column. */
  readonly rest: string;
  readonly start: number;
  /** The text of a Markdown link. */
  readonly label: string;
}

function addressesIn(file: GuideFile): Address[] {
  return (file.lines.some((line) => line.includes('://')) ? proseOf(file) : []).flatMap((text, line) =>
    [...text.matchAll(ADDRESS), ...text.matchAll(RAW_ADDRESS)].map(({ 1: repo, 2: kind, 3: rest, index, indices }) => ({
      ...{ file, line, kind, rest: rest.replace(/[.,;:!?*_]+$/, ''), start: indices![3][0] },
      repo: repo.toLowerCase().replace('githubusercontent', 'github'),
      label: /\[([^[\]]{0,200})\]\($/.exec(text.slice(Math.max(index - 205, 0), index))?.[1] ?? '',
    })),
  );
}

/** Its refs or commits, each with its index in `rest`. A branch's name may have slashes, so the longest known one counts. */
function revisionsIn({ kind, rest }: Address, { names }: History): { name: string; index: number }[] {
  const bare = rest.replace(/[?#].*/, '');
  if (kind === 'compare')
    return bare.includes(':')
      ? []
      : [...bare.matchAll(/(?:[^.~^]|\.(?!\.))+(?<!(?:^|[~^])\d{0,3}|\.)/g)].map(({ 0: name, index }) => ({
          name: name.replace(/^\./, ''),
          index: index + Number(name[0] === '.'),
        }));
  const parts = (/^(archive|commit)/.test(kind) ? bare.replace(/\.(zip|tar\.gz|patch|diff)$/, '') : bare).split('/');
  const known = parts.map((_, at) => parts.slice(0, at + 1).join('/')).findLast((name) => names.has(name));
  return [{ name: known ?? parts[0], index: 0 }];
}

function faultOfLines(
  { rest, label }: Address,
  tree: Tree,
  path: string,
): (Fault & { index: number; text: string }) | undefined {
  const [range, blob] = [LINE_RANGE.exec(rest), textFileAt(tree, path)];
  if (!range || !blob) return undefined;
  const [lines, first, last] = [linesOf(blob), Number(range[1]), Number(range[2] ?? range[1])];
  const about = { index: range.index, text: range[0] };
  const [name] = /^`([\p{L}_][\p{L}\p{N}_]*)(?:\(\))?`$/u.exec(label)?.slice(1) ?? [];
  const holders = name ? [...lines.keys()].filter((at) => wordsIn(lines[at]).includes(name)) : [];
  if (holders.length > 0 && !holders.some((at) => first - 1 <= at && at < last)) {
    const declaring = holders.filter((at) => keyOf(lines[at])?.endsWith(name));
    const [moved, ...others] = (declaring.length > 0 ? declaring : holders).map((at) => at + 1);
    const replacement = others.length === 0 && first === last ? range[0].replace(/\d+/g, String(moved)) : undefined;
    return {
      ...about,
      replacement,
      message: `this link leads to line ${first} of ${path}, but ${name} is on line ${moved}`,
    };
  }
  return last > lines.length
    ? { ...about, message: `this link leads to line ${last}, but ${path} has ${counted(lines.length, 'line')}` }
    : undefined;
}

export function staleLinks(guide: AuditedGuide, history: History): Found[] {
  const { repository } = history;
  const all = repository ? guide.pages.files.flatMap(addressesIn) : [];
  if (all.length === 0) return [];
  // A repo with no remote is known by its commits. A fork has them too, so with a remote only that counts.
  const remotes = remotesIn(repository!.location);
  const hasCommit = (address: Address): boolean =>
    revisionsIn(address, history).some(({ name }) => COMMIT_ID.test(name) && history.commitOf(name));
  const own = new Set(remotes.length > 0 ? remotes : all.filter(hasCommit).map(({ repo }) => repo));
  const addresses = all.filter(({ repo, rest }) => own.has(repo) && !/[{$]/.test(rest));

  const partIn = ({ file, line, start }: Address, index: number, text: string): Pick<Found, 'file' | 'span'> =>
    partOf(wholeLine(file, line), start + index, text);
  const faultsOf = (address: Address): Found[] =>
    revisionsIn(address, history).flatMap(({ name, index }): Found | [] => {
      const found = (fault: Fault, at: number, text: string): Found => ({
        ...{ code: 'stale-link', subject: address.rest, message: fault.message, replacement: fault.replacement },
        ...partIn(address, at, text),
      });
      const isId = COMMIT_ID.test(name) && !history.names.has(name);
      const fault = isId ? history.faultOfCommit(name) : undefined;
      if (fault) return found(fault, index, name);
      if (!isId && !history.names.has(name))
        return DEFAULT_BRANCH.test(name)
          ? []
          : found({ message: `the repo has no branch or tag ${name}` }, index, name);
      const written = address.rest.slice(name.length + 1).replace(/\/?(?:[?#].*)?$/, '');
      const tree = history.commitOf(name)?.tree;
      if (!tree || !/^(tree|blob|raw|blame|src.*|)$/.test(address.kind) || written === '') return [];
      const path = decodedAddress(written);
      // A submodule or a symlink has paths below it that only the host knows.
      if (foldersAbove(path).some((folder) => tree.leaf(folder))) return [];
      if (tree.get(path)) {
        const ofLines = faultOfLines(address, tree, path);
        return ofLines ? found(ofLines, ofLines.index, ofLines.text) : [];
      }
      const renamed = guide.lostPaths.get(path);
      const moved = renamed && tree.get(renamed) ? renamed : undefined;
      const namesakes = [...tree.leaves()].flatMap(([other]) => (nameOf(other) === nameOf(path) ? other : []));
      const meant = moved ?? (namesakes.length === 1 ? namesakes[0] : undefined);
      const message = `${name} has no ${path}${meant ? `, but it has ${meant}` : ''}`;
      return found(
        { message, replacement: meant?.split('/').map(encodeURIComponent).join('/') },
        name.length + 1,
        written,
      );
    });

  const mentions = addresses
    .filter(({ kind }) => kind !== 'compare')
    .flatMap((address) =>
      revisionsIn(address, history).map(({ name, index }) => ({ name, ...partIn(address, index, name) })),
    );
  return [
    ...addresses.flatMap(faultsOf),
    ...history.misplaced(mentions).map(({ name, ...rest }): Found => ({ code: 'stale-link', subject: name, ...rest })),
  ];
}
