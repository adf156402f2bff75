// The file tree at a step, and the file that is open.
/* global fflate, preview */
{
  const { addressable, element, linkTo, load, notice } = preview;
  /** Folders start open until the tree has this many rows, so that a small project has every file in view. */
  const OPEN_ROWS = 150;
  /** The folders that the reader has opened or closed, which stay so from step to step. */
  const chosen = new Map();

  async function folderList(part, prefix, context) {
    const entries = await load(part);
    context.rows += entries.length;
    const rows = entries.map((entry) => (entry.folder ? folderRow : fileRow)(entry, prefix + entry.name, context));
    return element(
      'ul',
      {},
      (await Promise.all(rows)).map((row) => element('li', {}, row)),
    );
  }

  function fileRow({ name }, path, { step, changed, open }) {
    const kind = changed.get(path);
    return element(
      'a',
      { href: linkTo(step, path), 'aria-current': addressable(path) === open && 'true' },
      element('span', {}, name),
      kind && element('span', { class: `kind ${kind}` }, kind),
    );
  }

  async function folderRow({ name, folder }, path, context) {
    const matters = context.leadingFolders.has(path) && context.rows < 10 * OPEN_ROWS;
    const isOpen = context.open?.startsWith(`${path}/`) || (chosen.get(path) ?? (matters || context.rows < OPEN_ROWS));
    const summary = element('summary', {}, name);
    const details = element('details', { open: isOpen }, summary);
    let filled;
    const fill = () =>
      (filled ??= folderList(folder, `${path}/`, context)
        .catch((failure) => notice(failure, 'error'))
        .then((list) => details.append(list)));
    summary.addEventListener('click', () => {
      chosen.set(path, !details.open);
      fill();
    });
    if (isOpen) await fill();
    return details;
  }

  preview.fileTree = (step, data, open) => {
    const changed = new Map(data.changed);
    const foldersAbove = (path) => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
    const leadingFolders = new Set([...changed.keys()].flatMap(foldersAbove));
    return folderList(data.tree, '', { step, changed, leadingFolders, open, rows: 0 });
  };

  preview.entryAt = async (data, path) => {
    let entry = { folder: data.tree };
    for (const name of addressable(path).split('/'))
      entry = entry?.folder && (await load(entry.folder)).find((inner) => addressable(inner.name) === name);
    return entry;
  };

  /** A file's exact content. */
  preview.bytesOf = async ({ bytes }) =>
    fflate.inflateSync(Uint8Array.from(atob(await load(bytes)), (character) => character.charCodeAt(0)));

  preview.fileCard = async (data, path) => {
    const entry = await preview.entryAt(data, path);
    const html = entry?.file && (await load(entry.file));
    return element(
      'div',
      { class: 'card', 'data-copy-file': html?.startsWith('<table') && path },
      element('header', {}, element('span', { class: 'path' }, path)),
      entry?.file
        ? element('div', { class: 'body', html })
        : element('p', { class: 'note' }, 'There is no such file at this step.'),
    );
  };
}
