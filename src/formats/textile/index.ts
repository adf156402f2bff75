import type { Format } from '../../model/format.js';
import { TEXTILE_READER } from './read.js';
import { TEXTILE_WRITER } from './write.js';

export const TEXTILE: Format = {
  name: 'Textile',
  paths: /\.(textile|txtl)(\.\w+)?$/i,
  templateEnding: 'textile',
  namingExample: '<javascript filename="src/a.js">',
  reader: TEXTILE_READER,
  writer: TEXTILE_WRITER,
  loadHtml: async () => (await import('./html.js')).TEXTILE_HTML,
};
