import { languageOf } from '../../code/languages.js';
import { nameOf } from '../../model/files/paths.js';

/** The little that merging needs to know of a language. All else is read from indentation and brackets. */
export interface Syntax {
  /** The opening of a line comment, as a regular expression. */
  readonly comment: string;
  /** What opens and closes a string of several lines. */
  readonly longQuotes?: readonly string[];
  /** Each names what a line declares, by its groups. They are tried before those that all languages share. */
  readonly names?: readonly RegExp[];
  /** What opens a declaration whose members are merged one by one. */
  readonly container?: RegExp;
  /** A declaration that can only be a member. */
  readonly member?: RegExp;
  /** Whether a block is all the lines below a `[header]`. */
  readonly hasTables?: boolean;
  /** Whether two functions may differ in their parameters alone. */
  readonly hasOverloads?: boolean;
  /** Whether statements stand only inside functions. */
  readonly onlyDeclares?: boolean;
  /** Whether a second rule of one name adds to the first. */
  readonly cascades?: boolean;
}

const SLASHES = { comment: '//' };
const HASH = { comment: '#' };
const TYPES = /^(?:[a-z]+ )*(?:class|namespace|module|trait|object|extension|defmodule) /;
const SCRIPT: Syntax = {
  ...SLASHES,
  longQuotes: ['`'],
  names: [
    /^(?:export )?(?:const|let|var) (\{)[^{}]*\} = (?:await )?([\w$.]+(?:\("[^"]*")?)/,
    /^(export default)\b(?! (?:async )?(?:function\*?|class) (?!extends)\w)/,
    /^(?:static )?([gs]et [\w$#]+)\(/,
  ],
  container: /^(?:[a-z]+ )*(?:class|namespace) |^describe\(/,
  member: /^(?:(?:static|async|[gs]et|public|private|protected) )*(?!function\b)[\w$#]+\([^'"`]*\)(?:: [^=]+)? \{$/,
};
const C: Syntax = {
  ...SLASHES,
  names: [
    /^# ?define (\w+)/,
    /^typedef [^{]*\(\*(\w+)\)/,
    /^typedef .*?(\w+)(?:\[\w*\])?;$/,
    /^(?!return|else|class|namespace)(?:[\w:<>,]+[ *&]+)+([\w:~]+) ?\([^;{]*(?:\{|(;))/,
    /^((?:struct|enum|union) \w+(?: ?;)?)(?: ?\{|$)/,
    /^(?:[\w:<>,]+[ *&]+)+([\w:~]+)(?:\[[^\]]*\])* ?(?:=|[;,])/,
  ],
  onlyDeclares: true,
};
const JAVA: Syntax = {
  ...SLASHES,
  longQuotes: ['"""'],
  names: [/^(?!return|throw|import|package|using)(?:[\w.<>[\],?]+ )+(\w+) ?(?:=|;|\{ get)/],
  container: /^(?:[a-z]+ )*(?:class|interface|namespace|record|object) /,
  member:
    /^(?!.*\b(?:class|interface|enum|record|struct|namespace|delegate) )(?:public|private|protected|static|void) /,
  hasOverloads: true,
};
const STYLES: Syntax = {
  comment: '//(?<=(?:^|\\s)//)',
  names: [/^([^{;]+?) ?\{/, /^([\w$@-]+):/],
  container: /^@(?:media|supports|layer|container)\b|^:root\b/,
  onlyDeclares: true,
  cascades: true,
};
const TABLES: Syntax = { comment: '[#;]', longQuotes: ['"""', "'''"], hasTables: true, onlyDeclares: true };
const OVERLOADING: Syntax = { ...SLASHES, longQuotes: ['"""'], container: TYPES, hasOverloads: true };

// prettier-ignore
const SYNTAXES: Readonly<Record<string, Syntax>> = {
  javascript: SCRIPT, jsx: SCRIPT, typescript: SCRIPT, tsx: SCRIPT,
  python: { ...HASH, longQuotes: ['"""', "'''"], container: TYPES, member: /^(?:async )?def \w+\( ?(?:self|cls)\b/ },
  ruby: { ...HASH, container: /^(?:class|module) |^(?:RSpec\.)?describe |\.draw do$/, member: /^def / },
  rust: {
    ...SLASHES,
    names: [/^(?:unsafe )?(impl\b[^{]*?) ?(?:\{|where|$)/, /^(macro_rules! \w+)/, /^lazy_static! ?\{.*? ref (\w+)/, /^(?:pub\S* )?(mod \w+)/, /^(#!\[.*)/],
    container: /^(?:pub\S* )?(?:unsafe )?(?:impl|trait|mod)\b/,
    member: /\bfn \w+(?:<.*>)?\( ?(?:&(?:'\w+ )?)?(?:mut )?self\b/,
    onlyDeclares: true,
  },
  go: {
    ...SLASHES,
    longQuotes: ['`'],
    names: [/^func \((?:\w+ )?\*?(\w+)[^)]*\) (\w+)/, /^(?:const|var|type) \( ?(\w+)/],
    onlyDeclares: true,
  },
  c: C, cpp: { ...C, container: TYPES, hasOverloads: true },
  java: { ...JAVA, onlyDeclares: true }, csharp: JAVA,
  kotlin: OVERLOADING, scala: OVERLOADING, swift: OVERLOADING,
  dart: { ...SLASHES, container: TYPES }, groovy: { ...SLASHES, container: TYPES }, zig: SLASHES,
  php: { comment: '//|#(?!\\[)', container: TYPES, member: /^(?:public|private|protected) / },
  elixir: { ...OVERLOADING, ...HASH }, perl: HASH, bash: HASH, lua: { comment: '--' },
  css: STYLES, scss: STYLES, less: STYLES,
  toml: TABLES, ini: TABLES,
  yaml: { ...HASH, container: /^[^-].*:$/, onlyDeclares: true },
  sql: { comment: '--', names: [/^create (?:or replace )?(?:unique )?(\w+) (?:if not exists )?([\w."]+)/i] },
  graphql: HASH, protobuf: SLASHES,
  hcl: { ...HASH, names: [/^(\w+(?: "[^"]*")*) \{/] },
};
const LIST: Syntax = { ...HASH, names: [/^(?:export )?([\w.-]+) ?[=<>~]/, /^(.+)/] };
const LIST_FILE = /^(?:\.\w+ignore|\.env(?:\..+)?|requirements.*\.txt)$/;

/** Undefined for a file that is no list of declarations, such as HTML or prose. */
export function syntaxOf(path: string): Syntax | undefined {
  return LIST_FILE.test(nameOf(path)) ? LIST : SYNTAXES[languageOf(path)];
}
