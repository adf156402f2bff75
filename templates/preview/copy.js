// The buttons that copy a block or a file.
/* global ClipboardItem, document, preview */
{
  const { announce, bytesOf, element, entryAt } = preview;

  /** For a page that is served without HTTPS, which gets no clipboard API. */
  function copyByCommand(text) {
    const fill = (event) => {
      event.clipboardData.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', fill);
    const isCopied = document.execCommand('copy');
    document.removeEventListener('copy', fill);
    if (!isCopied) throw new Error('The browser refused to copy.');
  }

  /** Safari allows a write only during the click, so the text is handed over as a promise. */
  async function copy(promisedText) {
    try {
      const blob = promisedText.then((text) => new Blob([text], { type: 'text/plain' }));
      blob.catch(() => {});
      await navigator.clipboard.write([new ClipboardItem({ 'text/plain': blob })]);
    } catch {
      copyByCommand(await promisedText);
    }
  }

  function copyButton(label, name, textOf) {
    const button = element('button', { class: 'button small copy', 'aria-label': name }, label);
    let timer;
    button.addEventListener('click', async () => {
      announce('');
      button.textContent = await copy(textOf()).then(
        () => 'Copied',
        () => 'Not copied',
      );
      announce(button.textContent);
      clearTimeout(timer);
      timer = setTimeout(() => (button.textContent = label), 2000);
    });
    return button;
  }

  preview.addCopyButtons = (view, data) => {
    for (const block of view.querySelectorAll('#prose :is(pre, .marker)')) {
      // It is JSON, because an attribute cannot hold every character.
      const text = block.dataset.copy ? JSON.parse(block.dataset.copy) : block.textContent.replace(/\n$/, '');
      if (text.trim() === '') continue;
      const caption = block.matches('pre') && block.closest('.block')?.querySelector('figcaption');
      const path = caption && caption.querySelector('a, .path')?.textContent;
      const button = copyButton('Copy', path ? `Copy the code for ${path}` : 'Copy the code', async () => text);
      if (caption) caption.append(button);
      else if (block.matches('pre')) block.prepend(button);
      else block.append(button);
    }
    for (const card of view.querySelectorAll('[data-copy-file]')) {
      const path = card.dataset.copyFile;
      const textOf = async () => new TextDecoder().decode(await bytesOf(await entryAt(data, path)));
      card.firstElementChild.after(copyButton('Copy file', `Copy file ${path}`, textOf));
    }
  };
}
