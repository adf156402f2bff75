const OPEN = String.raw`(?:\/\/+|#+|--|;+|%|\{?\/\*+|<!--|\{\{!-*|\{\{--|\{#|<%#|\(\*)`;
const CLOSE = String.raw`(?:\*+\/\}?|-->|-*\}\}|#\}|%>|\*\))`;
const DOTS = String.raw`(?:\.{3}|…|\. \. \.)`;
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
  String.raw`(?:\w+ ){0,4}omitted(?: for brevity)?|(?:same )?as before|unchanged`,
].join('|');
const comment = (inside: string): string => `${OPEN} ?(?:${inside}) ?${CLOSE}?`;
const DOTTED_COMMENT = new RegExp(`^${comment(DOTTED)}$|^-- ?snip ?--$`, 'i');
const WORDED_COMMENT = new RegExp(`^${comment(WORDED)}$`, 'i');
const BARE = new RegExp(String.raw`^[[(]?${DOTS}[\])]?,?$`);
const INLINE = new RegExp(
  String.raw`\{ ?${DOTS} ?\}|(?:\/\*|<!--) ?(?:${DOTTED}|${WORDED}) ?(?:\*\/|-->)|> ?${DOTS} ?<\/(?:div|head|body|ul|nav|form|section|svg)>`,
  'i',
);
const MAY_ELIDE = /\.\.\.|…|\. \. \.|snip|existing|other|previous|remaining|rest of|omit|as before|unchanged/i;
const LONGEST = 120;
/** What every elision has: dots, or the opening of a comment and then one of those words. */
const MAY_HOLD_ELISION = new RegExp(
  String.raw`\.\.\.|…|\. \. \.|(?:\/[/*]|[#%]|--|^\s*;|\{\{!|\(\*)[^\n]{0,${LONGEST}}?(?:${MAY_ELIDE.source})`,
  'im',
);

function squeezed(line: string): string {
  return MAY_ELIDE.test(line) && line.trim().length <= LONGEST ? line.trim().replace(/\s+/g, ' ') : '';
}

/** A comment that stands for lines left out. */
export function isElisionComment(line: string): boolean {
  const text = squeezed(line);
  return text !== '' && (DOTTED_COMMENT.test(text) || WORDED_COMMENT.test(text));
}

/** An elision with no dots, such as `// existing imports`, which could be a plain comment too. */
export function isWordedElision(line: string): boolean {
  return WORDED_COMMENT.test(squeezed(line));
}

/** An elision comment or bare dots. */
export function looksLikeElision(line: string): boolean {
  const text = squeezed(line);
  return text !== '' && (BARE.test(text) || isElisionComment(text));
}

/** Code with a part left out, such as `function up() { ... }`. */
export function hasInlineElision(line: string): boolean {
  const text = squeezed(line);
  return text !== '' && INLINE.test(text) && !/^(?:\/\/|#|\*)/.test(text) && !looksLikeElision(text);
}

/** Tells elisions from a file's own text: a line that the file already has, or dots that are code. */
export function elisionTest(path: string, fileLines: readonly string[]): (line: string) => boolean {
  // In Python dots are also a body that does nothing, and in YAML they end a document at the margin.
  const areCode = (line: string): boolean => /\.pyi?$/.test(path) || (/\.ya?ml$/.test(path) && line === '...');
  return (line) => looksLikeElision(line) && !fileLines.includes(line) && (isElisionComment(line) || !areCode(line));
}

/** One quick look at a whole text, which spares looking at each of its lines. */
export function mayHoldElision(text: string): boolean {
  return MAY_HOLD_ELISION.test(text);
}
