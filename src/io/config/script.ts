import fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import { defaultLoaders } from 'cosmiconfig';

/** Runs a JavaScript config from a text that is not the one on disk, such as the one that git has staged. */
export async function runScript(path: string, text: string): Promise<unknown> {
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
    return await defaultLoaders['.mjs'](copy, located);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
