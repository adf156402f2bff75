import type { Code, Range, Tab } from '../../model/format.js';
import { attributeOf } from '../../model/guide.js';
import type { Container, Metadata } from './metadata.js';

/** Tabs are the terms of a `[tabs]` block, or blocks with the roles `primary` and `secondary`. */
export class Tabs {
  /** The lines of the last listing with the role `primary`, and of those with `secondary` after it. */
  private roleTabs?: { start: number; end: number };

  endGroup(): void {
    this.roleTabs = undefined;
  }

  openAtTerm(parent: Container | undefined, at: number, label: string): void {
    if (parent?.metadata.style === 'tabs') parent.tab = { group: parent, index: at, label };
  }

  /** A listing's tab, and the outermost block or group of tabs around it. */
  placeOf(metadata: Metadata, range: Range, containers: readonly Container[]): Pick<Code, 'tab' | 'enclosure'> {
    const tab = this.tabOf(metadata, range, containers);
    const outermost = containers[0]?.extent;
    const isInRoleTabs = tab?.isExclusive && !(outermost && outermost.start < this.roleTabs!.start);
    return { tab, enclosure: isInRoleTabs ? this.roleTabs : outermost };
  }

  private tabOf({ roles, attributes }: Metadata, range: Range, containers: readonly Container[]): Tab | undefined {
    const isPrimary = attributeOf(roles, 'primary');
    if (!isPrimary && !attributeOf(roles, 'secondary')) return containers.findLast(({ tab }) => tab)?.tab;
    const label = attributeOf(attributes, 'title')?.value ?? '';
    // Several listings in one block with the role are one tab.
    const around = containers.findLast(({ metadata }) =>
      metadata.roles.some(({ key }) => /^(prim|second)ary$/.test(key)),
    );
    if (around?.tab) return around.tab;
    const { start, end } = around?.extent ?? range;
    this.roleTabs = Object.assign((!isPrimary && this.roleTabs) || { start }, { end });
    const tab = { group: this.roleTabs, index: start, label, isExclusive: true };
    if (around) around.tab = tab;
    return tab;
  }
}
