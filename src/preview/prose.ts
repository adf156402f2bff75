import { containerPrefixOf, frontMatterEnd } from '../formats/outline.js';
import { decodedAddress } from '../model/files/paths.js';
import type { FormatHtml, GuideFile } from '../model/format.js';
import type { Notice } from '../model/problem.js';
import { dataAddress, imageTypeOf } from './content.js';
import { Html, markup } from './html.js';
import type { PageLinks } from './page-links.js';
import { sanitize, SLOT, slotFor } from './sanitize.js';
import type { Figure, ReadImage, Stretch } from './view.js';

/** The title that a site generator takes from the page's front matter. */
export function frontMatterTitle({ lines }: GuideFile): string | undefined {
  const titles = lines
    .slice(0, frontMatterEnd(lines))
    .map((line) => /^title\s*[:=]\s*(["']?)([^|>].*?)\1\s*$/.exec(line));
  return titles.find(Boolean)?.[2];
}

function drawFinding(finding: Notice | undefined): Html {
  if (!finding) return markup``;
  const { code, place, message, detail } = finding;
  return markup`<div class="notice warning finding"><p><b>${code}</b> at line ${place!.line}: ${message}</p>${detail && markup`<pre>${detail}</pre>`}</div>`;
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
    private readonly findings: readonly Notice[] = [],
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
    // Each finding is drawn below its paragraph or block. Its slot is numbered on from the last line.
    const waiting = [...this.findings.keys()].filter(
      (i) => start < this.findings[i].place!.line! && this.findings[i].place!.line! <= end,
    );
    const addFindings = (before: number): void => {
      while (waiting.length > 0 && this.findings[waiting[0]].place!.line! <= before)
        lines.push('', ...this.html.embed(slotFor(file.lines.length + waiting.shift()!), ''), '');
    };
    for (let at = Math.max(start, frontMatterEnd(file.lines)); at < end; at = figures.get(at)?.end ?? at + 1) {
      const [line, figure] = [file.lines[at], figures.get(at)];
      const prefix = figure?.prefix ?? containerPrefixOf(line);
      if (line === '' && !/^\s/.test(file.lines[at + 1] ?? '')) addFindings(at);
      if (this.isHidden[at]) lines.push('');
      else if (!figure) lines.push(line);
      else lines.push(...this.html.embed(slotFor(at), prefix));
    }
    addFindings(end);
    const source = [...lines, ...this.linkDefinitions.flatMap((line) => ['', line])].join('\n');
    const safe = sanitize(await this.html.render(source), {
      embed: (address) => this.embed(address),
      targetOf: (address) => this.links.targetOf(file, decodedAddress(address)),
    });
    return new Html(
      safe.source.replace(
        SLOT,
        (_, at: string) =>
          (figures.get(Number(at))?.draw() ?? drawFinding(this.findings[Number(at) - file.lines.length])).source,
      ),
    );
  }

  private embed(address: string): string | undefined {
    if (/^([a-z][\w+.-]*:|\/\/)/i.test(address)) return undefined;
    const path = decodedAddress(address.replace(/[?#].*/, ''));
    const type = path.includes('\0') ? undefined : imageTypeOf(path);
    const bytes = type === undefined ? undefined : this.readImage(this.file, path);
    return bytes && dataAddress(type!, bytes);
  }
}
