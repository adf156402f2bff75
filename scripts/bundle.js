// Bundles the command line so that it starts quickly: one small main file, and parts that load on demand.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { EVERYDAY } from '../bin/bundle.js';

const FOLDER = 'dist/cli';

/** What only preview, watch and export need is loaded from node_modules. */
const EXTERNAL = [
  'typescript',
  '@asciidoctor/core',
  'chokidar',
  'fflate',
  'highlight.js',
  'markdown-it',
  'sanitize-html',
  'textile-js',
];

/** Imported only when they are needed. */
const LAZY = /^(cross-spawn|parse-json|import-fresh)$/;

/**
 * Imported at once by oclif and cosmiconfig, though only help, errors or unusual configs use them.
 * A Proxy loads each on its first use, which saves a small check about 9 ms of 130 on Node 20.
 */
const SELDOM_USED =
  /^(ejs|tinyglobby|semver|ansis|wrap-ansi|widest-line|string-width|clean-stack|cli-spinners|wordwrap|minimatch|env-paths)$/;

async function writeBundle(name, stdin, options, plugins = []) {
  const { outputFiles } = await build({
    ...options,
    ...{ stdin, plugins, bundle: true, write: false, minify: true, lineLimit: 500, external: EXTERNAL },
    define: { 'import.meta.url': 'bundleUrl', ...options.define },
  });
  // The banner also keeps the bundle out of strict mode, in which diff3's undeclared variable throws.
  const banner = `const bundleUrl = require('node:url').pathToFileURL(__filename).href;
    const loadPart = (name) => require(__dirname + '/' + name + '.cjs');`;
  // esbuild leaves non-ASCII characters in regular expressions. With those escaped too, the bundle can be read as
  // Latin-1, which saves a small check about 5 ms of 130 on Node 20.
  const code = outputFiles[0].text.replace(
    /[^\0-\x7f]/g,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  fs.writeFileSync(join(FOLDER, `${name}.cjs`), `${banner}\n${code}`);
}

/** oclif loads this module at every start, and with it child_process, only to ask for `isWsl`. */
const WSL_UTILS = `export { default as isWsl } from 'is-wsl';
  export const powerShellPath = () => loadPart('wsl-utils').powerShellPath();`;

/** Puts a stand-in where a part is imported, and notes the part with the folder that it is resolved from. */
function standIns(parts) {
  return {
    name: 'parts',
    setup(bundler) {
      bundler.onResolve(
        { filter: new RegExp(`${LAZY.source}|${SELDOM_USED.source}|^wsl-utils$`) },
        ({ path, resolveDir, kind }) => {
          if (kind === 'import-statement') return undefined;
          parts.set(path, resolveDir);
          return { path, namespace: 'part' };
        },
      );
      bundler.onLoad({ filter: /./, namespace: 'part' }, ({ path }) => {
        if (path === 'wsl-utils') return { contents: WSL_UTILS, resolveDir: parts.get(path) };
        const part = `loadPart('${path}')`;
        const proxy = `new Proxy(function () {}, { get: (_, key) => (key === '__esModule' ? undefined : ${part}[key]), apply: (_, self, args) => ${part}.apply(self, args) })`;
        return { contents: `module.exports = ${LAZY.test(path) ? part : proxy};` };
      });
    },
  };
}

const PLAIN_OCLIF = {
  name: 'plain oclif',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^@oclif\/core$/ }, () => ({ path: resolve('src/cli/plain-oclif.ts') })),
};

/** Changes with anything that could change what a command answers. */
function buildId() {
  const sources = ['src', 'commands'].flatMap((folder) =>
    fs.readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const paths = [...sources.filter((path) => path.endsWith('.ts')).sort(), 'package.json'];
  return paths.reduce((sum, path) => sum.update(fs.readFileSync(path)), createHash('sha1')).digest('hex');
}

export async function bundle(common) {
  const options = { ...common, define: { BUILD_ID: JSON.stringify(buildId()) } };
  // Each file in commands/ is one command. Its name may be a reserved word, as `export` is.
  const names = fs.readdirSync('commands').map((file) => file.replace(/\.ts$/, ''));
  const contents = `${names.map((name) => `import ${name}Command from './commands/${name}.ts';`).join('')}
    export const commands = { ${names.map((name) => `${name}: ${name}Command`)} };
    export * from './src/cli/start.ts';`;
  const parts = new Map();
  fs.mkdirSync(FOLDER, { recursive: true });
  await writeBundle('main', { contents, resolveDir: resolve('.') }, options, [standIns(parts)]);
  const everyday = `import { tidyAtSignals } from './src/cli/terminal.ts';
    ${EVERYDAY.map((name) => `import ${name} from './commands/${name}.ts';`).join('')}
    export function read([name, ...words]) {
      const command = new { ${EVERYDAY} }[name]();
      return command.read(words) && (() => (tidyAtSignals(), command.run().catch((error) => command.catch(error))));
    }`;
  await writeBundle('everyday', { contents: everyday, resolveDir: resolve('.') }, options, [
    PLAIN_OCLIF,
    standIns(parts),
  ]);
  await writeBundle(
    'record',
    { contents: "export * from './src/cli/recorded-check.ts';", resolveDir: resolve('.') },
    options,
  );
  await Promise.all(
    [...parts].map(([name, resolveDir]) =>
      writeBundle(name, { contents: `module.exports = require('${name}');`, resolveDir }, options),
    ),
  );
}

/** Runs each everyday command on the starter guide, and saves the code that it compiled. */
export function fillCodeCaches() {
  const folder = fs.mkdtempSync(join(tmpdir(), 'repo-builder-'));
  const script = `const bundle = require(${JSON.stringify(resolve('bin/bundle.js'))}).load(process.argv[2]);
    bundle.exports.read(process.argv.slice(2))().then(bundle.saveCache);`;
  try {
    fs.writeFileSync(join(folder, 'warm.cjs'), script);
    for (const command of ['init', 'build', 'check', 'sync other.md', 'link other.md --force']) {
      const args = [...command.split(' '), '--repo', 'repo', '--config', '.repo-builderrc'];
      const env = { ...process.env, XDG_CACHE_HOME: join(folder, 'cache') };
      execFileSync(process.execPath, [command === 'init' ? resolve('bin/run.js') : 'warm.cjs', ...args], {
        cwd: folder,
        env,
        stdio: 'pipe',
      });
    }
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
