// Ties the page to its address, the keyboard and the server's news.
/* global document, window, history, location, preview */
{
  const { announce, element, forget, linkTo, load, markCurrent, notice, showOverview, stepView } = preview;
  const byId = (id) => document.getElementById(id);
  let overview = { steps: [] };
  /** The step and file on the page. */
  let shown = { at: -1 };
  let turn = 0;

  /** `#slug`, `#3` or `#slug/path/of/a/file`. A step that was reworded is found again by its place. */
  function addressed() {
    let names = [''];
    try {
      names = location.hash.slice(1).split('/').map(decodeURIComponent);
    } catch {
      // A mangled link leads to the first step.
    }
    const [name, ...path] = names;
    const at = overview.steps.findIndex(({ slug, number }) => slug === name || String(number) === name);
    const fallback = name === '' ? (overview.opensAt ?? 0) : Math.max(Math.min(shown.at, overview.steps.length - 1), 0);
    return { at: at < 0 ? fallback : at, path: path.join('/') || undefined };
  }

  /** Swaps the step in, and keeps what the reader had in hand: focus, the tree's scroll and opened diffs. */
  function swapIn(view, isSameStep) {
    const old = byId('step');
    const focused = old.contains(document.activeElement) && document.activeElement;
    const [treeTop, pageTop] = [byId('tree')?.scrollTop ?? 0, window.scrollY];
    const labelOf = (card) => card.querySelector('summary > span')?.textContent;
    const wasOpen = new Map([...old.querySelectorAll('details.card')].map((card) => [labelOf(card), card.open]));
    old.replaceWith(view);
    if (isSameStep) {
      for (const card of view.querySelectorAll('details.card')) card.open = wasOpen.get(labelOf(card)) ?? card.open;
    }
    const [tree, row] = [byId('tree'), view.querySelector('#tree [aria-current]') ?? view.querySelector('#tree .kind')];
    // In a long tree, a new step starts at the file that is open, or else at the first that it changes.
    const rowTop = row && row.offsetTop > tree.clientHeight - 24 ? row.offsetTop - tree.clientHeight / 3 : 0;
    tree?.scrollTo(0, isSameStep ? treeTop : rowTop);
    window.scrollTo(0, isSameStep ? pageTop : 0);
    const twin = focused && [...view.querySelectorAll('#tree a')].find(({ href }) => href === focused.href);
    if (focused) (twin ?? byId('main')).focus({ preventScroll: true });
  }

  async function show({ isReload = false, listHasFocus = byId('steps').contains(document.activeElement) } = {}) {
    const { steps, title } = overview;
    if (steps.length === 0) return;
    const [own, { at, path }] = [++turn, addressed()];
    const step = steps[at];
    if (location.hash || at > 0 || isReload) history.replaceState(null, '', linkTo(step, path));
    markCurrent(steps, at, listHasFocus);
    const view = await stepView(step, overview, path).catch((failure) =>
      element('article', { id: 'step' }, notice(failure, 'error')),
    );
    if (own !== turn) return;
    const isSameStep = isReload || at === shown.at;
    swapIn(view, isSameStep);
    document.title = `${step.subject} · ${title}`;
    const file = byId('file');
    if (file && path !== shown.path) {
      const { top } = file.getBoundingClientRect();
      if (top < 0 || top > window.innerHeight * 0.75) file.scrollIntoView();
    }
    if (!isSameStep && shown.at >= 0 && !listHasFocus) announce(`Step ${step.number ?? ''}: ${step.subject}`);
    shown = { at, path };
    preview.showFound();
  }

  async function reload(isReload) {
    forget();
    overview = await load('overview');
    const listHasFocus = byId('steps').contains(document.activeElement);
    showOverview(overview);
    preview.searchIn(overview);
    await show({ isReload, listHasFocus });
  }

  /** A hidden tab lets go of its connection, since a browser allows only a few to one server. */
  function listen() {
    let events;
    let queue = Promise.resolve();
    const connect = () => {
      events?.close();
      if (document.hidden) return;
      events = new window.EventSource('events');
      events.onerror = () => (byId('offline').hidden = false);
      events.onmessage = ({ data }) => {
        byId('offline').hidden = true;
        queue = queue.then(() => data !== overview.version && reload(true)).catch(events.onerror);
      };
    };
    document.addEventListener('visibilitychange', connect);
    connect();
  }

  function setMenu(isOpen) {
    byId('menu').setAttribute('aria-expanded', isOpen);
    document.body.classList.toggle('menu-open', isOpen);
    if (isOpen) byId('steps').querySelector('[aria-current]')?.focus();
  }

  function onKey(event) {
    const { key, target } = event;
    if (byId('search').open) return;
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (key === 'Escape' && document.body.classList.contains('menu-open')) {
      setMenu(false);
      byId('menu').focus();
    }
    const { at, path } = addressed();
    const inList = byId('steps').contains(target) && {
      ArrowUp: at - 1,
      ArrowDown: at + 1,
      Home: 0,
      End: overview.steps.length - 1,
    };
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, ...inList }[key];
    if (to === undefined) return;
    event.preventDefault();
    if (overview.steps[to]) location.hash = linkTo(overview.steps[to], path);
  }

  window.addEventListener('hashchange', () => show());
  document.addEventListener('keydown', onKey);
  byId('menu').addEventListener('click', () => setMenu(!document.body.classList.contains('menu-open')));
  for (const id of ['steps', 'find']) byId(id).addEventListener('click', () => setMenu(false));
  byId('skip').addEventListener('click', () => byId('main').focus());
  reload(false).then(
    () => overview.version && listen(),
    (failure) => byId('fault').append(notice(failure, 'error')),
  );
}
