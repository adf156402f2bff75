import { pathToFileURL } from 'node:url';
import { exportPreview, preview } from '../../dist/lib/workflows/preview/preview.js';
import { Desk } from './desk.js';
import { fence, marker } from './markdown.js';

export const section = (subject, path, body, prose = `About ${path}.`) =>
  `## ${subject}\n\n${prose}\n\n${fence(`js file="${path}"`, body)}${marker(subject)}`;

export const THREE_STEPS =
  '# Shop\n\n' +
  section('Start', 'a.js', 'const a = 1;\n\n\n\n\nconst z = 1;\n') +
  section('Add b', 'src/b.js', 'const b = 1;\n') +
  section('Add c', 'c.js', 'const c = 1;\n');

export function deskWith(t, guide, name) {
  const desk = new Desk(t, name);
  desk.guide = guide;
  return desk;
}

/** Amends the commit of one step, counted from 1, after running a script there. */
export function amendStep(desk, number, script) {
  desk.bash(`GIT_SEQUENCE_EDITOR="perl -pi -e 's/^pick/edit/ if $. == ${number}'" git rebase -qi --root
    ${script}
    git add -A && git commit -q --amend --no-edit && git rebase --continue`);
}

export function replaceIn(desk, path, old, now) {
  if (!desk.read(path).includes(old)) throw new Error(`${path} has no ${old}`);
  desk.write(path, desk.read(path).replace(old, now));
}

export async function serve(t, desk, more) {
  const served = await preview(desk.options({ port: 0, ...more }));
  t.teardown(served.close);
  return served.url;
}

const dataIn = (script) => JSON.parse(`[${script.slice('preview.receive('.length, -3)}]`)[1];

/** Exports the site, and reads its data as the page does. */
export async function exported(desk, more) {
  const result = await exportPreview(desk.options({ out: '../site', ...more }));
  const part = (name) => dataIn(desk.read(`site/data/${name}.js`));
  const overview = part('overview');
  return {
    ...{ result, part, overview },
    url: pathToFileURL(desk.path('site/index.html')).href,
    steps: overview.steps.map((step) => ({ ...step, ...part(step.part) })),
  };
}

/** Reads the list and the steps of the live preview, which has what is meant for the author. */
export async function previewed(desk, more) {
  const served = await preview(desk.options({ port: 0, ...more }));
  const part = async (name) => dataIn(await (await fetch(`${served.url}data/${name}.js`)).text());
  try {
    const overview = await part('overview');
    const steps = await Promise.all(overview.steps.map(async (step) => ({ ...step, ...(await part(step.part)) })));
    return { overview, steps };
  } finally {
    await served.close();
  }
}

/** What a reader sees of some markup. */
export const textOf = (html) =>
  html
    .replace(/<\/(p|h\d|td|th|figcaption|pre)>/g, ' ')
    .replace(/<[^>]*>/g, '')
    .replace(/&#(\w+);/g, (_, code) => String.fromCharCode(Number(`0${code}`)))
    .replace(/&(\w+);/g, (_, name) => ({ lt: '<', gt: '>', quot: '"', amp: '&' })[name])
    .replace(/\s+/g, ' ')
    .trim();
