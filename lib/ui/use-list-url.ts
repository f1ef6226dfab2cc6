import { usePathname, useSearchParams } from "next/navigation";

export interface ListUrl {
  readonly params: URLSearchParams;
  /** This page's address with some parameters changed. Any change but of the page goes back to page 1. */
  with(changes: Record<string, string>): string;
}

export function useListUrl(): ListUrl {
  const path = usePathname();
  const params = useSearchParams();
  return {
    params,
    with(changes) {
      const next = new URLSearchParams(params);
      for (const [name, value] of Object.entries({ page: "", ...changes })) {
        if (value) next.set(name, value);
        else next.delete(name);
      }
      return next.size > 0 ? `${path}?${next}` : path;
    },
  };
}
