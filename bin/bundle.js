// Loads the bundled command line with V8's code cache for one command, which spares compiling it at
// every start: a small check takes about 125 ms instead of 220. Node 20 has no compile cache of its own.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '..', 'dist', 'cli', 'main.cjs');

/** V8 compares only the length of the source, so the name says which code and which Node a cache is for. */
function cachePath(command, code) {
  const key = createHash('sha1').update(`${process.version} ${process.arch}\n`).update(code).digest('hex');
  return join(dirname(BUNDLE), `${command}-${key}.cache`);
}

function requireBuilt() {
  if (fs.existsSync(BUNDLE)) return;
  console.error('error: repo-builder is not built\n  Run npm install in its folder.');
  process.exit(2);
}

/** The small part that answers a check from its record. */
function loadRecord() {
  requireBuilt();
  return require(join(dirname(BUNDLE), 'record.cjs'));
}

function load(command = '') {
  requireBuilt();
  // Cached code cannot call import(), which oclif needs for its plugins and the preview for its libraries.
  if (!/^(build|check|link|sync)$/.test(command)) return { exports: require(BUNDLE) };
  const code = fs.readFileSync(BUNDLE);
  const cache = cachePath(command, code);
  const source = `(function (module, require, __filename, __dirname) {${code.toString('latin1')}\n})`;
  const script = new Script(source, {
    filename: BUNDLE,
    cachedData: fs.existsSync(cache) ? fs.readFileSync(cache) : undefined,
  });
  // oclif asks for the bundle by its path.
  const bundle = (require.cache[BUNDLE] = { exports: {}, loaded: true });
  script.runInThisContext()(bundle, require, BUNDLE, dirname(BUNDLE));
  return { exports: bundle.exports, saveCache: () => fs.writeFileSync(cache, script.createCachedData()) };
}

module.exports = { load, loadRecord };
