import { join } from 'node:path';
import { namesIn, readText } from '../files.js';

/** Every ref's id by its full name. One pass, where asking for each tag would read packed-refs each time. */
export function readRefs(commonDir: string): Map<string, string> {
  const packed = (readText(join(commonDir, 'packed-refs')) ?? '').matchAll(/^([\da-f]{40}) (.+)/gm);
  const refs = new Map([...packed].map(([, id, name]) => [name, id]));
  const walk = (name: string): void => {
    const text = readText(join(commonDir, name));
    if (text === undefined) for (const inner of namesIn(join(commonDir, name))) walk(`${name}/${inner}`);
    else if (/^[\da-f]{40}\s*$/.test(text) && !/\.lock$|\/\./.test(name)) refs.set(name, text.trim());
  };
  walk('refs');
  return refs;
}
