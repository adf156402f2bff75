import { isCloser, isControl, keyOf } from '../../code/line-kinds.js';
import { isBlank } from '../../text/lines.js';
import { depthOf } from '../placing/nesting.js';
import { LOOSE } from '../placing/placing.js';
import { scan, type Scanned, type ScannedLine } from './scan.js';
import type { Syntax } from './syntax.js';

/** A function, import, statement or the like, with the comments and decorators above it. */
export interface Declaration {
  readonly kind: 'named' | 'import' | 'statement' | 'label' | 'comment' | 'elision';
  /** What stays the same in a new version of it. Only a named one has less here than its whole code. */
  readonly key: string;
  /** Its code on one line. */
  readonly code: string;
  /** That code, up to its body. */
  readonly signature: string;
  readonly start: number;
  /** Its first line after the comments and decorators. */
  readonly head: number;
  readonly end: number;
  readonly body?: Scope;
}

/** A file, or the inside of a class or table. */
export interface Scope {
  readonly start: number;
  readonly end: number;
  readonly members: readonly Declaration[];
}

export type Outline = Scope & Scanned;

const IMPORT =
  /^(?:import[ ("'{]|from \S+ import |(?:pub\S* )?use |using [\w. =]+;|# ?include\b|require(?:_relative|_once)?[ (]['"]|extern crate |@(?:import|use) |(?:const|let|var) [^=]+= require\([^()]*\);?$)/;
const DECORATOR =
  /^(?:@[\w.]+(?:\(.*[^{;]|\(\{?)?$|#\[.*[^{};]$|\[[A-Z].*\]$|template ?<.*>$|__attribute__ ?\(\(.*\)\)$)/;
const ATTRIBUTE = /__attribute__ ?\(\(.*?\)\)+ /g;
const LABEL = /^(?:private|protected|public):?$/;
const CONTINUES = /^(?:\{$|(?:else|elif|elsif|except|finally|catch|rescue|ensure|where|then|do)\b(?! ?=)|[?|&]{1,2} )/;
const UNFINISHED = /[,=\\]$|^(?:(?:static|inline|const|unsigned|struct) )*(?:void|int|char|long|bool|\w+_t) ?\**$/;
const PACKAGE = /^(package|<\?php|#pragma once|['"]use \w+['"])/;
const MODIFIERS =
  /^(?:(?:export|default|declare|pub(?:\([^)]*\))?|public|private|protected|internal|static|final|abstract|sealed|partial|open|data|override|async|unsafe|local|extern "[\w-]+"|const(?= (?:unsafe |fn |enum ))) )*/;
const KEYWORD =
  /^(?:function ?\*?|def[pm]?\b|defmodule|class|fn|fun|func|sub|struct|union|interface|trait|type|enum|record|object|module|namespace|message|const|let|var|val)(?<=\*|\b) ?(?<![a-z])(?:mut )?([\w$.:?!]*[\w$?!]=?(?=\()|[\w$.:?!]*[\w$?!]|[[{][^=]*[\]}])/;
const FUNCTION = /^((?:[\w$<>[\],.?:]+[ *&]+)*)([\w$:~#]+) ?\([^'"`]*(?:\{|;|\)|\}|,|\()$/;
/** A route or a test: a call with a name and a body. */
const NAMED_CALL = /^([\w$.]+)[( ] ?("[^"]*")(?:,.*(?:=>|\bfunction\b)|.* do\b)/;
const LONGEST_SIGNATURE = 400;
const DEEPEST = 20;

function nameIn(code: string, signature: string, syntax: Syntax): string | undefined {
  const start = code.slice(0, LONGEST_SIGNATURE).replace(ATTRIBUTE, '');
  // C puts the name of a type after its body.
  const text =
    code.startsWith('typedef ') && code.includes('}') ? `typedef ${code.slice(code.lastIndexOf('}'))}` : start;
  for (const pattern of [PACKAGE, ...(syntax.names ?? []), NAMED_CALL]) {
    const found = pattern.exec(text.slice(0, LONGEST_SIGNATURE));
    if (found) return found.slice(1).join(' ').trim();
  }
  if (isControl(signature)) return start.startsWith('if __name__') ? '__main__' : undefined;
  const bare = signature.replace(MODIFIERS, '');
  const declared = KEYWORD.exec(bare)?.[1];
  // TypeScript lets a type and a value share a name.
  if (declared) return /^(?:type|interface) /.test(bare) ? `type ${declared}` : declared;
  const [, type, name] = FUNCTION.exec(bare.replace(/\) ?(?::|throws|const|->|\{).*/, ') {')) ?? [];
  if (name && !/^(?:return|await|new|throw|assert|raise|print|puts|yield) /.test(type)) {
    if (code.endsWith('}') && (type || !signature.includes('=>'))) return name;
    if (type && code.endsWith(';')) return `${name};`;
  }
  return /^[^(]*[=:]/.test(bare) ? keyOf(bare) : undefined;
}

class Reader {
  constructor(
    readonly lines: readonly ScannedLine[],
    readonly syntax: Syntax,
    readonly isElision: (line: string) => boolean,
  ) {}

  private isHeader(at: number): boolean {
    const { code, depth, isQuoted } = this.lines[at];
    return this.syntax.hasTables === true && depth === 0 && !isQuoted && code.startsWith('[');
  }

  /** The lines at which something starts at the scope's own level. */
  private starts(start: number, end: number): number[] {
    const starts: number[] = [];
    let first: ScannedLine | undefined;
    let [margin, last, isInTable] = [Infinity, '', false];
    for (let at = start; at < end; at++) {
      const line = this.lines[at];
      if (isBlank(line.text) || line.isQuoted) continue;
      first ??= line;
      const isLevel = line.depth <= first.depth && depthOf(line.text) <= margin;
      const isListItem = line.code.startsWith('- ') && starts.length > 0;
      const continues = isCloser(line.code) || CONTINUES.test(line.code) || UNFINISHED.test(last) || isListItem;
      if (isLevel && (starts.length === 0 || !continues) && (!isInTable || this.isHeader(at))) {
        let from = at;
        while (isInTable && this.lines[from - 1].code === '' && !isBlank(this.lines[from - 1].text)) from--;
        for (; from <= at; from++) starts.push(from);
        if (!LABEL.test(line.code) && line.code !== '' && !this.isElision(line.text)) margin = depthOf(line.text);
      } else if (line.code !== '') {
        // A comment at the margin does not end the body that it stands in.
        while (starts.length > 1 && this.lines[starts.at(-1)!].code === '') starts.pop();
      }
      isInTable ||= this.isHeader(at);
      if (line.code !== '') last = this.syntax.hasTables ? '' : line.code.slice(-LONGEST_SIGNATURE);
    }
    return starts;
  }

  scope(start: number, end: number, nesting = 0): Scope {
    const starts = this.starts(start, end);
    const members: Declaration[] = [];
    let above: number | undefined;
    for (const [i, head] of starts.entries()) {
      let last = starts[i + 1] ?? end;
      while (isBlank(this.lines[last - 1].text)) last--;
      const { text, code } = this.lines[head];
      const isAbove = !this.isElision(text) && (code === '' || (DECORATOR.test(code) && !this.isHeader(head)));
      const touchesNext = last === starts[i + 1] && !this.isElision(this.lines[last].text) && !text.startsWith('#!');
      if (isAbove && touchesNext) above ??= head;
      else {
        members.push(this.declaration(above ?? head, head, last, nesting));
        above = undefined;
      }
    }
    return { start, end, members };
  }

  private declaration(start: number, head: number, end: number, nesting: number): Declaration {
    const { lines, syntax } = this;
    const codeOf = (from: number, to: number): string =>
      LOOSE(lines.slice(from, to).reduce((all, line) => (line.code ? `${all} ${line.code}` : all), ''));
    let inside = head + 1;
    const opensBody = (at: number): boolean =>
      /[{:]$/.test(lines[at].code) && lines[at + 1]?.depth <= lines[head].depth + 1;
    const goesOn = (at: number): boolean =>
      lines[at].depth > lines[head].depth ||
      CONTINUES.test(lines[at].code) ||
      UNFINISHED.test(lines[at - 1].code.slice(-99));
    while (inside < end && !opensBody(inside - 1) && goesOn(inside)) inside++;
    const [code, signature] = [codeOf(head, end), codeOf(head, inside).slice(0, LONGEST_SIGNATURE)];
    const found = { code, signature, start, head, end, key: code };
    if (this.isElision(lines[head].text)) return { ...found, kind: 'elision' };
    if (code === '') {
      const key = lines.slice(start, end).reduce((all, { text }) => all + text.trim(), '');
      return { ...found, kind: 'comment', key };
    }
    if (LABEL.test(code)) return { ...found, kind: 'label' };
    if (IMPORT.test(code.slice(0, 5 * LONGEST_SIGNATURE))) return { ...found, kind: 'import' };
    if (this.isHeader(head)) {
      const body = this.scope(head + 1, end);
      const name = code.startsWith('[[') ? (body.members.find(({ key }) => key === 'name')?.code ?? code) : '';
      return { ...found, kind: 'named', key: `${lines[head].code} ${name}`.trim(), body };
    }
    const isContainer = syntax.container?.test(signature) && inside < end && nesting < DEEPEST;
    const name = nameIn(code, signature, syntax) ?? (isContainer ? signature : undefined);
    if (name === undefined) return { ...found, kind: 'statement', key: code.replace(/;$/, '') };
    const accessor = /@\w+(\.(?:setter|deleter))\b/.exec(codeOf(start, head))?.[1] ?? '';
    const closes = isCloser(lines[end - 1].code) && depthOf(lines[end - 1].text) <= depthOf(lines[head].text);
    const body = isContainer ? this.scope(inside, end - Number(closes), nesting + 1) : undefined;
    const isList = body?.members.some((member) => member.code.startsWith('- '));
    return { ...found, kind: 'named', key: name + accessor, body: isList ? undefined : body };
  }
}

export function outlineOf(
  texts: readonly string[],
  syntax: Syntax,
  isElision: (line: string) => boolean = () => false,
): Outline {
  const scanned = scan(texts, syntax);
  return { ...scanned, ...new Reader(scanned.lines, syntax, isElision).scope(0, texts.length) };
}

/** The members of a scope, and theirs in turn. */
export function allIn({ members }: Scope): Declaration[] {
  return members.flatMap((member) => [member, ...(member.body ? allIn(member.body) : [])]);
}

export function isCode({ kind }: Declaration): boolean {
  return kind !== 'comment' && kind !== 'elision';
}
