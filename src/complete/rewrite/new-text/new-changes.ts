import type { Edit } from '../../../editing/edit.js';
import { type NewBlock, newFileBlock } from '../../../editing/new-block.js';
import { framed } from '../../../editing/new-frame.js';
import type { Spelling } from '../../../editing/spelling.js';
import { inStyleOf } from '../../../model/attributes/conversion.js';
import type { Change } from '../../../model/changes.js';
import { foldersAbove, parentOf, pathWithin } from '../../../model/files/paths.js';
import { isFile, isTree, type Leaf, MODE, sameLeaf, type Tree } from '../../../model/tree.js';
import { renamesIn } from '../../../text/likeness.js';
import { spaced } from '../../../text/lines.js';
import { quoteWord } from '../../../text/shell/quote.js';
import type { Trial } from '../plan/trial.js';

export function shellBlock(spelling: Spelling, commands: readonly string[]): string[] {
  const { language, prompt } = spelling.shell;
  const lines = commands.map((command) => prompt + command);
  return lines.length === 0 ? [] : framed(spelling, language, '', lines);
}

const LONGEST_COMMAND = 90;
const HOUSEKEEPING = /(^|\/)(\.|(licen[cs]e|copying)\b|migrations?\/|vendor\/)|[-.]lock(\.|$)|\.(po|map|min\.\w+)$/i;

/** A reader wants the step's own code first, and what tools and lawyers wrote last. */
function inReadingOrder(changes: readonly Change[]): Change[] {
  return changes.toSorted((a, b) => Number(HOUSEKEEPING.test(a.path)) - Number(HOUSEKEEPING.test(b.path)));
}

/** Writes the blocks that bring files on the trial's disk to what a tree has, and does them as it goes. */
class ChangeWriter {
  private commands: string[] = [];
  private lastStart = '';

  constructor(
    private readonly spelling: Spelling,
    private readonly trial: Trial,
    private readonly wanted: Tree,
  ) {}

  write(paths: readonly string[]): NewBlock {
    const { index } = this.trial.machine;
    const wanted = new Map(
      paths.map((path) => [path, inStyleOf(this.disk.leaf(path), this.wanted, path, index.leaf(path))]),
    );
    const changes = (): Change[] =>
      paths
        .map((path) => ({ path, before: this.disk.leaf(path), after: wanted.get(path) }))
        .filter(({ before, after }) => !sameLeaf(before, after));
    const renames = renamesIn(changes().filter(({ before, after }) => isFile(before ?? after)));
    for (const [from, to] of renames) this.move(from, to, renames);
    for (const { path, before, after } of changes()) {
      if (before && (!after || !isFile(before) || !isFile(after)) && this.disk.leaf(path)) this.remove(path, !after);
    }
    for (const { path, after } of changes()) if (after) this.clearWay(path);
    const chunks: (readonly string[])[] = [];
    const assets: Edit[] = [];
    for (const { path, before, after } of inReadingOrder(changes())) {
      if (!isFile(after) || before?.blob.id === after.blob.id || (!before && after.blob.bytes.length === 0)) continue;
      const block = newFileBlock(this.spelling, path, before?.blob, after.blob);
      chunks.push(this.flush(), block.lines);
      assets.push(...block.assets);
      this.trial.machine.project = this.disk.put(path, { mode: before?.mode ?? MODE.file, blob: after.blob });
    }
    for (const { path, before, after } of changes()) if (after) this.finish(path, before, after);
    return { lines: spaced([...chunks, this.flush()]), assets };
  }

  private get disk(): Tree {
    return this.trial.machine.project;
  }

  private run(start: string, ...paths: string[]): void {
    const command = [start, ...paths.map((path) => this.trial.word(path))].join(' ');
    if (!this.trial.attempt(command)) return;
    const joinsLast =
      /^(rm|touch|chmod [-+]x|mkdir -p)$/.test(start) &&
      start === this.lastStart &&
      this.commands.at(-1)!.length + command.length < LONGEST_COMMAND;
    if (joinsLast) this.commands.push(this.commands.pop()! + command.slice(start.length));
    else this.commands.push(command);
    this.lastStart = start;
  }

  private flush(): string[] {
    const lines = shellBlock(this.spelling, this.commands);
    [this.commands, this.lastStart] = [[], ''];
    return lines;
  }

  private holdsCurrentFolder(path: string): boolean {
    return pathWithin(`${this.trial.machine.setup.root}/${path}`, this.trial.machine.folder) !== undefined;
  }

  private makeFolderFor(path: string): void {
    if (!this.disk.get(parentOf(path))) this.run('mkdir -p', parentOf(path));
  }

  private isBlocked(path: string): boolean {
    return path !== '' && (this.disk.leaf(path) !== undefined || this.isBlocked(parentOf(path)));
  }

  /** A folder whose files all move together is moved whole. */
  private move(from: string, to: string, renames: ReadonlyMap<string, string>): void {
    if (!this.disk.leaf(from) || this.disk.get(to) || this.isBlocked(to)) return;
    let [source, target] = [from, to];
    for (
      let [a, b] = [parentOf(from), parentOf(to)];
      a !== '' && b !== '' && from.slice(a.length) === to.slice(b.length);
      [a, b] = [parentOf(a), parentOf(b)]
    ) {
      const movesWhole = [...(this.disk.get(a) as Tree).leaves('/')].every(
        ([inner]) => renames.get(a + inner) === b + inner,
      );
      if (movesWhole && !this.disk.get(b) && pathWithin(a, b) === undefined && !this.holdsCurrentFolder(a))
        [source, target] = [a, b];
    }
    this.makeFolderFor(target);
    this.run('mv', source, target);
  }

  /** A folder that loses all its files goes whole, unless it holds one that no commit has. */
  private remove(path: string, mayTakeFolder: boolean): void {
    const isDoomed = (folder: string): boolean =>
      !this.wanted.get(folder) &&
      !this.holdsCurrentFolder(folder) &&
      [...(this.disk.get(folder) as Tree).leaves(`${folder}/`)].every(([inner]) => this.trial.machine.head.leaf(inner));
    let top = path;
    while (mayTakeFolder && parentOf(top) !== '' && isDoomed(parentOf(top))) top = parentOf(top);
    this.run(top === path && this.disk.leaf(path)?.mode !== MODE.submodule ? 'rm' : 'rm -r', top);
  }

  private clearWay(path: string): void {
    if (isTree(this.disk.get(path))) this.run('rm -r', path);
    for (const above of foldersAbove(path)) if (this.disk.leaf(above)) this.run('rm', above);
  }

  /** What no file block says: empty files, links, submodules and modes. */
  private finish(path: string, before: Leaf | undefined, after: Leaf): void {
    if (!before) this.makeFolderFor(path);
    if (after.mode === MODE.link)
      return this.run(`ln -s ${after.blob.text.startsWith('-') ? '-- ' : ''}${quoteWord(after.blob.text)}`, path);
    if (after.mode === MODE.submodule)
      return this.run(`git update-index --add --cacheinfo ${MODE.submodule},${after.blob.id},${this.trial.word(path)}`);
    if (!before) this.run('touch', path);
    if (after.mode !== (before?.mode ?? MODE.file))
      this.run(after.mode === MODE.executable ? 'chmod +x' : 'chmod -x', path);
  }
}

export function writeChanges(spelling: Spelling, trial: Trial, wanted: Tree, changes: readonly Change[]): NewBlock {
  return new ChangeWriter(spelling, trial, wanted).write(changes.map(({ path }) => path));
}
