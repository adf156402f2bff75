// The chosen step: its heading, its standing against the repo, its prose and its code.
/* global preview */
{
  const { addCopyButtons, downloadButton, element, fileCard, fileTree, linkTo, load, notice, STATUSES } = preview;

  const subjectOf = ({ subject }) => subject || '(no message)';

  function heading(step, data, { steps, title }) {
    const count = steps.filter(({ number }) => number).length;
    const { label, sign } = STATUSES[step.status] ?? {};
    return element(
      'header',
      {},
      element('p', { class: 'eyebrow' }, step.number ? `Step ${step.number} of ${count}` : 'Only in the repo'),
      element('h1', {}, subjectOf(step)),
      element(
        'p',
        { class: 'facts' },
        label &&
          element('span', { class: `status ${step.status}` }, element('b', { 'aria-hidden': 'true' }, sign), label),
        [data.place, data.commit].map((fact) => fact && element('code', {}, fact)),
        data.tags.map((tag) => element('code', { class: 'tag', title: 'Tag' }, tag)),
        data.inherits && element('span', {}, 'The change is the same; the files differ since an earlier step.'),
        downloadButton(step, data, title),
      ),
      data.body && element('p', { class: 'message' }, data.body),
    );
  }

  function drift({ status }, { differences, mend }) {
    return element(
      'section',
      { id: 'drift', class: status, 'aria-label': 'Guide and repo' },
      element('div', { html: differences }),
      mend && element('p', { class: 'hint' }, 'Fix it with ', element('code', {}, mend)),
    );
  }

  async function code(step, data, path) {
    const [tree, file] = await Promise.all([fileTree(step, data, path), path && fileCard(data, path)]);
    const back = element('a', { href: linkTo(step) }, 'Back to the changes');
    return element(
      'div',
      { id: 'code' },
      element('h2', { class: 'eyebrow' }, 'Files at this step'),
      element('nav', { id: 'tree', class: 'card', 'aria-label': 'Files' }, tree),
      element(
        'section',
        { id: file ? 'file' : 'changes' },
        element('h2', { class: 'eyebrow' }, file ? ['File', back] : 'Changes'),
        file || element('div', { html: data.changes || '<p class="note">This step changes no file.</p>' }),
      ),
    );
  }

  function pager(step, { steps }) {
    const at = steps.indexOf(step);
    const link = (other, rel, label) =>
      other && element('a', { href: linkTo(other), rel }, element('small', {}, label), subjectOf(other));
    const links = [link(steps[at - 1], 'prev', '← Previous '), link(steps[at + 1], 'next', 'Next → ')];
    return element('nav', { id: 'pager', 'aria-label': 'Read on' }, links);
  }

  function loadWhenOpened(card) {
    const body = card.querySelector('.body');
    const fill = () =>
      load(card.dataset.part).then(
        (html) => (body.innerHTML = html),
        (failure) => body.append(notice(failure, 'error')),
      );
    card.addEventListener('toggle', fill, { once: true });
  }

  /** The whole step, made apart from the page so that it can be swapped in at once. */
  preview.stepView = async (step, overview, path) => {
    const data = await load(step.part);
    const view = element(
      'article',
      { id: 'step' },
      heading(step, data, overview),
      data.differences && drift(step, data),
      element('section', {
        id: 'prose',
        'aria-label': 'Guide',
        html: data.prose || '<p class="note">The guide has no text for this step.</p>',
      }),
      await code(step, data, path),
      pager(step, overview),
    );
    // A section's heading is often its commit's subject, which stands just above.
    const first = view.querySelector('#prose > :is(h1, h2, h3, h4):first-child');
    if (first?.textContent === step.subject) first.remove();
    for (const link of view.querySelectorAll('a:is([data-file], [data-step])')) {
      const own = overview.steps.find(({ number }) => String(number) === link.dataset.step);
      link.href = linkTo(own ?? step, link.dataset.file);
      if (link.dataset.heading) preview.leadTo(link, { text: link.dataset.heading, isHeading: true });
    }
    addCopyButtons(view, data);
    view.querySelectorAll('details[data-part]').forEach(loadWhenOpened);
    return view;
  };
}
