import { type Command, forEachChild, type SyntaxNode } from 'unbash';
import type { CommandRules } from '../../../guide/shell/rules.js';
import { type Unit, unitsOf, wordsOf } from '../../../guide/shell/units.js';
import { builtinFor } from '../builtins/index.js';

// Of all that stands before an `&`, one program goes to the background. The rest runs in turn, as without it.

/** The last program of a list, as in `make && ./server`, or the first of a pipeline, as in `./server | tee log`. */
export function programToDetach(node: SyntaxNode, rules: CommandRules): Command | undefined {
  if (node.type === 'Command') return node.name && !builtinFor(rules.match(wordsOf(node)).words) ? node : undefined;
  const found: Command[] = [];
  forEachChild(node, (child) => {
    const program = child.type === 'Word' ? undefined : programToDetach(child, rules);
    if (program) found.push(program);
  });
  return found.at(node.type === 'Pipeline' ? 0 : -1);
}

/** The units before one `&`, with the one that goes to the background. Undefined where all are built-ins. */
export function backgroundListOf(unit: Unit, rules: CommandRules): { units: Unit[]; detached: Unit } | undefined {
  if (!unit.background) return undefined;
  const units = unitsOf(unit.block).filter(({ background }) => background === unit.background);
  const detached = units.findLast(({ node }) => !node || programToDetach(node, rules));
  return detached && { units, detached };
}

function hasAmpersand(node: SyntaxNode): boolean {
  return someNode(node, (inner) => inner.type === 'Statement' && inner.background === true);
}

/** Whether the unit leaves a program running. */
export function startsJob(unit: Unit, rules: CommandRules): boolean {
  if (unit.background) return backgroundListOf(unit, rules)?.detached === unit;
  return !unit.block.isMarker && unit.node !== undefined && unit.text.includes('&') && hasAmpersand(unit.node);
}

export function someNode(node: SyntaxNode, test: (node: SyntaxNode) => boolean): boolean {
  let found = test(node);
  forEachChild(node, (child) => void (found ||= someNode(child, test)));
  return found;
}
