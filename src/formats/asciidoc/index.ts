import type { Format } from '../../model/format.js';
import { ASCIIDOC_CODE_MARKS } from './code-marks.js';
import { ASCIIDOC_READER } from './read.js';
import { ASCIIDOC_WRITER } from './write.js';

export const ASCIIDOC: Format = {
  name: 'AsciiDoc',
  paths: /\.(adoc|asciidoc|asc)$/i,
  templateEnding: 'adoc',
  namingExample: '.src/a.js on the line above [source,js]',
  reader: ASCIIDOC_READER,
  writer: ASCIIDOC_WRITER,
  codeMarks: ASCIIDOC_CODE_MARKS,
  loadHtml: async () => (await import('./html.js')).ASCIIDOC_HTML,
};
