// Each language's own parser, as the judge of what the product wrote.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { transformSync } from 'esbuild';
import yaml from 'js-yaml';
import { judge } from './judge.js';

const PYTHON = `
import ast, json, sys
def tree(text):
    try: return ast.dump(ast.parse(text))
    except SyntaxError: return None
while head := sys.stdin.buffer.read(4):
    texts = json.loads(sys.stdin.buffer.read(int.from_bytes(head, 'big')))
    answer = json.dumps([tree(text) for text in texts]).encode()
    sys.stdout.buffer.write(len(answer).to_bytes(4, 'big') + answer)
    sys.stdout.buffer.flush()`;

function each(parse) {
  return (texts) =>
    texts.map((text) => {
      try {
        return parse(text);
      } catch {
        return null;
      }
    });
}

/** gofmt names each file that does not parse. It keeps line breaks and comments, so those are taken out here. */
function withGofmt(texts) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'repo-builder-go-'));
  texts.forEach((text, at) => fs.writeFileSync(path.join(folder, `n${at}.go`), text));
  const { stderr } = spawnSync('gofmt', ['-w', '.'], { cwd: folder, encoding: 'utf8' });
  const trees = texts.map((_, at) =>
    stderr.includes(`n${at}.go:`)
      ? null
      : fs.readFileSync(path.join(folder, `n${at}.go`), 'utf8').replace(/\/\/.*|,\s*(?=\))|\s/g, ''),
  );
  fs.rmSync(folder, { recursive: true });
  return trees;
}

const PARSERS = {
  js: each((text) => transformSync(text, { minifyWhitespace: true }).code),
  py: judge('python3', ['-c', PYTHON]),
  go: withGofmt,
  yaml: each((text) => JSON.stringify(yaml.load(text))),
  json: each((text) => JSON.stringify(JSON.parse(text))),
};
const PROGRAMS = { py: 'python3', go: 'gofmt' };

/** With REQUIRE_PROCESSORS, a missing program fails the tests that need it. */
export function hasParser(language) {
  const program = PROGRAMS[language];
  return !program || Boolean(process.env.REQUIRE_PROCESSORS) || !spawnSync(program, ['-h']).error;
}

/** For each text, a string that is equal for the same program in any style, or null where it does not parse. */
export function parsed(language, texts) {
  return PARSERS[language](texts);
}
