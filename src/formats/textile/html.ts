import textile from 'textile-js';
import type { FormatHtml } from '../../model/format.js';
import { htmlCommentEnd } from '../outline.js';

export const TEXTILE_HTML: FormatHtml = {
  linkDefinition: /^\[[^\]]+\](https?:\/\/|\/)\S+$/,
  commentEnd: htmlCommentEnd,
  embed: (html) => ['', html, ''],
  render: (source) => textile(source, { breaks: false }),
};
