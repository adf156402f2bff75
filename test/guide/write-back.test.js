// After an amended commit, sync leaves each block in its own spelling.
import test from 'ava';
import { Desk } from '../support/desk.js';
import { EVERY_FORMAT } from '../support/formats.js';
import { fence, marker } from '../support/markdown.js';
import { lines } from '../support/reading.js';

const block = (info, body) => fence(info, lines(body));

async function amended(t, guide, script, name) {
  const desk = new Desk(t, name);
  desk.guide = guide;
  await desk.build();
  desk.bash(`perl -0pi -e '${script}' a.js && git commit -qa --amend --no-edit`);
  await desk.sync();
  t.deepEqual((await desk.check()).findings, []);
  return desk.guide;
}

const NAMINGS = {
  'title=': (body) => block('js title=a.js', body),
  'filename=': (body) => block('js filename="a.js"', body),
  brackets: (body) => block('js [a.js]', body),
  'a colon': (body) => block('js:a.js', body),
  'data-filename': (body) => block('js { data-filename="a.js" }', body),
  Pandoc: (body) => block('{.js file=a.js}', body),
  MyST: (body) => block('{code-block} js', `:caption: a.js||${body}`),
  'a name line': (body) => block('js', `// filename=a.js|${body}`),
  'a comment': (body) => `<!-- repo-builder: file=a.js -->\n${block('js', body)}`,
  'a hidden block': (body) => `<!-- repo-builder\n${block('js file=a.js', body)}-->\n\n`,
  'a path comment': (body) => block('js', `// a.js|${body}`),
  'a bold caption': (body) => `**a.js**\n\n${block('js', body)}`,
  'a Filename line': (body) => `Filename: a.js\n\n${block('js', body)}`,
  'a lone path': (body) => `\`a.js\`:\n\n${block('js', body)}`,
  'a fence in a quote': (body) => `${block('js title=a.js', body).trim().replace(/^/gm, '> ')}\n\n`,
};

for (const [name, spell] of Object.entries(NAMINGS)) {
  test(`a listing named by ${name}`, async (t) => {
    const guide = await amended(t, spell('one();') + marker('One'), 's/^/zero();\\n/');
    t.is(guide, spell('zero();|one();') + marker('One'));
  });
}

const commit = (format, message) => format.marker(`git add -A && git commit -m "${message}"`);

for (const format of EVERY_FORMAT) {
  test(`a listing in ${format.name}`, async (t) => {
    const spell = (...body) => format.block('js', ` ${format.pathKey}="a.js"`, body) + commit(format, 'One');
    t.is(await amended(t, spell('one();'), 's/^/zero();\\n/', format.guideName), spell('zero();', 'one();'));
  });
}

const FIRST = 'open();|one();|two();|three();|four();|close();';
const START = block('js title=a.js', FIRST) + marker('One');

// The second step adds `added();`, and the amendment puts `more();` before it.
// prettier-ignore
const FORMS = {
  'a git diff': ['diff', '--- a/a.js|+++ b/a.js|@@ -2,2 +2,3 @@| one();|+added();| two();', 'diff', '--- a/a.js|+++ b/a.js|@@ -2,2 +2,4 @@| one();|+more();|+added();| two();'],
  'ins and del': ['js title=a.js del={2} ins={3} {4}', 'one();|two();|added();|three();', 'js title=a.js del={2} ins={3-4} {5}', 'one();|two();|more();|added();|three();'],
  'data-diff': ['js {data-filename="a.js" data-diff="+2"}', 'one();|added();|two();', 'js {data-filename="a.js" data-diff="+2,+3"}', 'one();|more();|added();|two();'],
  'marks in comments': ['js [a.js]', 'one();|added(); // [!code ++]|two();', 'js [a.js]', 'one();|more(); // [!code ++]|added(); // [!code ++]|two();'],
  'an excerpt': ['js title=a.js {4}', '// ...|one();|added();|two();|// ...', 'js title=a.js {5}', '// ...|one();|more();|added();|two();|// ...'],
  'highlights after the language': ['js#2-3 title=a.js whole', 'one();|two();|three();|added();|x();', 'js#2-3 title=a.js whole', 'one();|two();|three();|more();|added();|x();'],
  'highlights that move': ['js#2 title=a.js whole hl_lines="1 3"', 'added();|one();|two();', 'js#3 title=a.js whole hl_lines="2 4"', 'more();|added();|one();|two();'],
  'a highlight comment': ['js title=a.js', 'open();|added();|one();|// highlight-next-line|two();|three();|four();|close();', 'js title=a.js', 'open();|more();|added();|one();|// highlight-next-line|two();|three();|four();|close();'],
};

for (const [name, [info, body, newInfo, newBody]] of Object.entries(FORMS)) {
  test(`a change shown as ${name}`, async (t) => {
    const guide = await amended(t, START + block(info, body) + marker('Two'), 's/added/more();\\nadded/');
    t.is(guide, START + block(newInfo, newBody) + marker('Two'));
  });
}

// These need no spelling of Markdown's own. A row has the language, the attributes, and the body before and after.
// prettier-ignore
const SHARED_FORMS = {
  'a diff': ['diff', ' file="a.js"', ' one();|+added();| two();', ' one();|+more();|+added();| two();'],
  'marks in comments': ['js', ' file="a.js"', 'one();|added(); // [!code ++]|two();', 'one();|more(); // [!code ++]|added(); // [!code ++]|two();'],
  'an excerpt with words': ['js', ' file="a.js"', 'open();|added();|one();|// existing code', 'open();|more();|added();|one();|// existing code'],
  'an append': ['js', ' file="a.js" append', 'added();', 'more();|added();'],
};

for (const format of EVERY_FORMAT) {
  for (const [name, [language, info, body, newBody]] of Object.entries(SHARED_FORMS)) {
    test(`a change shown as ${name} in ${format.name}`, async (t) => {
      const spell = (text) =>
        format.block('js', ' file="a.js"', FIRST.split('|')) +
        commit(format, 'One') +
        format.block(language, info, text.split('|')) +
        commit(format, 'Two');
      t.is(await amended(t, spell(body), 's/added/more();\\nadded/', format.guideName), spell(newBody));
    });
  }
}
