// Runs before the first paint, so that a chosen theme does not flash.
/* global document, matchMedia */
{
  // Other pages of the same host share the storage.
  const KEY = 'repo-builder-theme';
  const { dataset } = document.documentElement;
  const remembered = (use) => {
    try {
      return use(localStorage);
    } catch {
      // A browser may keep storage from a page on disk.
      return undefined;
    }
  };
  dataset.theme = remembered((storage) => storage.getItem(KEY)) ?? 'system';

  document.addEventListener('click', ({ target }) => {
    if (!target.closest('#theme')) return;
    const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
    const other = system === 'dark' ? 'light' : 'dark';
    dataset.theme = dataset.theme === other ? 'system' : other;
    remembered((storage) => storage.setItem(KEY, dataset.theme));
  });
}
