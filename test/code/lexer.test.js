// Prism says which words of each sample are in a comment, in a string, or code.
import test from 'ava';
import Prism from 'prismjs';
import loadLanguages from 'prismjs/components/index.js';
import { lex } from '../../dist/lib/code/lexer.js';
import { modeOf } from '../../dist/lib/code/tokens.js';

const raw = String.raw;
const C = raw`a = "w1 // w2 \" w3"; // w4 "w5
w6 = 'x' + '"' / w7; /* w8
w9 // */ w10 = "/* w11"; w12--; w13 # w14`;
const SCRIPT = `${C}\nw15 = \`w16 // \${w17 + 'w18'}\nw19\`; w20 = /["']/.test(w21); // w22`;

/** By file ending: Prism's name for the language, and a text whose numbered words are judged. */
const SAMPLES = {
  js: ['javascript', SCRIPT],
  ts: ['typescript', `${SCRIPT}\nconst w30 = <w31>w32; // w33`],
  jsx: ['jsx', `const w1 = <p title="w2">it's {w3 /* w4 */} and</p>; // w5\nw6('w7');`],
  py: ['python', `w1 = w2 // w3 # w4 'w5\nw6 = "w7 # w8" + '''w9\n# w10''' -- w11\nw12 = (w13, # w14\n  'w15')`],
  go: ['go', `${C}\nw15 := \`w16 \\\n// w17\` + w18`],
  rs: ['rust', `fn w1<'a>(w2: &'a str) { "w3\n// w4" } /* w5 /* w6 */ w7 */ w8 r#"w9 " w10"# w11 '"' w12 // w13`],
  c: ['c', C],
  cpp: ['cpp', `${C}\nw15 = R"(w16 " // w17)"; w18`],
  java: ['java', `${C}\nw15 = """\n w16 // " w17\n"""; w18`],
  kt: ['kotlin', `w1 = "w2" // w3\nw4 = '"' /* w5\nw6 */ + """w7 \\\n w8""" + w9`],
  cs: ['csharp', `${C.replace(' # w14', '')}\nw15 = @"w16 "" w17\n w18"; w19`],
  rb: ['ruby', `w1 = "w2 # w3" # w4\nw5 = 'w6' + %w[w7 w8]\n=begin\nw9\n=end\nw10 = <<~TEXT\n  w11 # w12\nTEXT\nw13`],
  php: ['php', `<?php\n$w1 = "w2 # w3"; # w4\n$w5 = 'w6\n// w7'; // w8\n/* w9 */ w10("w11"); w13`],
  swift: ['swift', `let w1 = "w2 // w3" // w4\n/* w5 /* w6 */ w7 */ w8 = """\n w9 // w10\n""" + #"w11 " w12"# + w13`],
  dart: ['dart', `${C}\nw15 = '''w16\n// w17''' + w18`],
  sh: ['bash', `w1 "w2 # w3" 'w4' # w5\nw6 -- w7 // w8 w9\ncat <<END\nw11 # w12\nEND\nw13`],
  sql: ['sql', `SELECT w1, 'w2 -- w3' -- w4\nFROM w5 /* w6\nw7 */ WHERE w8 = 'it''s w9' AND w10`],
  html: [
    'markup',
    `<!-- w1\nw2 --><a w3="w4 <!-- w5">it's // w6</a>\n<script>w7("w8"); // w9\n</script><style>/* w10 */</style>`,
  ],
  css: ['css', `w1 { w2: "w3 /* w4"; /* w5\nw6 */ w7: url(http://w8); }\n#w9 { }`],
  json: ['json', `{"a": ["w1 // w2", "w3 \\" w4"], // w5\n/* w6 */ "b": null}`],
  yaml: ['yaml', `w1: w2 -- w3 // w4 # w5\nw6: "w7 # w8"\nw9: it's\nw11: |\n  w12 # w13\nw14: ['w15', w16] # w17`],
  toml: ['toml', `w1 = "w2 # w3" # w4\nw5 = '''w6\n# w7'''\nw8 = 'w9 \\' # w10`],
};

loadLanguages.silent = true;
loadLanguages([
  'markup',
  'css',
  'clike',
  'javascript',
  'markup-templating',
  ...Object.values(SAMPLES).map(([name]) => name),
]);

const wordsAs = (kind, text) => (text.match(/w\d+/g) ?? []).map((word) => `${word} ${kind}`);

function byPrism(tokens, kind = 'code') {
  return [tokens].flat().flatMap((token) => {
    if (typeof token === 'string') return wordsAs(kind, token);
    const type = [token.type, token.alias].join();
    const own = /comment/.test(type)
      ? 'comment'
      : /interpolation|script/.test(type)
        ? 'code'
        : /string|attr-value/.test(type)
          ? 'string'
          : kind;
    return byPrism(token.content, own);
  });
}

for (const [ending, [name, text]] of Object.entries(SAMPLES)) {
  test(`the comments and strings of ${name} are those that Prism finds`, (t) => {
    let mode = modeOf(`a.${ending}`);
    const ours = text.split('\n').flatMap((line) => {
      const { spans, next } = lex(line, mode);
      mode = next;
      // The address in a url() needs no quotes, and Prism does not call it a string.
      return spans.flatMap(({ kind, start, end }) =>
        wordsAs(kind === 'text' || line.endsWith('url(', start) ? 'code' : kind, line.slice(start, end)),
      );
    });
    t.deepEqual(ours, byPrism(Prism.tokenize(text, Prism.languages[name])));
  });
}

// Prism takes the first three for comments.
for (const [path, line, kinds] of [
  ['a.sh', 'echo a#b', ['code']],
  ['a.yaml', 'url: a#b', ['text']],
  ['a.kt', '"a // b"', ['string']],
  ['a.unheard', 'a // b # c -- d /* e */ "f"', ['code']],
]) {
  test(`in ${path}, ${line} has no comment`, (t) => {
    t.deepEqual(
      lex(line, modeOf(path)).spans.map(({ kind }) => kind),
      kinds,
    );
  });
}
