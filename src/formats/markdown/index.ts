import type { Format } from '../../model/format.js';
import { MARKDOWN_READER } from './read.js';
import { MARKDOWN_WRITER } from './write.js';

export const MARKDOWN: Format = {
  name: 'Markdown',
  paths: /\.(mdx?|markdown)$/i,
  templateEnding: 'md',
  namingExample: '```js title="src/a.js"',
  reader: MARKDOWN_READER,
  writer: MARKDOWN_WRITER,
  loadHtml: async () => (await import('./html.js')).MARKDOWN_HTML,
};
