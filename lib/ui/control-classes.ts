export const controlClasses =
  "h-8 w-full rounded-md border border-edge bg-surface px-2.5 text-sm placeholder:text-muted disabled:opacity-60 aria-invalid:border-danger aria-invalid:outline-danger";
