import { aroundDots, hasInlineElision, looksLikeElision } from '../code/elision.js';
import { isBlank, sameLines } from '../text/lines.js';

/** A file before and after a listing, and the listing's lines. */
export interface Outcome {
  readonly path: string;
  readonly before: readonly string[];
  readonly block: readonly string[];
  readonly after: readonly string[];
}
type Check = (outcome: Outcome) => string | undefined;

const SCRIPT = /\.(?:[cm]?[jt]sx?|vue|svelte)$/;
const CODE = /\.(?:[cm]?[jt]sx?|vue|svelte|erb|s?css|py|rb|php|go|java|kt|swift|rs|cs|[ch](?:pp)?|cc)$/;
const STRAY_DOTS = /^\s*⋮\s*$|[=:] ?\.\.[;,]?\s*$/;

const depthOf = (line: string): number => line.search(/\S/);
const quote = (line: string): string => `"${line.trim().slice(0, 80)}"`;

/** The names that a line declares, of the kinds that a scope can hold only once. */
function namesOf(path: string, line: string): string[] {
  if (path.endsWith('.rs')) return /^\s*(?:[\w()"-]+ )*fn (\w+)/.exec(line)?.slice(1) ?? [];
  if (!SCRIPT.test(path)) return [];
  if (/^export default /.test(line)) return ['export default'];
  const found = /^\s*(?:export )?(?:const|let|class) (?:([\w$]+)|[{[]([\w$\s,:.]+)[}\]] =)/.exec(line);
  return found ? (found[1] ?? found[2]).split(',').flatMap((part) => /[\w$]+$/.exec(part.trim()) ?? []) : [];
}

function declaredTwice(path: string, lines: readonly string[]): string[] {
  const scopes: { depth: number; names: Set<string> }[] = [];
  const twice: string[] = [];
  let isConditional = false;
  for (const line of lines) {
    if (isBlank(line)) continue;
    // Rust has one version of a function for each configuration.
    const isExempt: boolean = isConditional;
    isConditional = /^\s*#\[cfg/.test(line) || (isExempt && /^\s*(?:#\[|\/\/)/.test(line));
    const depth = depthOf(line);
    while (scopes.length > 0 && scopes.at(-1)!.depth > depth) scopes.pop();
    if (scopes.at(-1)?.depth !== depth) scopes.push({ depth, names: new Set() });
    const { names } = scopes.at(-1)!;
    for (const name of isExempt ? [] : namesOf(path, line)) {
      if (names.has(name)) twice.push(name);
      names.add(name);
    }
  }
  return twice;
}

export function mayHoldStrayDots(text: string): boolean {
  return /⋮|\.[;,]?[ \t\r]*\n/.test(text);
}

const strayDots: Check = ({ path, before, block, after }) => {
  // One dot alone ends a sentence in formatted HTML.
  const isDots = (line: string, at: number): boolean =>
    STRAY_DOTS.test(line) || (line.trim() === '.' && block[at + 1] === line);
  const dots =
    CODE.test(path) && block.find((line, at) => isDots(line, at) && !before.includes(line) && after.includes(line));
  return dots ? `${quote(dots)} is written as it stands, but seems to stand for code left out` : undefined;
};

const noEffect: Check = ({ before, block, after }) => {
  if (!sameLines(before, after)) return undefined;
  const bare = (line: string): string => line.replace(/[\s,;]/g, '');
  const text = bare(after.join(''));
  const isCode = (line: string): boolean =>
    /^\s*\w.*[(=]/.test(line) && !looksLikeElision(line) && !hasInlineElision(line) && !aroundDots(line);
  const lost = block.find((line) => isCode(line) && !text.includes(bare(line)));
  return lost && `the block changes nothing, though the file lacks ${quote(lost)}`;
};

const duplicate: Check = ({ path, before, block, after }) => {
  const twice = declaredTwice(path, after);
  if (twice.length === 0) return undefined;
  const known = new Set([...declaredTwice(path, before), ...declaredTwice(path, block)]);
  const name = twice.find((one) => !known.has(one));
  return name && `"${name}" is now declared twice in one scope`;
};

const hoisted: Check = ({ path, before, block, after }) => {
  if (!SCRIPT.test(path)) return undefined;
  const functions = (lines: readonly string[], isInner: boolean): string[] =>
    lines.filter((l) => l.includes('=>') && depthOf(l) > 0 === isInner).flatMap((l) => namesOf(path, l));
  const [outer, shownInner] = [functions(before, false), functions(block, true)];
  const inner = functions(after, true);
  const name = functions(block, false).find(
    (one) => inner.includes(one) && !outer.includes(one) && !shownInner.includes(one),
  );
  return name && functions(after, false).includes(name)
    ? `"${name}" is added at the top level, though the file has it inside another declaration`
    : undefined;
};

const missingComma: Check = ({ path, before, block, after }) => {
  if (!/\.(?:[cm]?jsx?|tsx?|json)$/.test(path)) return undefined;
  const unjoined = (lines: readonly string[]): string[] =>
    lines
      .filter((line) => !isBlank(line))
      .filter((line, at, all) => {
        const above = all[at - 1] ?? '';
        return /^\s+"?[\w$]+"?: /.test(line) && /^\s*[)\]}]+$/.test(above) && depthOf(above) === depthOf(line);
      });
  const known = new Set([...unjoined(before), ...unjoined(block)]);
  const line = unjoined(after).find((one) => !known.has(one));
  return line && `no comma comes before ${quote(line)}`;
};

const lateBase: Check = ({ path, before, after }) => {
  if (!path.endsWith('.py')) return undefined;
  for (const [at, line] of after.entries()) {
    const bases = before.includes(line) ? [] : (/^class \w+\((.+)\):/.exec(line)?.[1].split(/, */) ?? []);
    const late = bases.find((base) => after.findIndex((other) => /^class (\w+)/.exec(other)?.[1] === base) > at);
    if (late) return `"${late}" is defined below ${quote(line)}, which needs it`;
  }
  return undefined;
};

const PLACING_CHECKS = [strayDots, noEffect, duplicate, hoisted, missingComma, lateBase];

/** Why the file that a listing left is probably not what its writer meant. */
export function faultOf(outcome: Outcome): string | undefined {
  for (const check of sameLines(outcome.block, outcome.after) ? [strayDots] : PLACING_CHECKS) {
    const fault = check(outcome);
    if (fault) return fault;
  }
  return undefined;
}
