// Loads the bundled command line. The everyday commands come with V8's code cache, which spares compiling them at
// every start. Node 20 has no compile cache of its own.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '..', 'dist', 'cli', 'everyday.cjs');
const EVERYDAY = ['build', 'check', 'link', 'sync'];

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

function loadPart(name) {
  requireBuilt();
  return require(join(dirname(BUNDLE), `${name}.cjs`));
}

/** The everyday commands. Cached code cannot call import(), which oclif and the preview need, so those are not in it. */
function load(command) {
  requireBuilt();
  const code = fs.readFileSync(BUNDLE);
  const cache = cachePath(command, code);
  const source = `(function (module, require, __filename, __dirname) {${code.toString('latin1')}\n})`;
  const script = new Script(source, {
    filename: BUNDLE,
    cachedData: fs.existsSync(cache) ? fs.readFileSync(cache) : undefined,
  });
  const bundle = { exports: {} };
  script.runInThisContext()(bundle, require, BUNDLE, dirname(BUNDLE));
  return { exports: bundle.exports, saveCache: () => fs.writeFileSync(cache, script.createCachedData()) };
}

module.exports = { EVERYDAY, load, loadPart };
