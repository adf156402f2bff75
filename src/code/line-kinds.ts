import { depthOf } from './brackets.js';
import { GUESS, readCode } from './tokens.js';

// What one line of code is, as far as that can be told in any language.

const LONGEST = 300;
const COMMONPLACE =
  /^(?:end|fi|done|esac|else:?|\} else \{|try(?::| \{)|<\/\w+>|<(?:div|p|span|li|ul|ol|tr|td|label|section)>|<% end %>|return;?|break;?|continue;?|pass|@\w+)$/;
const CLOSER = /^(?:[})\]]|<\/|\/?>|(?:end|fi|done|esac)\b(?! ?[=:(])|<% end\b|\{% end|\{\{\/|@end)/;
const CONTROL = /^(?:\} )?(?:else )?(?:if|elif|elsif|unless|for|foreach|while|until|switch|match|with|catch)\b/;
const STATEMENT = /^(?:await|return|new|else|assert|yield|throw|raise|print|puts|echo|go|defer|delete|del)\b(?!:)/;
const DECLARATION =
  /^(?:(?:export|default|pub(?:\(\w+\))?|unsafe|public|private|protected|static|abstract|async|extern "[\w-]+") )*(?:function\*?|def|class|fn|func(?: \([^()]*\))?|struct|interface|type|enum|trait|module|const|let(?: mut)?|var|val) ([\w$.?!]+)/;
/** In C, the word after `struct` may be only the type of what is declared. */
const OF_C_TYPE = /^(?:(?:static|extern|const) )*(?:struct|enum|union) \w+[ *]+(\w+) ?[;=[(]/;
const SIGNATURE = /^(?:[\w$<>[\]*&]+ )*\*?([\w$]+) ?\([^'"`]*\)(?::? [\w$<>[\]|, ]+)? ?\{$/;
const SETTING = /^((?:[\w$]+ )*(?:"[^"]*"|'[^']*'|[\w$@.-]+))(?: ?:?=(?![=>~])|:(?= |$))/;

const ENTRY = /^(?:\[\[.+\]\]|-|<(?:dependency|plugin|execution|item|entry|url|li|tr|\w+Group)>)$/;
const NAMELESS =
  /^(?:(?:impl|extension|try|with|before|after)\b|@media\b|(?:server|ingress|egress) \{|<(?!(?:html|head|body|main|template)>)\w+>|[\w$.]+\([^'"`]*(?:=>|\bfunction\b)[^'"`]*[{(]$)/;

function trimmedStart(line: string): string {
  return line.trim().slice(0, LONGEST);
}

/** Whether a line says enough to be known again, unlike `}` or `<div>`. */
export function isTelling(line: string): boolean {
  return /[\p{L}\p{N}]/u.test(line) && !COMMONPLACE.test(trimmedStart(line));
}

export function isCloser(line: string): boolean {
  return CLOSER.test(trimmedStart(line));
}

/** A line such as `} else {`, which ends one part of a block and opens the next. */
export function reopens(line: string): boolean {
  return isCloser(line) && /(?:[{([:]|^>)$/.test(trimmedStart(line));
}

export function isControl(line: string): boolean {
  return CONTROL.test(trimmedStart(line));
}

export function isImport(line: string): boolean {
  return /^(?:import |from \S+ import |(?:pub )?use |using |#include|require )/.test(line);
}

/** A comment or decorator, which belongs to the line below it. */
export function isPreamble(line: string): boolean {
  return /^(?:\/\/|\/\*|\*(?: |\/|$)|#(?: |\[|$)|<!--|@[\w.]+(?:\(.*\))?$)/.test(trimmedStart(line));
}

/** A decorator or the like, which says nothing without the declaration below it. */
export function isAttribute(line: string): boolean {
  return /^(?:#\[.*\]|@[\w.]+(?:\(.*\))?|\[[A-Z]\w*(?:\(.*\))?\])(?: +\/\/.*)?$/.test(trimmedStart(line));
}

/** The head of an entry in a list, which every other entry has too. */
export function opensEntry(line: string, parent = ''): boolean {
  return ENTRY.test(trimmedStart(line)) || (trimmedStart(line) === '{' && parent.trimEnd().endsWith('['));
}

/** The head of a block that has no name, so that a file may well have two. */
export function opensNameless(line: string): boolean {
  return NAMELESS.test(trimmedStart(line)) && keyOf(line) === undefined;
}

/** Whether a line gives a value to a name that it does not declare, as a later line may do again. */
export function isAssignment(line: string): boolean {
  return /^[\w$@.-]+ ?=/.test(trimmedStart(line));
}

/** What a line declares or sets, which stays when its value or parameters change. */
export function keyOf(line: string): string | undefined {
  const text = trimmedStart(line);
  const imported = /^import .* from ['"](\S+)['"];?$|^from (\.+ import \w+|\S+(?= import ))/.exec(text);
  if (imported) return `import ${imported[1] ?? imported[2]}`;
  if (CONTROL.test(text) || STATEMENT.test(text)) return undefined;
  const found = OF_C_TYPE.exec(text) ?? DECLARATION.exec(text) ?? SIGNATURE.exec(text) ?? SETTING.exec(text);
  if (!found) return undefined;
  const words = text.slice(found[0].length).split(/[^\w$.]+/);
  // `x = f(x)` builds on an earlier `x`, and is no new version of it.
  const buildsOnItself =
    /^[^(]*=/.test(text) && words.some((word) => word === found[1] || word.startsWith(`${found[1]}.`));
  return buildsOnItself ? undefined : found[1];
}

/** Opening brackets less closing ones, outside strings and line comments. */
export function bracketBalance(lines: readonly string[]): number {
  return depthOf(lines.flatMap((line) => (/^\s*\* /.test(line) ? [] : readCode([line.slice(0, 2000)], GUESS)))).change;
}
