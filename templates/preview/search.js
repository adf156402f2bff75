// Search over the steps' titles, prose and code. Its data is loaded when it is first opened.
/* global document, location, preview */
{
  const { element, linkTo, load } = preview;
  const byId = (id) => document.getElementById(id);
  const MOST_RESULTS = 100;
  const [LEAD, SNIPPET] = [40, 180];
  let overview = { steps: [] };
  let passages;
  /** The result that the reader chose, until its step is on the page. */
  let chosen;

  /** Without case and accents, and of the same length, so that a place in it is a place in the text. */
  const folded = (text) =>
    text
      .replace(/[\u00C0-\u024F\u1E00-\u1EFF]/g, (letter) => letter.normalize('NFD')[0])
      .replace(/[‘’]/g, "'")
      .replace(/[“”]/g, '"')
      .toLowerCase();

  /** Titles come first, then the guide's text, then the files. */
  async function loadPassages({ steps, search }) {
    const parts = search ? await load(search) : [];
    const inFiles = ({ text: inGuide, files }, step) => {
      const seen = new Set(inGuide);
      return files.flatMap(([path, lines]) => [
        { step, path, text: path, isName: true },
        ...lines.filter((text) => !seen.has(text)).map((text) => ({ step, path, text })),
      ]);
    };
    return [
      ...steps.map((step) => ({ step, text: step.subject, isName: true })),
      ...steps.flatMap((step, at) =>
        parts[at].text.filter((text) => text !== step.subject).map((text) => ({ step, text })),
      ),
      ...steps.flatMap((step, at) => inFiles(parts[at], step)),
    ].map((passage) => ({ ...passage, key: folded(passage.text) }));
  }

  function snippet({ text, key }, words) {
    const first = Math.min(...words.map((word) => key.indexOf(word)));
    const start = text.length > SNIPPET && first > LEAD ? first - LEAD : 0;
    const end = Math.min(start + SNIPPET, text.length);
    const pattern = new RegExp(`(${words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|')})`);
    let at = start;
    const parts = key
      .slice(start, end)
      .split(pattern)
      .map(({ length }, i) => {
        const part = text.slice(at, (at += length));
        return i % 2 === 1 ? element('mark', {}, part) : part;
      });
    return [start > 0 && '…', ...parts, end < text.length && '…'];
  }

  function resultRow(passage, words) {
    const { step, path, isName } = passage;
    const place = [step.number && `Step ${step.number}`, (path || !isName) && step.subject, !isName && path];
    const link = element(
      'a',
      { href: linkTo(step, path) },
      element('small', {}, `${place.filter(Boolean).join(' · ')} `),
      element(path ? 'code' : 'span', {}, snippet(passage, words)),
    );
    preview.leadTo(link, passage);
    return element('li', {}, link);
  }

  async function showResults() {
    const query = byId('query').value;
    const words = folded(query).match(/\S+/g) ?? [];
    let all;
    try {
      all = await (passages ??= loadPassages(overview));
    } catch ({ message }) {
      passages = undefined;
      byId('count').textContent = message;
      return;
    }
    if (query !== byId('query').value) return;
    const matches = words.length > 0 ? all.filter(({ key }) => words.every((word) => key.includes(word))) : [];
    const hasPhrase = ({ key }) => Number(key.includes(words.join(' ')));
    const shown = matches.sort((a, b) => hasPhrase(b) - hasPhrase(a)).slice(0, MOST_RESULTS);
    const count = `${matches.length || 'No'} result${matches.length === 1 ? '' : 's'}`;
    const rest = matches.length > shown.length ? `. The first ${shown.length} are shown.` : '';
    byId('count').textContent = words.length > 0 ? count + rest : '';
    byId('results').replaceChildren(...shown.map((passage) => resultRow(passage, words)));
  }

  preview.searchIn = (newOverview) => {
    [overview, passages] = [newOverview, undefined];
    if (byId('search').open) showResults();
  };

  /** Makes a link to a step go on to a passage in it. */
  preview.leadTo = (link, passage) =>
    link.addEventListener('click', (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      byId('search').close();
      chosen = passage;
      if (link.href !== location.href) return;
      event.preventDefault();
      preview.showFound();
    });

  /** Takes the reader to the chosen result. */
  preview.showFound = () => {
    if (!chosen) return;
    const { text, path, isName, isHeading } = chosen;
    chosen = undefined;
    const squeezed = (words) => words.replace(/\s/g, '');
    const inside = path ? '#file td:last-child' : isHeading ? '#step :is(h1, h2, h3, h4, h5, h6)' : '#prose *, .message';
    const holders = [...document.querySelectorAll(isName ? (path ? '#file .path' : '#step h1') : inside)].filter(
      ({ textContent }) => squeezed(textContent).includes(squeezed(text)),
    );
    const innermost = holders.filter((holder, at) => !holder.contains(holders[at + 1] ?? null));
    const found = innermost.find(({ textContent }) => squeezed(textContent) === squeezed(text)) ?? innermost[0];
    if (!found) return byId('main').focus();
    document.querySelector('.found')?.classList.remove('found');
    for (let box = found; (box = box.parentElement.closest('details'));) box.open = true;
    if (!isName && !isHeading) found.classList.add('found');
    found.tabIndex = -1;
    found.focus({ preventScroll: true });
    found.scrollIntoView({ block: isHeading ? 'start' : 'center' });
  };

  function open() {
    byId('search').showModal();
    byId('query').select();
    showResults();
  }

  function onKey(event) {
    const stops = [byId('query'), ...byId('results').querySelectorAll('a')];
    const at = stops.indexOf(event.target);
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    // In a search field, Escape would first only clear the text.
    if (event.key === 'Escape') byId('search').close();
    else if (move) stops[at + move]?.focus();
    else if (event.key === 'Enter' && at === 0) showResults().then(() => byId('results').querySelector('a')?.click());
    else return;
    event.preventDefault();
  }

  byId('find').addEventListener('click', open);
  byId('close').addEventListener('click', () => byId('search').close());
  byId('query').addEventListener('input', showResults);
  byId('search').addEventListener('keydown', onKey);
  byId('search').addEventListener('click', ({ target }) => target === byId('search') && target.close());
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.ctrlKey || event.metaKey || event.altKey || byId('search').open) return;
    event.preventDefault();
    open();
  });
}
