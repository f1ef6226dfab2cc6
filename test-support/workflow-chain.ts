/** Steps in a row, each as its type and settings. */
export function chain(steps: [string, object][], trigger: object = { type: "manual" }) {
  const outcome = (type: string) => ({ condition: "yes", approval: "approved" })[type] ?? "next";
  return {
    trigger,
    start: "s0",
    steps: steps.map(([type, settings], index) => ({
      id: `s${index}`,
      type,
      settings,
      next: steps[index + 1] ? { [outcome(type)]: `s${index + 1}` } : {},
    })),
  };
}
