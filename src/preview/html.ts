/** Markup that is safe to show. Plain strings are text, and are escaped wherever they go. */
export class Html {
  constructor(readonly source: string) {}

  toJSON(): string {
    return this.source;
  }
}

type Piece = Html | string | number | false | undefined | readonly Piece[];

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (found) => `&#${found.charCodeAt(0)};`);
}

function sourceOf(piece: Piece): string {
  if (piece instanceof Html) return piece.source;
  if (Array.isArray(piece)) return piece.map(sourceOf).join('');
  return piece === false || piece === undefined ? '' : escapeHtml(String(piece));
}

/** A template whose values are escaped. Its own line breaks, with the indentation after them, are dropped. */
export function markup(strings: TemplateStringsArray, ...pieces: Piece[]): Html {
  return new Html(strings.map((text, i) => text.replace(/\n\s*/g, '') + sourceOf(pieces[i])).join(''));
}
