import type { CalloutItem, GuideFile } from '../../model/format.js';
import { placeIn } from '../../model/guide.js';
import type { Stale } from './prose.js';

function itemsIn(file: GuideFile): CalloutItem[] {
  return file.format.reader.calloutItems?.(file) ?? [];
}

/** The items of callout lists whose code a sync took away. An item is known by its words, since it may have moved. */
export function staleCallouts(original: readonly GuideFile[], final: readonly GuideFile[]): Stale[] {
  const [before, after] = [original, final].map((files, side) =>
    files.filter((file) => !(side ? original : final).includes(file)),
  );
  const lost = before.flatMap(itemsIn).filter(({ target }) => target === 'code');
  const now = after.map(itemsIn);
  for (const { text, target } of now.flat()) {
    const at = target === 'code' ? lost.findIndex((item) => item.text === text) : -1;
    if (at >= 0) lost.splice(at, 1);
  }
  return after.flatMap((file, i) => {
    const sound = new Set(now[i].filter(({ target }) => target === 'code').map(({ line }) => line));
    return file.lines.flatMap((line, at): Stale | [] => {
      const found = sound.has(at) ? -1 : lost.findIndex(({ text }) => text === line.replace(/^\S+\s+/, ''));
      if (found < 0) return [];
      const [{ label }] = lost.splice(found, 1);
      const message = `this explains the callout ${label}, whose code is gone`;
      return { kind: 'prose', place: placeIn(file, at), word: label, message };
    });
  });
}
