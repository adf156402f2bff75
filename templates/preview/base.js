// What the page's scripts share: loading data, making elements and writing links.
// They are plain scripts, because a page on disk cannot load modules.
/* global document, window */
{
  const parts = new Map();
  const received = new Map();

  function request(name) {
    return new Promise((resolve, reject) => {
      const script = document.createElement('script');
      script.src = `data/${name}.js`;
      script.onload = script.onerror = () => {
        const data = received.get(name);
        received.delete(name);
        script.remove();
        if (data !== undefined && !data.failure) return resolve(data);
        parts.delete(name);
        reject(data?.failure ?? { message: 'This part could not be loaded.', hint: 'Reload the page.' });
      };
      document.head.append(script);
    });
  }

  /** Children that are strings become text. `html` is only for markup that the preview itself has made safe. */
  function element(tag, { html, ...attributes } = {}, ...children) {
    const node = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes))
      if (value !== undefined && value !== false) node.setAttribute(name, value);
    if (html !== undefined) node.innerHTML = html;
    for (const child of children.flat()) if (child) node.append(child);
    return node;
  }

  /** Bytes that are not UTF-8 cannot stand in an address. */
  const addressable = (name) => name.replace(/\p{Cs}/gu, (byte) => `\\x${(byte.charCodeAt(0) & 255).toString(16)}`);

  window.preview = {
    element,
    addressable,
    receive: (name, data) => received.set(name, data),
    /** Tells a screen reader of something that moved no focus. */
    announce: (text) => (document.getElementById('news').textContent = text),
    forget: () => parts.clear(),
    load(name) {
      if (!parts.has(name)) parts.set(name, request(name));
      return parts.get(name);
    },
    linkTo: (step, path) =>
      `#${[step.slug, ...(path?.split('/') ?? [])].map((name) => encodeURIComponent(addressable(name))).join('/')}`,
    notice: ({ place, message, detail, hint, related = [] }, kind) =>
      element(
        'div',
        { class: `notice ${kind}` },
        element('p', {}, place && element('code', { class: 'place' }, place), message),
        detail && element('pre', {}, detail),
        related.map((other) => window.preview.notice(other, 'related')),
        hint && element('p', { class: 'hint' }, hint),
      ),
    STATUSES: {
      synced: { label: 'In sync', sign: '✓' },
      guide: { label: 'Ahead in the guide', sign: '↑' },
      repo: { label: 'Ahead in the repo', sign: '↓' },
      both: { label: 'Changed on both sides', sign: '↕' },
      conflict: { label: 'In conflict', sign: '!' },
      differs: { label: 'Differs, with no lock to tell why', sign: '≠' },
      gone: { label: 'Code gone', sign: '×' },
      inexact: { label: 'A block differs from its file', sign: '≠' },
      unshown: { label: 'No block shows this step', sign: '–' },
      unjudged: { label: 'Not compared', sign: '?' },
    },
  };
}
