// Preloaded into the command line. It reports whether a full bundle was loaded, and each path that Node was asked to read.
const fs = require('node:fs');

const paths = new Set();
const READERS = /^(readFile|readdir|readlink|l?stat|exists|access|open|opendir|realpath|createReadStream)(Sync)?$/;
for (const owner of [fs, fs.promises]) {
  for (const name of Object.keys(owner).filter((key) => READERS.test(key))) {
    const read = owner[name];
    const watched = function (path, ...rest) {
      paths.add(String(path));
      return read.call(this, path, ...rest);
    };
    Object.defineProperty(owner, name, { value: Object.assign(watched, read) });
  }
}

process.on('exit', () => {
  const isFull = [...paths].some((path) => /(check-\w+\.cache|main\.cjs)$/.test(path));
  fs.writeFileSync(process.env.READS_FILE, JSON.stringify({ isFull, paths: [...paths] }));
});
