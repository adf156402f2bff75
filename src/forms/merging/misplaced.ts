import { isTelling } from '../../code/line-kinds.js';
import { LIKENESS } from '../../model/likeness.js';
import { depthOf } from '../placing/nesting.js';
import { similarity } from '../placing/placing.js';
import { allIn, type Declaration, isCode, type Outline, type Scope } from './declarations.js';
import { ambiguity, calleeOf, linesOf, quoted, type Sides } from './matching.js';

// Checks for code that the file does not have at this level, and that may yet be no addition to it.

const ONLY_INSIDE = /^(?:return\b|break\b|continue\b|case |yield |(?:this|self)\.|[<{})\]]|\.{2}|else\b|[\w$"]+: .*,$)/;
const MACRO = /^(?:[\w:]+!|[A-Z_]{2,} ?\(|#|@|"""|__\w+\(|---$|extern\b|static ?\{|enum ?\{)/;
const SHOW_AROUND = 'Show the declaration that it stands in';
const LEAST_SHARED_BODY = 3;

function bodyOf({ lines }: Outline, { head, end }: Declaration): string[] {
  return lines.slice(head + 1, end).flatMap(({ code }) => (isTelling(code) ? [code] : []));
}

/** What a new version of a declaration may share with it, where it has no name or another one. */
export function likenessOf({ syntax }: Sides, outline: Outline, declaration: Declaration): string | undefined {
  const callee = calleeOf(declaration);
  if (callee !== undefined) return MACRO.test(callee) ? undefined : callee;
  const body = bodyOf(outline, declaration);
  return body.length >= LEAST_SHARED_BODY && !syntax.cascades ? body.join('\n') : undefined;
}

/** Refuses a declaration that cannot simply be added beside those that the block leaves out. */
export function requireNew(
  sides: Sides,
  shown: Declaration,
  old: Scope,
  unshown: ReadonlyMap<string | undefined, readonly Declaration[]>,
): void {
  const { file, block, syntax } = sides;
  const name = quoted(block, shown);
  const isStray =
    syntax.onlyDeclares && (shown.kind === 'statement' ? !MACRO.test(shown.code) : shown.code.startsWith('let '));
  const isProperty = syntax.cascades && old === file && /^[a-z][\w-]*:[^{]*$/.test(shown.code);
  if (isStray || isProperty || (ONLY_INSIDE.test(shown.code) && !syntax.cascades && !shown.key.startsWith('<?')))
    throw ambiguity(sides, `${name} cannot stand on its own`, SHOW_AROUND);
  if (block.lines.slice(shown.head, shown.end).some(({ text }) => sides.isElision(text)))
    throw ambiguity(sides, `${name} leaves out lines, but the file has nothing of that name there`, SHOW_AROUND);

  const likeness = likenessOf(sides, block, shown);
  const competitors = likeness === undefined ? [] : (unshown.get(likeness) ?? []);
  if (competitors.length > 0)
    throw ambiguity(
      sides,
      `${name} may be new, or may replace ${linesOf(competitors)}`,
      'Show the old one too if it stays',
    );

  if (old !== file || syntax.hasTables || syntax.cascades || syntax.onlyDeclares) return;
  const head = block.lines[shown.head].code;
  const inner = file.lines.findIndex(
    ({ text, code }) =>
      (shown.kind === 'named'
        ? code.includes(shown.key) && similarity(code, head) > LIKENESS.nearCopy
        : code === head) &&
      depthOf(text) > 0 &&
      isTelling(code),
  );
  if (inner >= 0 && !allIn(file).some((other) => other.head === inner))
    throw ambiguity(sides, `${name} may be new, or may stand for line ${inner + 1}`, SHOW_AROUND);
}

/** The scope that a block belongs in: the file, or a class whose methods are shown without it. */
export function homeOf(sides: Sides): Scope {
  const { file, block, syntax } = sides;
  const shown = block.members.filter(isCode);
  if (shown.length === 0) return file;
  const has = ({ members }: Scope): boolean =>
    members.some((old) => old.kind === 'named' && shown.some(({ key }) => key === old.key));
  const isMember = ({ signature }: Declaration): boolean => syntax.member?.test(signature) ?? false;
  const containers = allIn(file).filter(({ body }) => body);
  const owners = containers.filter(({ body }) => has(body!));
  const marginOf = ({ lines }: Outline, of?: Declaration): number => (of ? depthOf(lines[of.head].text) : 0);
  const isIndented = marginOf(block, shown[0]) > marginOf(file, file.members.find(isCode));
  const mayBeOwn =
    file.members.some(isMember) || (containers.length === 0 && /^def \w+(?!.*self)/.test(shown[0].signature));
  const stray = isIndented ? shown[0] : mayBeOwn ? undefined : shown.find(isMember);
  if (!stray) {
    if (has(file) || owners.length === 0 || shown.some(({ kind }) => kind === 'import')) return file;
    // Where methods say that they are methods, a plain function of the same name is another thing.
    const isOtherThing = (old: Declaration): boolean => isMember(old) || shown.every(({ key }) => key !== old.key);
    if (owners.every(({ body }) => body!.members.every(isOtherThing))) return file;
    throw ambiguity(
      sides,
      `${quoted(block, shown[0])} may be new, or may belong in ${quoted(file, owners[0])}`,
      SHOW_AROUND,
    );
  }
  const innermost = containers.filter(({ body }) => !body!.members.some((member) => member.body));
  const homes = owners.length > 0 ? owners : innermost;
  const fits = (member: Declaration): boolean =>
    isMember(member) ||
    member.kind === 'label' ||
    /^(?:pub\S* )?(?:async |const )?(?:def|fn|func?) /.test(member.signature) ||
    homes[0].body!.members.some(({ key }) => key === member.key);
  if (homes.length === 1 && shown.every(fits)) return homes[0].body!;
  const where = homes.length > 1 ? `may belong to the declarations at ${linesOf(homes)}` : 'belongs inside something';
  throw ambiguity(sides, `${quoted(block, stray)} ${where}`, SHOW_AROUND);
}
