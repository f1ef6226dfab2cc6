"use client";

import { useRouter } from "next/navigation";
import { useEffect, useTransition } from "react";

/** Renders the page again at intervals, while its tab is in view. */
export function AutoRefresh({ seconds }: { seconds: number }): null {
  const router = useRouter();
  const [isRefreshing, startTransition] = useTransition();
  useEffect(() => {
    if (isRefreshing) return;
    const timer = setInterval(() => document.hidden || startTransition(router.refresh), seconds * 1000);
    return () => clearInterval(timer);
  }, [router, seconds, isRefreshing]);
  return null;
}
