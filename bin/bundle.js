// Loads the bundled command line with V8's code cache for one command, which spares compiling it at
// every start. Under another version of Node, V8 refuses the cache and compiles as usual.
const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '..', 'dist', 'cli', 'main.cjs');

function load(command = '') {
  if (!fs.existsSync(BUNDLE)) {
    console.error('error: repo-builder is not built\n  Run npm install in its folder.');
    process.exit(2);
  }
  const cache = join(dirname(BUNDLE), `${command.replace(/\W/g, '')}.cache`);
  const source = `(function (module, require, __filename, __dirname) {${fs.readFileSync(BUNDLE, 'latin1')}\n})`;
  const script = new Script(source, {
    filename: BUNDLE,
    cachedData: fs.existsSync(cache) ? fs.readFileSync(cache) : undefined,
  });
  // oclif asks for the bundle by its path; and cached code cannot call import() itself.
  const bundle = (require.cache[BUNDLE] = { exports: {}, loaded: true, importModule: (name) => import(name) });
  script.runInThisContext()(bundle, require, BUNDLE, dirname(BUNDLE));
  return { exports: bundle.exports, saveCache: () => fs.writeFileSync(cache, script.createCachedData()) };
}

module.exports = { load };
