import sanitizeHtml from 'sanitize-html';
import { Html } from './html.js';

const TAGS = `a abbr acronym b blockquote br caption cite code dd del details div dl dt em figcaption figure h1 h2 h3 h4 h5
  h6 hr i img ins kbd li mark ol p pre q s samp small span strong sub summary sup table tbody td tfoot th thead tr u ul var`;

/** Where a block goes. Text and attributes come out of the sanitiser with `<` escaped, so only a real tag matches. */
export const SLOT = /<div data-block="(\d+)"><\/div>/g;

export function slotFor(block: number): string {
  return `<div data-block="${block}"></div>`;
}

/**
 * Keeps only markup that shows text. Links out open apart from the page, and other links become text, since the
 * preview has nothing for them to lead to. `embed` gives the data of an image, so that none is ever fetched.
 */
export function sanitize(source: string, embed: (address: string) => string | undefined): Html {
  const link = (href = ''): sanitizeHtml.Tag =>
    /^(https?:\/\/|mailto:)/i.test(href)
      ? { tagName: 'a', attribs: { href, target: '_blank', rel: 'noopener noreferrer' } }
      : { tagName: 'a', attribs: {} };
  const image = ({ src = '', alt = '', width }: sanitizeHtml.Attributes): sanitizeHtml.Tag => {
    const data = /^data:image\//i.test(src) ? src : embed(src);
    if (data) return { tagName: 'img', attribs: { src: data, alt, ...(width ? { width } : {}) } };
    const text = `Image not shown: ${alt || src.replace(/.*[\\/]/, '')}`;
    return /^https?:\/\//i.test(src) ? { ...link(src), text } : { tagName: 'img', attribs: { alt: text } };
  };
  return new Html(
    sanitizeHtml(source, {
      allowedTags: TAGS.split(/\s+/),
      allowedAttributes: {
        a: ['href', 'target', 'rel'],
        abbr: ['title'],
        acronym: ['title'],
        details: ['open'],
        div: ['data-block'],
        img: ['src', 'alt', 'width'],
        ol: ['start'],
        td: ['colspan', 'rowspan'],
        th: ['colspan', 'rowspan'],
      },
      allowedSchemes: ['http', 'https', 'mailto'],
      allowedSchemesByTag: { img: ['data'] },
      transformTags: { a: (_, { href }) => link(href), img: (_, attributes) => image(attributes) },
    }),
  );
}
