// Makes a step's zip file in the browser, so that the site holds each version of a file only once.
/* global fflate, preview */
{
  const { addressable, announce, bytesOf, element, load } = preview;
  /** With this as the maker's system, unzip tools read a Unix mode from the high half of an entry's attributes. */
  const UNIX = 3;
  const UNIX_MODES = { folder: 0o40755, 100644: 0o100644, 100755: 0o100755, 120000: 0o120777 };
  /** A browser fails requests when it has thousands waiting. */
  const AT_ONCE = 32;

  async function entriesIn(folder, prefix) {
    const lists = (await load(folder)).map((entry) => {
      const path = prefix + addressable(entry.name);
      return entry.folder ? entriesIn(entry.folder, `${path}/`) : { ...entry, path };
    });
    return (await Promise.all(lists)).flat();
  }

  async function zipOf(tree, folder) {
    const entries = [{ path: folder }, ...(await entriesIn(tree, `${folder}/`))];
    const zipped = {};
    const add = async (entry) => {
      const fail = ({ message }) => Promise.reject(new Error(`${entry.path.slice(folder.length + 1)}: ${message}`));
      // As in a fresh clone, a submodule is an empty folder.
      const [path, mode] = entry.bytes ? [entry.path, entry.mode] : [`${entry.path}/`, 'folder'];
      const bytes = entry.bytes ? await bytesOf(entry).catch(fail) : new Uint8Array();
      return [path, [bytes, { os: UNIX, attrs: UNIX_MODES[mode] * 0x10000, level: bytes.length > 0 ? 6 : 0 }]];
    };
    for (let at = 0; at < entries.length; at += AT_ONCE)
      Object.assign(zipped, Object.fromEntries(await Promise.all(entries.slice(at, at + AT_ONCE).map(add))));
    return fflate.zipSync(zipped);
  }

  function save(bytes, name) {
    const href = URL.createObjectURL(new Blob([bytes], { type: 'application/zip' }));
    element('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  preview.downloadButton = (step, data, title) => {
    const words = title.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
    const folder = [...words.slice(0, 6), 'step', step.number ?? data.commit].join('-');
    const label = 'Download this step (.zip)';
    const button = element('button', { class: 'button small' }, label);
    const failure = element('span', { role: 'alert' });
    button.addEventListener('click', async () => {
      if (button.textContent !== label) return;
      [button.textContent, failure.textContent] = ['Making the zip file…', ''];
      try {
        save(await zipOf(data.tree, folder), `${folder}.zip`);
        announce(`Downloading ${folder}.zip`);
      } catch ({ message }) {
        failure.textContent = `The download failed. ${message}`;
      }
      button.textContent = label;
    });
    return element('span', { class: 'download' }, failure, button);
  };
}
