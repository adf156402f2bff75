import { TEMPLATE_CLOSING, TEMPLATE_OPENING } from './comments.js';

const OPEN = String.raw`(?:${TEMPLATE_OPENING}|#+|;+|%|\{?\/\*+|\(\*)`;
const CLOSE = String.raw`(?:${TEMPLATE_CLOSING}|\*+\/\}?|\*\))`;
const DOTS = String.raw`(?:\.{3}|…|···|⋯|\. \. \.)`;
const TEXT = String.raw`[\w ,'&()\x60-]*`;
const WORDS = String.raw`(?:\d+ )?(?:existing|rest of|other|previous|remaining|same|unchanged|omitted|more|snip|your|the rest)\b${TEXT}`;
const DOTTED = [
  String.raw`[[(]?${DOTS}[\])]?`,
  String.raw`${DOTS} ?\(?${WORDS}${DOTS}?`,
  String.raw`${DOTS} ?\w${TEXT}${DOTS}`,
  String.raw`(?:existing|rest of|previous|the rest|other)\b${TEXT}${DOTS}`,
  String.raw`-- ?snip ?--|snip`,
].join('|');
const PARTS_OF_CODE =
  'code|file|imports?|exports?|methods?|functions?|routes|elements|fields|cases|components?|class|logic|props|styles|rules|reducers|config|content|tests|stuff';
/** Without dots, only phrases that are seldom a comment on the code below. */
const WORDED = [
  String.raw`(?:your |the )?(?:existing|other|previous|remaining|rest of(?: the| your)?) (?:[\w&,]+ ){0,3}(?:${PARTS_OF_CODE})(?: here| unchanged| as before)?`,
  String.raw`omit(?:ted)? (?!.*\b(?:from|if|when|because|so|to)\b)${TEXT}`,
  String.raw`(?:\w+ ){0,4}omitted(?: for brevity)?|(?:same )?as before|unchanged|\((?:unchanged|(?:same )?as before)\)`,
].join('|');
const comment = (inside: string): string => `${OPEN} ?(?:${inside}) ?${CLOSE}?`;
const DOTTED_COMMENT = new RegExp(`^${comment(DOTTED)}$|^-- ?snip ?--$`, 'i');
const WORDED_COMMENT = new RegExp(`^${comment(WORDED)}$`, 'i');
const BARE = new RegExp(String.raw`^[[(]?${DOTS}[\])]?,?$`);
const BRACKETED = String.raw`\[ ?${DOTS} ?\]`;
const LOOSE_COMMENT = new RegExp(`^${comment(String.raw`\.\.|\[\.\.\]|${BRACKETED} .+|\w${TEXT} ${BRACKETED}`)}$`);
const LOOSE_BARE = new RegExp(
  String.raw`^(?:\.\.[,;]?|\[\.\.\]|${BRACKETED}(?:;| \(?\w${TEXT})|(?:\.\.|${DOTS}|${BRACKETED}) (?:\/\/|#|\/\*) .+)$`,
);
/** Languages in which a line of two dots is never code. In Rust it is a pattern, and in reStructuredText a comment. */
const HAS_NO_TWO_DOTS =
  /\.(?:[cm]?[jt]sx?|json[c5]?|vue|svelte|astro|html?|xml|erb|s?css|less|py|rb|php|go|java|kt|swift|[ch](?:pp)?|cc|sql|toml)$/;
const HAS_NO_BRACKETED_DOTS = /\.(?:rs|cs|dart|zig|lua|exs?|hs|scala)$/;
const ABRIDGED = new RegExp(
  String.raw`^(.*?\w.*?(?:[=:] ?|[(\[{,] ?))(?:${BRACKETED}|${DOTS})( ?[)\]}]*[;,:]?(?: \{)?)(?: +(?:\/\/|#) .*)?$`,
);
const INLINE = new RegExp(
  String.raw`\{ ?${DOTS} ?\}|(?:\/\*|<!--) ?(?:${DOTTED}|${WORDED}) ?(?:\*\/|-->)|> ?${DOTS} ?<\/(?:div|head|body|ul|nav|form|section|svg)>`,
  'i',
);
const MAY_ELIDE = /\.\.|…|···|⋯|\. \. \.|snip|existing|other|previous|remaining|rest of|omit|as before|unchanged/i;
const LONGEST = 120;
/** What every elision has: dots, or the opening of a comment and then one of those words. */
const MAY_HOLD_ELISION = new RegExp(
  String.raw`\.\.(?![/\w])|\.\.\.|…|···|⋯|\. \. \.|(?:\/[/*]|[#%]|--|^\s*;|\{\{!|\(\*)[^\n]{0,${LONGEST}}?(?:${MAY_ELIDE.source})`,
  'im',
);

function squeezed(line: string): string {
  return MAY_ELIDE.test(line) && line.trim().length <= LONGEST ? line.trim().replace(/\s+/g, ' ') : '';
}

/** A comment that stands for lines left out. */
export function isElisionComment(line: string): boolean {
  const text = squeezed(line);
  return text !== '' && (DOTTED_COMMENT.test(text) || WORDED_COMMENT.test(text) || LOOSE_COMMENT.test(text));
}

/** An elision with no dots, such as `// existing imports`, which could be a plain comment too. */
export function isWordedElision(line: string): boolean {
  return WORDED_COMMENT.test(squeezed(line));
}

/** A spelling such as `..` or `// [...] the rest`, which files also hold as their own text. */
export function isLooseElision(line: string): boolean {
  const text = squeezed(line);
  return LOOSE_BARE.test(text) || LOOSE_COMMENT.test(text);
}

/** An elision comment or bare dots. */
export function looksLikeElision(line: string): boolean {
  const text = squeezed(line);
  return text !== '' && (BARE.test(text) || LOOSE_BARE.test(text) || isElisionComment(text));
}

/** Code with a part left out, such as `function up() { ... }`. */
export function hasInlineElision(line: string): boolean {
  const text = squeezed(line);
  return text !== '' && INLINE.test(text) && !/^(?:\/\/|#|\*)/.test(text) && !looksLikeElision(text);
}

/** The code before and after the dots of a line such as `app = ...` or `start(...);`. */
export function aroundDots(line: string): [start: string, end: string] | undefined {
  const found = /^\s*(?:\/\/|#|\*)/.test(line) ? null : ABRIDGED.exec(squeezed(line));
  return found ? [found[1], found[2].trim()] : undefined;
}

/** Whether dots outside a comment mean something in the file's language. */
function mayBeCode(path: string, line: string): boolean {
  // In Python three dots are a body that does nothing, and in YAML they end a document at the margin.
  if (/\.pyi?$/.test(path)) return /^\s*\(?\.{3}/.test(line);
  if (!isLooseElision(line)) return /\.ya?ml$/.test(path) && line === '...';
  return !HAS_NO_TWO_DOTS.test(path) && (/^\s*\[?\.\.(?!\.)/.test(line) || !HAS_NO_BRACKETED_DOTS.test(path));
}

/** Tells elisions from a file's own text: a line that the file already has, or dots that are code. */
export function elisionTest(path: string, fileLines: readonly string[]): (line: string) => boolean {
  return (line) =>
    looksLikeElision(line) && !fileLines.includes(line) && (isElisionComment(line) || !mayBeCode(path, line));
}

/** One quick look at a whole text, which spares looking at each of its lines. */
export function mayHoldElision(text: string): boolean {
  return MAY_HOLD_ELISION.test(text);
}
