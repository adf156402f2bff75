import { dirname, resolve } from 'node:path';
import { looseOutline } from '../guide/linked-pages.js';
import type { GuideFile } from '../model/format.js';
import { memoized } from '../model/memo.js';
import type { View } from './view.js';

/** Where a link inside the guide leads: a step, counted from 1, and perhaps a heading in it. */
export interface LinkTarget {
  readonly step: number;
  readonly heading?: string;
}

/** Site generators spell a page's address with any ending or none. */
function pageKey(path: string): string {
  return path.replace(/\.[a-z]+$/i, '').replace(/[\\/]index$/, '');
}

/** They also differ in the punctuation of a heading's anchor. */
function anchorKey(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** Finds the step that shows the page or heading that a relative link names. */
export class PageLinks {
  private readonly headingsIn = memoized((file: GuideFile) =>
    looseOutline(file).filter((item) => item.kind === 'heading'),
  );

  constructor(private readonly view: Pick<View, 'files' | 'sections'>) {}

  targetOf(from: GuideFile, address: string): LinkTarget | undefined {
    const [path, anchor = ''] = address.split('#');
    const key = pageKey(resolve(dirname(from.path), path));
    const file = path === '' ? from : this.view.files.find((other) => pageKey(other.path) === key);
    if (!file) return undefined;
    const heading = this.headingsIn(file).find(({ text }) => anchor !== '' && anchorKey(text) === anchorKey(anchor));
    if (!heading && path === '') return undefined;
    const line = heading?.start ?? 0;
    const at = this.view.sections.findIndex((stretches) =>
      stretches.some((stretch) => stretch.file === file && stretch.start <= line && line < stretch.end),
    );
    return at < 0 ? undefined : { step: at + 1, heading: heading?.text };
  }
}
