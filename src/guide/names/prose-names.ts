import { knownLanguageOf } from '../../code/languages.js';
import { containerPrefixOf, isBlankInContainer } from '../../formats/outline.js';
import { nameOf } from '../../model/files/paths.js';
import type { GuideFile, Range } from '../../model/format.js';
import { isSurelyPath, lineAbove, type Name, nameInCaption } from './naming.js';

// Prose names files for many reasons, so a name counts only where the block's language bears it out.

/** Languages that authors use for each other's files. */
const FAMILIES = [
  'javascript jsx typescript tsx',
  'html xml vue svelte astro handlebars erb django jinja',
  'css scss less',
  'c cpp c++',
  'python py3 python3',
  'makefile make',
  'dockerfile docker',
  'go golang',
].map((names) => names.split(' '));

function suitsLanguage(path: string, language: string): boolean {
  const own = knownLanguageOf(path);
  if (/^(|text|txt|plain(text)?)$/.test(language)) return false;
  if (/^diff(-|$)/.test(language) || path.toLowerCase().endsWith(`.${language}`)) return true;
  const shown = knownLanguageOf(`a.${language}`) ?? language;
  return own !== undefined && (own === shown || FAMILIES.some((all) => all.includes(own) && all.includes(shown)));
}

const DOTFILE =
  /^\.(?:env|\w+(?:ignore|rc|config)|gitattributes|gitmodules|htaccess|flaskenv|rspec)(?:\.[\w.]+)?$|^\.\w+-versions?$/;
const SETTINGS_LANGUAGE = /^(|text|txt|plain(text)?|(dot)?env|(git)?ignore|ini|conf|properties|editorconfig)$/;

/** Whether the file has no language that a block could bear out, and the block none that speaks against it. */
function mayBePlainFile(path: string, language: string): boolean {
  const isDotfile = DOTFILE.test(nameOf(path));
  if (isDotfile && /^(json5?|ya?ml|toml)$/.test(language)) return true;
  return SETTINGS_LANGUAGE.test(language) && (isDotfile || (knownLanguageOf(path) ?? 'text') === 'text');
}

/** The plain file, such as `.gitignore`, that a sentence puts the block in. Such a block may as well be output. */
export function plainFileInSentence(file: GuideFile, prose: Range, language: string): string | undefined {
  const found = nameInSentence(file, prose, language, mayBePlainFile);
  return found?.isSure ? found.name.path : undefined;
}

/** The nearest match of a pattern in the prose that leads up to a block. */
export function nameInProse(
  file: GuideFile,
  { start, end }: Range,
  language: string,
  patterns: readonly RegExp[],
): Name | undefined {
  for (let line = end - 1; line >= start && patterns.length > 0; line--) {
    const name = nameInCaption(file, line, patterns);
    if (name) return suitsLanguage(name.path, language) ? { ...name, kind: 'sentence' } : undefined;
  }
  return undefined;
}

