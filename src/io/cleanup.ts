const duties = new Set<() => void>();

/** For tidying that the next run does again: its failure must not hide the error at hand, or stop other tidying. */
export function tidy(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code) throw error;
  }
}

function doAll(): void {
  for (const duty of [...duties].reverse()) duty();
}

/** Gives a function that does the duty once. If nothing calls it, the duty is done when the process exits. */
export function atExit(duty: () => void): () => void {
  const settle = (): void => {
    if (!duties.delete(settle)) return;
    if (duties.size === 0) process.off('exit', doAll);
    tidy(duty);
  };
  if (duties.size === 0) process.on('exit', doAll);
  duties.add(settle);
  return settle;
}
