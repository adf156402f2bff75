// What stands around the chosen step: the title, the list of steps and the notices.
/* global document, preview */
{
  const { element, linkTo, notice, STATUSES } = preview;
  const byId = (id) => document.getElementById(id);
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;
  /** The statuses for which `check` does not fail. */
  const PASSING = ['synced', 'unjudged', 'inexact', 'unshown'];

  function row(step) {
    const { label, sign } = STATUSES[step.status] ?? {};
    return element(
      'li',
      {},
      element(
        'a',
        { href: linkTo(step), tabindex: -1 },
        element('span', { class: 'ordinal' }, String(step.number ?? '+')),
        element('span', { class: 'subject' }, step.subject || '(no message)'),
        label &&
          element('span', { class: `mark ${step.status}`, role: 'img', 'aria-label': label, title: label }, sign),
      ),
    );
  }

  function summaryOf({ steps, repo }) {
    const count = counted(steps.filter(({ number }) => number).length, 'step');
    const isApart = steps.some(({ status }) => !PASSING.includes(status));
    if (!repo) return count;
    if (isApart) return `${count} · out of sync with ${repo}`;
    return steps.some(({ status }) => status === 'unjudged') ? `${count} · ${repo}` : `${count} · in sync with ${repo}`;
  }

  preview.showOverview = (overview) => {
    const { title, steps, fault, gaps, warnings } = overview;
    document.body.classList.toggle('linked', overview.isLinked === true && !overview.isPublic);
    byId('title').textContent = title ?? 'Preview';
    byId('summary').textContent = steps.length > 0 ? summaryOf(overview) : '';
    const { scrollTop } = byId('steps');
    byId('steps').replaceChildren(element('ol', {}, steps.map(row)));
    byId('steps').scrollTop = scrollTop;

    const stale = steps.length > 0 && element('p', { class: 'hint' }, 'Below is the last good view.');
    const shown = fault && notice(fault, 'error');
    if (shown && stale) shown.append(stale);
    byId('fault').replaceChildren(shown ?? '');
    const folded = element(
      'details',
      { class: 'notice warning', open: byId('notices').querySelector('details')?.open },
      element('summary', {}, counted(warnings.length, 'warning')),
      warnings.map((warning) => notice(warning, 'related')),
    );
    byId('notices').replaceChildren(...gaps.map((gap) => notice(gap, 'gap')), warnings.length > 0 ? folded : '');
  };

  /** The list is one stop for the Tab key, however long it is. */
  preview.markCurrent = (steps, at, keepsFocus) => {
    const list = byId('steps');
    const [old, link] = [list.querySelector('[aria-current]'), list.querySelectorAll('a')[at]];
    old?.removeAttribute('aria-current');
    old?.setAttribute('tabindex', -1);
    link.setAttribute('aria-current', 'step');
    link.setAttribute('tabindex', 0);
    if (keepsFocus) link.focus({ preventScroll: true });
    if (old !== link) link.scrollIntoView({ block: 'nearest' });
    for (const [id, step] of [
      ['previous', steps[at - 1]],
      ['next', steps[at + 1]],
    ]) {
      if (step) byId(id).href = linkTo(step);
      else byId(id).removeAttribute('href');
    }
  };
}
