import fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, extname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import { readBytes } from '../files.js';
import { cannotBeNoted } from '../inputs.js';

/** Code from V8's cache cannot call import(), so cosmiconfig's loaders are taken from outside the bundle. */
function loadFile(path: string, text: string): unknown {
  const { defaultLoaders } = createRequire(import.meta.url)('cosmiconfig') as typeof import('cosmiconfig');
  return defaultLoaders[path.endsWith('.ts') ? '.ts' : '.js'](path, text);
}

/** Node loads each file only once, and keeps the result. */
const firstTexts = new Map<string, string>();

/** Runs a config that is a program. Its text may not be the one on disk, but the staged or unsaved one. */
export function runScript(path: string, text: string): unknown {
  cannotBeNoted();
  // Node knows a script's ending only in lower case.
  const isAsOnDisk = String(readBytes(path)) === text && !/[A-Z]/.test(extname(path));
  if (isAsOnDisk && !firstTexts.has(path)) firstTexts.set(path, text);
  return path.endsWith('.ts') || firstTexts.get(path) === text ? loadFile(path, text) : runText(path, text);
}

async function runText(path: string, text: string): Promise<unknown> {
  if (!path.endsWith('.mjs') && !/^\s*(export|import)\s/m.test(text)) {
    const module = { exports: {} };
    const parameters = ['module', 'exports', 'require', '__filename', '__dirname'];
    const run = compileFunction(text.replace(/^#!.*/, ''), parameters, { filename: path });
    run(module, module.exports, createRequire(path), path, dirname(path));
    return module.exports;
  }
  // Node loads an ES module only from a file, and a check may write none beside the guide.
  const folder = fs.mkdtempSync(join(tmpdir(), 'repo-builder-'));
  const copy = join(folder, 'config.mjs');
  const require = createRequire(path);
  const located = text.replace(
    /(?<=^\s*(?:import|export|\})[^'"\n]*?\bfrom\s*)(['"])(.+?)\1/gm,
    (_, __, name: string) => JSON.stringify(require.resolve(name)),
  );
  try {
    fs.writeFileSync(copy, located);
    return await loadFile(copy, located);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
