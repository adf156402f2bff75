import type { Format } from '../model/format.js';
import { Problem } from '../model/problem.js';
import { MARKDOWN } from './markdown/index.js';
import { RST } from './rst/index.js';
import { TEXTILE } from './textile/index.js';

/** The first that matches a path is its format. */
export const FORMATS: readonly Format[] = [MARKDOWN, TEXTILE, RST];

/** Markup languages that no row reads. Writing Markdown into one of their files would ruin it. */
const FOREIGN = /\.(adoc|asciidoc|asc|org|tex|typ|html?|xml|dita|ipynb|pod|rdoc|wiki|mediawiki|docx?|odt|pdf)$/i;

/** A file that no format claims, such as `README` or `guide.txt`, is Markdown. */
export function formatOf(path: string, name = path): Format {
  const format = FORMATS.find(({ paths }) => paths.test(path));
  const foreign = FOREIGN.exec(path)?.[0];
  if (format || !foreign) return format ?? MARKDOWN;
  throw new Problem(`a guide cannot be a ${foreign} file`, {
    place: { file: name },
    hint: `Guides are written in ${FORMATS.map((known) => known.name).join(' or ')}.`,
  });
}

/** Whether the path is a page of prose, in which code is only quoted. */
export function isPage(path: string): boolean {
  return FORMATS.some(({ paths }) => paths.test(path)) || /\.(adoc|asciidoc)$/i.test(path);
}
