import { containerPrefixOf, continuedPrefix, frontMatterEnd } from '../guide/outline.js';
import { type Block, fileOf, type Guide, type GuideFile, type Range } from '../model/guide.js';
import { dataAddress, imageTypeOf } from './content.js';
import { codeFigure, markerFigure } from './figures.js';
import { RENDERERS } from './formats.js';
import { Html } from './html.js';
import { sanitize, SLOT, slotFor } from './sanitize.js';
import type { Stretch } from './sections.js';
import type { ReadImage } from './view.js';

interface Figure extends Range {
  draw(): Html;
}

/** Renders parts of one file. Blocks are drawn as the guide reads them, and only the text between goes to a library. */
export class Prose {
  /** By their first lines. */
  private readonly figures = new Map<number, Figure>();
  private readonly linkDefinitions: readonly string[];

  constructor(
    guide: Guide,
    private readonly file: GuideFile,
    private readonly readImage: ReadImage,
  ) {
    const { outline, linkDefinition } = RENDERERS[file.format];
    const blocks = guide.elements.filter((item): item is Block => item.kind !== 'heading' && fileOf(item) === file);
    const byOpening = new Map(blocks.toReversed().map((block) => [block.frame.opening, block]));
    const prose = [...file.lines];
    for (const item of outline(file)) {
      if (item.kind !== 'code') continue;
      this.figures.set(item.start, { ...item, draw: () => codeFigure(file, item, byOpening.get(item.start)) });
      prose.fill('', item.start, item.end);
    }
    for (const block of blocks) {
      const isShown = block.kind === 'command' && block.isMarker && !/<!--|\{\/\*|###\./.test(block.lead);
      if (isShown) this.figures.set(block.start, { ...block, draw: () => markerFigure(block) });
    }
    this.linkDefinitions = prose.filter((line) => linkDefinition.test(line));
  }

  render({ start, end }: Stretch): Html {
    const { file, figures } = this;
    const lines: string[] = [];
    for (let at = Math.max(start, frontMatterEnd(file.lines)); at < end; at = figures.get(at)?.end ?? at + 1) {
      const line = file.lines[at];
      if (!figures.has(at)) lines.push(line);
      else if (file.format === 'textile') lines.push('', slotFor(at), '');
      else lines.push(containerPrefixOf(line) + slotFor(at), continuedPrefix(containerPrefixOf(line)));
    }
    const source = [...lines, ...this.linkDefinitions.flatMap((line) => ['', line])].join('\n');
    const safe = sanitize(RENDERERS[file.format].render(source), (address) => this.embed(address));
    return new Html(safe.source.replace(SLOT, (_, at: string) => figures.get(Number(at))?.draw().source ?? ''));
  }

  private embed(address: string): string | undefined {
    if (/^([a-z][\w+.-]*:|\/\/)/i.test(address)) return undefined;
    const path = address
      .replace(/[?#].*/, '')
      .replace(/(%[\da-f]{2})+/gi, (escaped) => Buffer.from(escaped.replaceAll('%', ''), 'hex').toString());
    const type = path.includes('\0') ? undefined : imageTypeOf(path);
    const bytes = type === undefined ? undefined : this.readImage(this.file, path);
    return bytes && dataAddress(type!, bytes);
  }
}