const QUOTED =
  /(?::\w+:)?``?([^\s`]+)``?|\*\*([^\s`*]+)\*\*|<code>([^\s<]+)<\/code>|(?<!\w)[@_*]([^\s`*@]+?)[@_*](?!\w)|(?<=^|\s)([\w./-]*\w\.\w+)(?=[,:.]?(?:\s|$))/dg;
const SENTENCE_END = /(?<!\b(?:e\.g|i\.e))[.!?](?=\s+\p{Lu})/gu;
const WRITES =
  /\b(?:add|append|chang|creat|defin|edit|implement|insert|mak|modif|open|past|put|replac|rewrit|sav|updat|writ)(?:e|y|e?s|ing|ting)?\b/i;
const PLACES =
  /\bin(?:to|side)?\s+(?:the\s+|your\s+)?(?:file\s+)?\0|\0\s+(?:file\s+)?(?:should|now|becomes|looks|holds|contains)\b/i;
/** Words that make the block an example, or the path something other than its place. */
const HEDGES =
  /\b(?:examples?|instance|e\.g|could|would|might|if|not|never|instead|output|prints?|errors?|run(?:ning)?|generate[sd]|imagine|suppose|(?:ap|pre)pend(?:ing)?|(?:end|bottom|top) of)\b|n['’]t\b|\b(?:from|like|as in|than|imports?|uses?|using|calls?)\s+(?:the\s+)?\0/i;
/** A sentence that ends by handing the block to its path, and so cannot be about output. */
const HANDS_OVER =
  /\0(?: file)?,?(?: (?:with|to|as|like|containing|(?:so (?:that )?it|should(?: now)?|now) \w+)(?: (?:the|this|these|following|follows|so|like|look|read|contain|contents?|code|lines?|text|in it))*)?\s*:*\s*$/i;
const NAMES_OUTPUT = /\b(?:see|shows?|gives?|get|says?|results?|execut\w+|tests?|testing|compil\w+)\b/i;
const LONGEST_PARAGRAPH = 2000;

/** A path in the last sentence above a block, and whether the sentence surely says that the block belongs there. */
export function nameInSentence(
  file: GuideFile,
  prose: Range,
  language: string,
  suits = suitsLanguage,
): { name: Name; isSure: boolean; handsOver: boolean } | undefined {
  let last = lineAbove(file, prose.end);
  if (/^\s*\{%-? ?raw/.test(file.lines[last] ?? '')) last = lineAbove(file, last);
  let first = last;
  const continues = (line: number): boolean => !/[^\s>]/.test(containerPrefixOf(file.lines[line]));
  while (first > prose.start && continues(first) && !isBlankInContainer(file.lines[first - 1])) first--;
  const text = last < prose.start ? '' : file.lines.slice(first, last + 1).join('\n');
  if (text.length > LONGEST_PARAGRAPH || /^\s*(?:<!--|\{\/\*|\.\. (?![\w-]+::))/.test(text)) return undefined;
  const from = [...text.matchAll(SENTENCE_END)].at(-1)?.index ?? 0;
  const paths = [...text.matchAll(QUOTED)].flatMap((found) => {
    const group = found.findIndex((value, i) => i > 0 && value !== undefined);
    const path = found[group];
    // A leading dot alone may be an ending, a method or a class.
    const isPath = isSurelyPath(path) && !/[()]/.test(path) && (!/^\.\w+$/.test(path) || DOTFILE.test(path));
    return isPath && found.index >= from ? { path, at: found.indices![group][0], whole: found[0] } : [];
  });
  const suited = paths.filter(({ path }) => suits(path, language));
  const [found] = suited;
  if (!found) return undefined;
  const above = text.slice(0, found.at).split('\n');
  const start = above.at(-1)!.length;
  const span = { line: first + above.length - 1, start, end: start + found.path.length };
  const words = text
    .slice(from)
    .replace(found.whole, '\0')
    .replace(/`[^`]*`/g, 'x');
  const isAlone = !/\p{L}/u.test(words);
  return {
    name: { kind: 'sentence', path: found.path, span, bodyLines: 0 },
    isSure:
      suited.every(({ path }) => path === found.path) &&
      !/^(?:[/~]|\.\.)/.test(found.path) &&
      (isAlone || WRITES.test(words) || PLACES.test(words)) &&
      !HEDGES.test(words),
    handsOver:
      (WRITES.test(words) || /^\W*(?:in |the |your )*\0/i.test(words)) &&
      HANDS_OVER.test(words.replace(/\s+/g, ' ')) &&
      !NAMES_OUTPUT.test(words),
  };
}

/**
 * What a sentence says of a block that has no place for a language. With nothing else to bear the path out, it is a
 * name only where the sentence ends in it. Elsewhere it is a `plainFile`, which is warned of.
 */
export function namesWithoutLanguage(
  file: GuideFile,
  prose: Range,
  lines: readonly string[],
): { sentenceName?: Name; unreadName?: string; plainFile?: string } {
  const found = /^(?:>>>|Traceback )/.test(lines[0]) ? undefined : nameInSentence(file, prose, '', () => true);
  if (!found) return {};
  const { name, isSure, handsOver } = found;
  // A first line that has the file's name is likely to be a command.
  if (isSure && (!handsOver || lines[0].includes(nameOf(name.path)))) return { plainFile: name.path };
  return { sentenceName: isSure ? name : undefined, unreadName: name.path };
}
