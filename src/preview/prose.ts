import { containerPrefixOf, frontMatterEnd } from '../formats/outline.js';
import type { FormatHtml, GuideFile } from '../model/format.js';
import { dataAddress, imageTypeOf } from './content.js';
import { Html } from './html.js';
import type { PageLinks } from './page-links.js';
import { sanitize, SLOT, slotFor } from './sanitize.js';
import type { Figure, ReadImage, Stretch } from './view.js';

function decoded(address: string): string {
  return address.replace(/(%[\da-f]{2})+/gi, (escaped) => Buffer.from(escaped.replaceAll('%', ''), 'hex').toString());
}

/** The title that a site generator takes from the page's front matter. */
export function frontMatterTitle({ lines }: GuideFile): string | undefined {
  const titles = lines
    .slice(0, frontMatterEnd(lines))
    .map((line) => /^title\s*[:=]\s*(["']?)([^|>].*?)\1\s*$/.exec(line));
  return titles.find(Boolean)?.[2];
}

/** Renders parts of one file. Blocks are drawn as the guide reads them, and only the text between goes to a library. */
export class Prose {
  /** By their first lines. */
  private readonly figures = new Map<number, Figure>();
  /** The lines that readers do not see. A step may end among them, so the library cannot be left to hide them. */
  private readonly isHidden: Uint8Array;
  private readonly linkDefinitions: readonly string[];

  constructor(
    private readonly file: GuideFile,
    private readonly html: FormatHtml,
    figures: readonly Figure[],
    private readonly readImage: ReadImage,
    private readonly links: PageLinks,
  ) {
    const prose = [...file.lines];
    for (const figure of figures) {
      this.figures.set(figure.start, figure);
      prose.fill('', figure.start, figure.end);
    }
    this.isHidden = new Uint8Array(prose.length);
    for (let at = 0; at < prose.length; at++) {
      const end = prose[at] === '' || this.isHidden[at] ? undefined : html.commentEnd(file.lines, at);
      if (end !== undefined) this.isHidden.fill(1, at, end);
    }
    for (const { isMet, start, end } of file.format.reader.preprocessing?.(file).conditions ?? [])
      if (!isMet) this.isHidden.fill(1, start, end);
    this.linkDefinitions = prose.filter((line, at) => !this.isHidden[at] && html.linkDefinition.test(line));
  }

  async render({ start, end }: Stretch): Promise<Html> {
    const { file, figures } = this;
    const lines: string[] = [];
    for (let at = Math.max(start, frontMatterEnd(file.lines)); at < end; at = figures.get(at)?.end ?? at + 1) {
      const [line, figure] = [file.lines[at], figures.get(at)];
      const prefix = figure?.prefix ?? containerPrefixOf(line);
      if (this.isHidden[at]) lines.push('');
      else if (!figure) lines.push(line);
      else lines.push(...this.html.embed(slotFor(at), prefix));
    }
    const source = [...lines, ...this.linkDefinitions.flatMap((line) => ['', line])].join('\n');
    const safe = sanitize(await this.html.render(source), {
      embed: (address) => this.embed(address),
      targetOf: (address) => this.links.targetOf(file, decoded(address)),
    });
    return new Html(safe.source.replace(SLOT, (_, at: string) => figures.get(Number(at))?.draw().source ?? ''));
  }

  private embed(address: string): string | undefined {
    if (/^([a-z][\w+.-]*:|\/\/)/i.test(address)) return undefined;
    const path = decoded(address.replace(/[?#].*/, ''));
    const type = path.includes('\0') ? undefined : imageTypeOf(path);
    const bytes = type === undefined ? undefined : this.readImage(this.file, path);
    return bytes && dataAddress(type!, bytes);
  }
}
