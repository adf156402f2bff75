import sanitizeHtml from 'sanitize-html';
import { Html } from './html.js';
import type { LinkTarget } from './page-links.js';

const TAGS = `a abbr acronym b blockquote br caption cite code dd del details div dl dt em figcaption figure h1 h2 h3 h4 h5
  h6 hr i img ins kbd li mark ol p pre q s samp small span strong sub summary sup table tbody td tfoot th thead tr u ul var`;

/** Where a block goes. Text and attributes come out of the sanitiser with `<` escaped, so only a real tag matches. */
export const SLOT = /<div data-block="(\d+)"><\/div>/g;

export function slotFor(block: number): string {
  return `<div data-block="${block}"></div>`;
}

/** What the relative addresses in some prose stand for. */
export interface Addresses {
  /** The data of an image, so that none is ever fetched. */
  embed(address: string): string | undefined;
  targetOf(address: string): LinkTarget | undefined;
}

/** Keeps only markup that shows text. Links out open apart from the page, and a link that leads nowhere becomes text. */
export function sanitize(source: string, { embed, targetOf }: Addresses): Html {
  const link = (href = ''): sanitizeHtml.Tag => {
    if (/^(https?:\/\/|mailto:)/i.test(href))
      return { tagName: 'a', attribs: { href, target: '_blank', rel: 'noopener noreferrer' } };
    const target = targetOf(href);
    return {
      tagName: 'a',
      attribs: target ? { 'data-step': String(target.step), 'data-heading': target.heading ?? '' } : {},
    };
  };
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
        a: ['href', 'target', 'rel', 'data-step', 'data-heading'],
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
