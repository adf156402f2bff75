import { createHash } from 'node:crypto';
import { parse } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import type { Blob } from '../model/blob.js';
import type { Format, FormatHtml, GuideFile } from '../model/format.js';
import { cached } from '../model/memo.js';
import { ifPresent, type Notice, showPlace } from '../model/problem.js';
import { messageBody, type Step, subjectOf } from '../model/step.js';
import { isTree, type Leaf, MODE, type Tree } from '../model/tree.js';
import { slugOf } from '../text/slug.js';
import { changeCards, type Defer, differenceCards, fileChangesOf } from './changes.js';
import { listingOf } from './content.js';
import { type Html, markup } from './html.js';
import { PageLinks } from './page-links.js';
import { frontMatterTitle, Prose } from './prose.js';
import { addedPassages, passagesIn } from './search.js';
import type { Entry, ReadImage, Stretch, View } from './view.js';

/** A page on disk may not fetch, so each part of the data is a script that hands itself over. */
export function scriptFor(name: string, data: unknown): string {
  return `preview.receive(${JSON.stringify(name)}, ${JSON.stringify(data)});\n`;
}

export function shownNotice({ message, place, detail, hint }: Notice): object {
  return { message, place: place && showPlace(place), detail, hint };
}

/** A step's link is made from its subject, so that it outlasts steps that are put in before it. */
function slugsFor(subjects: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return subjects.map((subject) => {
    const slug = slugOf(subject);
    counts.set(slug, (counts.get(slug) ?? 0) + 1);
    return counts.get(slug) === 1 ? slug : `${slug}~${counts.get(slug)}`;
  });
}

function packed(blob: Blob): string | object {
  const bytes = ifPresent(() => blob.bytes);
  return bytes
    ? deflateRawSync(bytes).toString('base64')
    : { failure: { message: 'Its content is not in this site.' } };
}

/** The page's data, in parts that are made when they are asked for. A part names the parts that it leads to. */
export class Site {
  /** What the page starts from: the list of steps, and the notices. */
  readonly overview: object;
  readonly title: string;
  /** Grows as parts are made, so that one pass over it reaches them all. */
  readonly parts = new Map<string, () => unknown>();
  private readonly links: PageLinks;
  private readonly prose = new Map<GuideFile, Prose>();

  static async of(view: View, readImage: ReadImage): Promise<Site> {
    const renderers = await Promise.all(
      view.files.map(async ({ format }) => [format, await format.loadHtml()] as const),
    );
    return new Site(view, new Map(renderers), readImage);
  }

  private constructor(
    private readonly view: View,
    private readonly renderers: ReadonlyMap<Format, FormatHtml>,
    private readonly readImage: ReadImage,
  ) {
    const { files, firstHeading, entries, isLinked, isPublic, repo, gaps, warnings } = view;
    const subjects = entries.map((entry) => subjectOf(this.stepOf(entry)));
    const slugs = slugsFor(subjects);
    const firstWithText = view.sections.findIndex((stretches) => stretches.length > 0);
    this.links = new PageLinks(view);
    this.title =
      (firstHeading?.level === 1 && firstHeading.text) || frontMatterTitle(files[0]) || parse(files[0].name).name;
    this.overview = {
      title: this.title,
      isLinked,
      isPublic,
      // A linked repo may have steps before the guide's first words.
      opensAt: isPublic ? Math.max(firstWithText, 0) : 0,
      search: this.offer('search', () => Promise.all(entries.map((entry) => this.searchPart(entry)))),
      repo,
      gaps: gaps.map(shownNotice),
      warnings: warnings.map(shownNotice),
      steps: entries.map((entry, i) => ({
        slug: slugs[i],
        number: entry.index === undefined ? undefined : entry.index + 1,
        subject: subjects[i],
        status: entry.status,
        part: this.offer(`step-${i + 1}`, (name) => this.stepPart(entry, name)),
      })),
    };
  }

  private offer(name: string, make: (name: string) => unknown): string {
    this.parts.set(name, () => make(name));
    return name;
  }

  private stepOf({ index, inRepo }: Entry): Step {
    return index === undefined ? inRepo! : this.view.steps[index];
  }

  private async proseOf({ index }: Entry): Promise<Html> {
    return markup`${await Promise.all((this.view.sections[index ?? -1] ?? []).map((stretch) => this.render(stretch)))}`;
  }

  private async searchPart(entry: Entry): Promise<object> {
    const step = this.stepOf(entry);
    const changes = fileChangesOf(step).filter(({ after }) => after);
    return {
      text: [...passagesIn(await this.proseOf(entry)), ...passagesIn(markup`${messageBody(step).trim()}`)],
      files: changes.map((change) => [change.path, addedPassages(change)]),
    };
  }

  private async stepPart(entry: Entry, name: string): Promise<object> {
    const { index, inRepo, differences, mend } = entry;
    const [step, inGuide] = [this.stepOf(entry), this.view.steps[index ?? -1]];
    const changes = fileChangesOf(step);
    let deferred = 0;
    const defer: Defer = (draw) => this.offer(`${name}-diff-${++deferred}`, draw);
    return {
      place: inGuide?.place && showPlace(inGuide.place),
      commit: inRepo?.commit?.slice(0, 7),
      tags: step.tags.map((tag) => tag.name),
      body: messageBody(step).trim(),
      mend,
      inherits: entry.status === 'synced' && inRepo?.tree.id !== step.tree.id,
      differences: markup`${differenceCards(differences, [inGuide, inRepo], defer)}`,
      prose: await this.proseOf(entry),
      changes: markup`${changeCards(changes, defer)}`,
      changed: changes.map(({ path, kind }) => [path, kind]),
      tree: this.offerFolder(step.tree),
    };
  }

  private async render(stretch: Stretch): Promise<Html> {
    const [{ file }, { figuresIn, isLinked, isPublic }] = [stretch, this.view];
    const html = this.renderers.get(file.format)!;
    const findings = (): Notice[] | undefined => this.view.findings?.filter(({ place }) => place!.file === file.name);
    const page = cached(
      this.prose,
      file,
      () => new Prose(file, html, figuresIn(file), this.readImage, this.links, findings()),
    );
    const prose = await page.render(stretch);
    const title = stretch.start === 0 && !prose.source.trimStart().startsWith('<h1') && frontMatterTitle(file);
    // For the author, the parts of a linked step may lie far apart, so each names its page.
    const name = isLinked && !isPublic && markup`<p class="page">${file.name}</p>`;
    return markup`${name}${isPublic && title && markup`<h1>${title}</h1>`}${prose}`;
  }

  // Folders and files are named by their content, so steps share those that did not change.

  private offerFolder(tree: Tree): string {
    return this.offer(`folder-${tree.id}`, () =>
      tree.entries
        .toSorted((a, b) => Number(isTree(b.node)) - Number(isTree(a.node)))
        .map(({ name, node }) =>
          isTree(node)
            ? { name, folder: this.offerFolder(node) }
            : { name, file: this.offerFile(name, node), ...this.downloadOf(node) },
        ),
    );
  }

  /** The page makes a step's zip file from these. Stored zips would hold each file again for every step. */
  private downloadOf({ mode, blob }: Leaf): object {
    return { mode, bytes: mode === MODE.submodule ? undefined : this.offer(`bytes-${blob.id}`, () => packed(blob)) };
  }

  private offerFile(name: string, leaf: Leaf): string {
    const id = createHash('sha1').update(`${leaf.mode} ${leaf.blob.id} ${name}`).digest('hex');
    return this.offer(`file-${id}`, () => listingOf(name, leaf));
  }
}
