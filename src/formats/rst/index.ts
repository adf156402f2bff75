import type { Format } from '../../model/format.js';
import { RST_READER } from './read.js';
import { RST_WRITER } from './write.js';

export const RST: Format = {
  name: 'reStructuredText',
  paths: /\.(rst|rest)(\.txt)?$/i,
  templateEnding: 'rst',
  namingExample: ':caption: src/a.js',
  reader: RST_READER,
  writer: RST_WRITER,
  loadHtml: async () => (await import('./html.js')).RST_HTML,
};
