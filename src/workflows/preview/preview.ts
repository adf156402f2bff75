import { randomUUID } from 'node:crypto';
import { dirname, join, resolve } from 'node:path';
import { below, readBytes, realPath, statOf } from '../../io/files.js';
import { pageAssets } from '../../io/preview/page-assets.js';
import { servePages } from '../../io/preview/server.js';
import { writeSite } from '../../io/preview/site-folder.js';
import { stampOf } from '../../io/watcher.js';
import { type Notice, Problem } from '../../model/problem.js';
import { imageTypeOf } from '../../preview/content.js';
import { escapeHtml } from '../../preview/html.js';
import { driftWarnings, publicView } from '../../preview/public-view.js';
import { scriptFor, shownNotice, Site } from '../../preview/site.js';
import type { ReadImage } from '../../preview/view.js';
import type { Options } from '../../project/options.js';
import { requireOutsideGit } from '../../project/out-path.js';
import { type Settings, settingsFor, withHome } from '../../project/settings.js';
import { explaining } from '../../project/writing.js';
import { engineFor } from '../../workspace/engines.js';
import { observe, sameSides } from '../../workspace/observe.js';
import { openWorkspace } from '../../workspace/workspace.js';
import { asProblem, follow, type Running } from '../watch/follow.js';
import { readView } from './read-view.js';

const MOST_IMAGE_BYTES = 5 * 1024 * 1024;

export interface PreviewOptions extends Options {
  /** By default 4780, or any free port if that is taken. */
  readonly port?: number;
}

export interface Preview extends Running {
  readonly url: string;
}

export interface ExportOptions extends Options {
  /** A new or empty folder, or one that an earlier export wrote. */
  readonly out: string;
}

export interface ExportResult {
  /** The file to open. */
  readonly page: string;
  readonly steps: number;
  readonly warnings: readonly Notice[];
}

/** A guide may show the images below its own folder or the config's, and no other file. `stamps` notes which. */
function imageReader({ home, configPath }: Settings, stamps = new Map<string, string>()): ReadImage {
  return (file, address) => {
    const folder = dirname(file.path);
    const path = join(folder, address);
    const real = realPath(path);
    const isInside = [folder, ...(configPath ? [home] : [])].some((top) => below(realPath(top), real) !== undefined);
    if (!isInside || imageTypeOf(real) === undefined) return undefined;
    stamps.set(path, stampOf(path));
    const stats = statOf(real);
    return stats?.isFile() && stats.size <= MOST_IMAGE_BYTES ? readBytes(real) : undefined;
  };
}

/** Writes a static site for readers, which also opens from disk. */
export function exportPreview(options: ExportOptions): Promise<ExportResult> {
  return explaining(async () => {
    if (options.out === '') throw new Problem('no folder is named', { hint: 'Name a new or empty one with --out.' });
    const settings = await settingsFor(options);
    const folder = resolve(options.cwd ?? '.', withHome(options.out));
    requireOutsideGit(folder, settings);
    const view = await readView(settings);
    const site = await Site.of(publicView(view), imageReader(settings));
    settings.onProgress?.('Rendering');
    const files = new Map<string, Buffer | string>(pageAssets());
    // Bookmarks and link previews take the title without running the page.
    const page = String(files.get('index.html')).replace(/(?<=<title>)[^<]*/, () => escapeHtml(site.title));
    files.set('index.html', page);
    for (const [name, make] of site.parts) files.set(`data/${name}.js`, scriptFor(name, await make()));
    files.set('data/overview.js', scriptFor('overview', site.overview));
    writeSite(folder, settings.nameOf(folder), files);
    return {
      page: settings.nameOf(join(folder, 'index.html')),
      steps: view.steps.length,
      warnings: [...view.gaps, ...view.warnings, ...driftWarnings(view, settings.commandLine('check'))],
    };
  });
}

function shownFault(error: unknown): object {
  const problem = asProblem(error);
  return { ...shownNotice(problem), related: problem.related.slice(0, 10).map(shownNotice) };
}

/** Serves the preview on the loopback address, and keeps it current. Writes nothing, and runs nothing. */
export function preview(options: PreviewOptions = {}): Promise<Preview> {
  return explaining(async () => {
    const workspace = openWorkspace(options);
    // A guide that cannot even be opened is a mistake in the command, and no draft.
    const project = await workspace.project();
    await engineFor(project).requireViewable(project);
    const images = new Map<string, string>();
    let site: Site | undefined;
    let fault: object | undefined;
    let version = '';
    const refresh = async (): Promise<void> => {
      images.clear();
      try {
        const settings = await workspace.settings();
        [site, fault] = [await Site.of(await readView(settings), imageReader(settings, images)), undefined];
      } catch (error) {
        fault = shownFault(error);
      }
      version = randomUUID();
    };
    const dataOf = async (name: string): Promise<unknown> => {
      if (name === 'overview') return { steps: [], gaps: [], warnings: [], ...site?.overview, fault, version };
      try {
        return await site?.parts.get(name)?.();
      } catch (error) {
        return { failure: shownFault(error) };
      }
    };
    const assets = pageAssets();
    const find = async (path: string): Promise<Buffer | string | undefined> => {
      const name = /^data\/([\w-]+)\.js$/.exec(path)?.[1];
      const data = name === undefined ? undefined : await dataOf(name);
      return data === undefined ? assets.get(path) : scriptFor(name!, data);
    };

    let seen = await observe(workspace);
    await refresh();
    const server = await servePages({ find, version: () => version }, options.port);
    const following = follow(workspace, options, async (now) => {
      if (sameSides(seen, now) && [...images].every(([path, stamp]) => stampOf(path) === stamp)) return;
      seen = now;
      await refresh();
      server.announce();
    });
    return { url: server.url, close: () => following.close().finally(() => server.close()) };
  });
}
