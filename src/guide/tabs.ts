import { BRACKET } from '../formats/attributes.js';
import type { Frame, GuideFile, Outline, Tab } from '../model/format.js';
import { addTo } from '../model/groups.js';
import { attributeOf, type Block } from '../model/guide.js';
import { lineAbove } from './names/naming.js';

const GROUP_OPENING =
  /^\s*(?:<\w*(?:Tabs|CodeGroup|TabGroup)[\s>]|:{2,} ?\{?(?:code-group|tab-set|tabs)|\{[{%]\W*tab(?:s|pane)\b)/;
const GROUP_CLOSING = /^\s*(?:<\/\w*(?:Tabs|CodeGroup|TabGroup)>|\{[{%]\W*(?:\/|end)tab(?:s|pane)\b)/;
const TAB_OPENING =
  /^\s*(?:<(?:TabItem|Tab|Tabs\.Tab|TabPanel|CodeGroupItem|Fragment)[\s>]|:{3,} ?\{tab-item\}|\{[{%]\W*tab\s|== |@tab )/;
const INDENTED_TAB = /^(\s*)===\+? +"([^"]*)"/;
const TOOL_LABEL = /^(npm|npx|yarn|pnpm|bun|deno|pip|uv|poetry|conda|mac ?os|linux|unix|windows)\b/i;
const FOR_WINDOWS = /^(?!.*(linux|mac|wsl|bash|unix)).*\b(windows|powershell|cmd)\b/i;

/** The tab of each fence that has one, by the fence's first line. */
export function findTabs(file: GuideFile, outline: Outline): Map<number, Tab> {
  const tabs = new Map<number, Tab>();
  const open: { index: number; label: string; closing: RegExp; perFence: boolean; indent?: number }[] = [];
  let at = 0;
  const follow = (line: string): void => {
    const indented = INDENTED_TAB.exec(line);
    const indent = line.search(/\S/);
    while (indent >= 0 && indent < (open.at(-1)?.indent ?? -1) + (indented ? 0 : 1)) open.pop();
    const group = open.at(-1);
    if (indented) {
      if (group?.indent === indent) Object.assign(group, { index: group.index + 1, label: indented[2] });
      else open.push({ index: 0, label: indented[2], closing: GROUP_CLOSING, perFence: false, indent });
    } else if (GROUP_OPENING.test(line)) {
      const colons = /^\s*(:+)/.exec(line)?.[1];
      const closing = colons ? new RegExp(`^\\s*${colons}\\s*$`) : GROUP_CLOSING;
      open.push({ index: 0, label: '', closing, perFence: true });
    } else if (group?.closing.test(line)) {
      open.pop();
    } else if (group && TAB_OPENING.test(line)) {
      const [, named, quoted] = /label=["']([^"']*)|["']([^"']*)/.exec(/label=.*/.exec(line)?.[0] ?? line) ?? [];
      const label = named || quoted || line.replace(TAB_OPENING, '').trim();
      Object.assign(group, { index: group.index + 1, label, perFence: false });
    }
  };
  for (const item of outline) {
    if (item.kind !== 'code') continue;
    for (; at <= item.start; at++) if (open.length > 0 || /^\s*[<:={]/.test(file.lines[at])) follow(file.lines[at]);
    at = item.end;
    const group = open.at(-1);
    if (item.tab) tabs.set(item.start, item.tab);
    else if (group)
      tabs.set(item.start, { group, index: group.perFence ? item.start : group.index, label: group.label });
  }
  return tabs;
}

function labelOf(frame: Frame, tab?: Tab): string {
  const keys = ['package', 'tab', BRACKET, 'title', 'filename'];
  return tab?.label || (keys.map((key) => attributeOf(frame.attributes, key)?.value).find(Boolean) ?? '');
}

/** Blocks with the same subject are alternatives: all shell blocks, or one file in JS and in TS. */
function subjectOf(block: Block, tabs: Map<number, Tab>): string {
  return block.kind === 'command' || tabs.get(block.frame.opening)?.isExclusive
    ? ''
    : block.path.replace(/\.[cm]?[jt]sx?$/, '.js');
}

/** The blocks that readers switch between, each with its tab. Some sites make tabs of neighbours with an attribute. */
export function tabGroups<T extends { readonly frame: Frame; readonly kind?: string }>(
  blocks: readonly T[],
  tabs: Map<number, Tab>,
): { block: T; index: number; label: string }[][] {
  const groups = new Map<object, { block: T; index: number; label: string }[]>();
  let run: { group: object; end: number } | undefined;
  for (const block of blocks) {
    const { frame } = block;
    if (!frame.fence) continue;
    const tab = tabs.get(frame.opening);
    const label = labelOf(frame, tab);
    const switches =
      ['switcher', 'tab', 'package'].some((key) => attributeOf(frame.attributes, key)) ||
      (block.kind !== 'file' && TOOL_LABEL.test(label));
    if (!tab && !switches) continue;
    if (!tab) run = { group: run && lineAbove(frame.file, frame.start) < run.end ? run.group : {}, end: frame.end };
    addTo(groups, tab?.group ?? run!.group, { block, index: tab?.index ?? frame.opening, label });
  }
  return [...groups.values()];
}

/**
 * Of alternative tabs keeps one: the first that config names, else the first that is not for Windows. `standIns`
 * gives each block that is left out the one that was kept in its place.
 */
export function chooseTabs(
  blocks: readonly Block[],
  tabs: Map<number, Tab>,
  preferred: readonly string[] = [],
): { used: Block[]; standIns: Map<Block, Block> } {
  const isForWindows = ({ kind, frame }: Block): boolean =>
    kind === 'command' && frame.fence !== '' && FOR_WINDOWS.test(labelOf(frame, tabs.get(frame.opening)));
  const usable = blocks.filter((block) => !isForWindows(block));
  const standIns = new Map<Block, Block>();
  for (const members of tabGroups(usable, tabs)) {
    const wanted = (name: string, { block, label }: (typeof members)[number]): boolean =>
      [label, block.frame.language].some((text) => text.toLowerCase() === name.toLowerCase());
    const favourites = preferred.flatMap((name) => members.filter((member) => wanted(name, member)));
    for (const { block, index } of members) {
      const chosen = [...favourites, ...members].find(
        (other) => subjectOf(other.block, tabs) === subjectOf(block, tabs),
      )!;
      if (chosen.index !== index) standIns.set(block, chosen.block);
    }
  }
  return { used: usable.filter((block) => !standIns.has(block)), standIns };
}
