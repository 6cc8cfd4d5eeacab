const LONGEST_NAME = 64;

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, j) => j);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++)
      next.push(Math.min(row[j] + Number(from[i] !== to[j]), row[j + 1] + 1, next[j] + 1));
    row = next;
  }
  return row[to.length];
}

const modelNumber = (name: string): number => Number(/\d{1,4}/.exec(name)?.[0] ?? 0);

/** The name that is the fewest edits away. Of several, the one with the closest model number. */
export function nearestName(wanted: string, names: readonly string[]): string {
  const scored = names.map((name) => ({
    name,
    edits: editDistance(wanted.slice(0, LONGEST_NAME), name),
    gap: Math.abs(modelNumber(wanted) - modelNumber(name)),
  }));
  return scored.sort((a, b) => a.edits - b.edits || a.gap - b.gap)[0].name;
}
