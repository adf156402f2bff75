import type { Code, GuideFile, Outline, Range } from '../../model/format.js';
import { attributeOf, placeIn } from '../../model/guide.js';
import { Problem } from '../../model/problem.js';
import type { ListingText } from './listing-text.js';
import type { Container, Metadata } from './metadata.js';
import { DIRECTIVE } from './syntax.js';
import { Tabs } from './tabs.js';

export interface Listing extends Code, Pick<ListingText, 'subs' | 'indent'> {
  readonly metadata: Metadata;
  /** The outermost first. */
  readonly containers: readonly Container[];
}

const OUR_COMMENT = /^\/\/\s*(?:repo-builder:|GIT\s?:)/i;

/** Adds listings to an outline, each with what the page and the blocks around it say of it. */
export class Listings {
  readonly tabs = new Tabs();
  private sourceLanguage = '';

  /** `lines` are the file's, trimmed. */
  constructor(
    private readonly file: GuideFile,
    private readonly lines: readonly string[],
    private readonly outline: Outline,
  ) {}

  noteAttribute(entry: string): void {
    this.sourceLanguage = /^:source-language:\s+(\S+)/.exec(entry)?.[1].toLowerCase() ?? this.sourceLanguage;
  }

  add(code: Range & Pick<Code, 'body' | 'fence'> & ListingText, own: Metadata, containers: readonly Container[]): void {
    const metadata = this.inherited(own, containers);
    const place = this.tabs.placeOf(metadata, code, containers);
    this.push({ kind: 'code', ...code, infoStart: 0, infoEnd: 0, margin: '', ...place, metadata, containers });
  }

  /** An example block that holds just one listing is part of that listing's frame. */
  widen(range: Range, body: Range): void {
    const only = this.outline.at(-1) as Listing;
    const isGap = (from: number, to: number): boolean => this.lines.slice(from, to).every((line) => line === '');
    if (only.kind !== 'code' || !isGap(body.start, only.start) || !isGap(only.end, body.end)) return;
    if (/^[A-Z]+$/.test(only.containers.at(-1)!.metadata.style)) return;
    this.outline.pop();
    const isOutermost = only.enclosure === only.containers.at(-1)!.extent;
    this.push({ ...only, ...range, enclosure: isOutermost ? undefined : only.enclosure });
  }

  /** The listing's own metadata, with the roles of the blocks around it and the title of an example block. */
  private inherited(own: Metadata, containers: readonly Container[]): Metadata {
    const language = own.language || (own.style === 'source' ? this.sourceLanguage : '');
    const roles = [...own.roles, ...containers.flatMap(({ metadata }) => metadata.roles)];
    const parent = containers.at(-1);
    const isExample = parent !== undefined && this.lines[parent.start][0] === '=';
    const takesTitle =
      isExample &&
      !attributeOf(own.attributes, 'title') &&
      !/^[A-Z]+$/.test(parent.metadata.style) &&
      (parent.namedLanguage === undefined || (language !== '' && parent.namedLanguage === language));
    if (takesTitle) parent.namedLanguage = language;
    const attributes = takesTitle ? [...own.attributes, ...parent.metadata.attributes] : own.attributes;
    return { ...own, language, roles, attributes };
  }

  /** Comments among a listing's opening lines become part of it. */
  private push(listing: Listing): void {
    let { directive } = listing;
    while ((this.outline.at(-1)?.start ?? -1) > listing.start) {
      const { kind, start } = this.outline.pop()!;
      if (kind === 'comment' && !OUR_COMMENT.test(this.lines[start])) continue;
      if (directive !== undefined || !DIRECTIVE.test(this.lines[start]))
        throw new Problem('this stands between a block and its title or attributes', {
          place: placeIn(this.file, start),
          hint: 'Move it above them.',
        });
      directive = start;
    }
    this.outline.push({ ...listing, directive });
  }
}
