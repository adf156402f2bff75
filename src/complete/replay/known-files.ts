import { distance } from 'fastest-levenshtein';
import { isCodeLanguage, knownLanguageOf } from '../../code/languages.js';
import { nameOf } from '../../model/files/paths.js';
import { attributeOf, type FileBlock, type Naming } from '../../model/guide.js';
import { type Notice, Problem } from '../../model/problem.js';
import { isTree, type Tree } from '../../model/tree.js';

// Compares a block's path with the files that the project has at that point.

const INSTALLED = /^(node_modules|vendor|target|\.?venv)$/;

function* pathsEndingIn(tree: Tree, path: string, folder = ''): Generator<string> {
  if (tree.leaf(path)) yield folder + path;
  for (const { name, node } of tree.entries)
    if (isTree(node) && !INSTALLED.test(name)) yield* pathsEndingIn(node, path, `${folder}${name}/`);
}

/** Prose shortens paths. Where just one file's path ends like this, that file is meant. */
export function knownFileFor(project: Tree, path: string): string {
  if (project.leaf(path)) return path;
  const [first = path, second] = pathsEndingIn(project, path);
  if (second === undefined) return first;
  throw new Problem(`${path}, in the sentence above this block, may be ${first} or ${second}`, {
    hint: 'Write the whole path there, or name the block with file=.',
  });
}

/** The path of a file or folder that differs from the path, or from one of its folders, only in letter case. */
function inOtherCase(tree: Tree, [name, ...rest]: readonly string[]): string | undefined {
  const node = tree.child(name);
  if (node) {
    const below = isTree(node) && rest.length > 0 ? inOtherCase(node, rest) : undefined;
    return below && `${name}/${below}`;
  }
  const lower = name.toLowerCase();
  return tree.entries.find((other) => other.name.length === name.length && other.name.toLowerCase() === lower)?.name;
}

const SOURCE_FOLDERS = /^(src|app|lib|source)$/;
const MOST_ENTRIES = 100;

/** The folder that the path seems to leave out. Many folders have their own README.md, so a bare name proves little. */
function omittedFolder(project: Tree, path: string): string | undefined {
  if (project.entries.length > MOST_ENTRIES) return undefined;
  const opensFolder = path.includes('/') && !project.child(path.split('/')[0]);
  if (opensFolder)
    return pathsEndingIn(project, path)
      .next()
      .value?.slice(0, -path.length - 1);
  return project.entries.find(({ name }) => SOURCE_FOLDERS.test(name) && project.leaf(`${name}/${path}`))?.name;
}

/** The file in the block's language whose ending the path lacks or misspells. */
function withRightEnding(project: Tree, path: string, language: string): string | undefined {
  if (knownLanguageOf(path) !== undefined || !isCodeLanguage(language)) return undefined;
  const name = nameOf(path);
  const folder = path.slice(0, -name.length);
  const tree = folder === '' ? project : project.get(folder.slice(0, -1));
  if (!isTree(tree) || tree.entries.length > MOST_ENTRIES) return undefined;
  const shown = knownLanguageOf(`a.${language}`) ?? language;
  const found = tree.entries.find(
    (other) =>
      !isTree(other.node) &&
      knownLanguageOf(other.name) === shown &&
      (other.name.replace(/\.\w+$/, '') === name.replace(/\.\w*$/, '') || distance(other.name, name) === 1),
  );
  return found && folder + found.name;
}

/** The file that is left where a comment's word, as in `// in/src/a.rs`, is taken off the path. */
function withoutLeadingWord(project: Tree, path: string, { kind }: Naming): string | undefined {
  const [, word, rest] = (kind === 'path-comment' && /^(in)\/(.+)/i.exec(path)) || [];
  return rest && !project.child(word) && project.leaf(rest) ? rest : undefined;
}

const LINE_NUMBERS = /(?::L?\d+(?:[-–:,]L?\d+)*|#L\d+(?:-L?\d+)?|\s?\{[\d, -]+\})$/;

/** For a block that makes a new file: the existing one that its author may have meant. */
export function slipIn(project: Tree, path: string, { naming, frame }: FileBlock): Notice | undefined {
  const other = inOtherCase(project, path.split('/'));
  if (other) {
    return {
      message: `${path} differs from ${other} only in letter case`,
      hint: 'Spell them alike. On macOS and Windows they are the same name.',
    };
  }
  const bare = path.replace(LINE_NUMBERS, '');
  if (bare !== path && knownLanguageOf(bare) !== undefined && !attributeOf(frame.attributes, 'encoded')) {
    return {
      message: `the line numbers are read as part of the name, so this block makes a file called ${path}`,
      hint: `Name it ${bare}, and mark the block \`excerpt\` or \`show\` if it is a part of the file.`,
    };
  }
  const meant = naming.isExact
    ? undefined
    : (withRightEnding(project, path, frame.language) ?? withoutLeadingWord(project, path, naming));
  if (meant) {
    return {
      message: `there is no ${path} yet, but there is ${meant}`,
      hint: 'Correct the path. If this is another file, name it with file=.',
    };
  }
  if (naming.kind === 'diff-header' || naming.isExact) return undefined;
  if (naming.pathPrefix) {
    const outside = path.slice(naming.pathPrefix.length);
    if (!project.leaf(outside)) return undefined;
    return {
      message: `"pathPrefix" makes this block ${path}, though ${outside} exists`,
      hint: `Name the one that you mean with file=, which takes no prefix.`,
    };
  }
  const folder = omittedFolder(project, path);
  if (folder === undefined) return undefined;
  return {
    message: `there is no ${path} yet, but there is ${folder}/${path}`,
    hint: `If titles leave out ${folder}/, set "pathPrefix" to "${folder}" in the config. If this is another file, name it with file=.`,
  };
}
