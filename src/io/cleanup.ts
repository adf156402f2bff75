const duties = new Set<() => void>();

function doAll(): void {
  for (const duty of [...duties].reverse()) duty();
}

/** Gives a function that does the duty once. If nothing calls it, the duty is done when the process exits. */
export function owed(duty: () => void): () => void {
  const settle = (): void => {
    if (!duties.delete(settle)) return;
    if (duties.size === 0) process.off('exit', doAll);
    duty();
  };
  if (duties.size === 0) process.on('exit', doAll);
  duties.add(settle);
  return settle;
}
