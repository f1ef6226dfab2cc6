import { usePathname, useSearchParams } from "next/navigation";
import { useEffect } from "react";

export interface ListUrl {
  readonly params: URLSearchParams;
  /** This page's address with some parameters changed. Any change but of the page goes back to page 1. */
  with(changes: Record<string, string>): string;
}

/** By path, in this tab. */
export const lastListUrls = new Map<string, string>();

export function useListUrl(): ListUrl {
  const path = usePathname();
  const params = useSearchParams();
  useEffect(() => void lastListUrls.set(path, params.size > 0 ? `${path}?${params}` : path), [path, params]);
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
