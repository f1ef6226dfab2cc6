"use client";

import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { Toaster } from "@/lib/ui/toast";
import { ApiError } from "@/lib/ui/use-api";
import { setCookie } from "./browser-cookies";

function isWorthRetrying(failures: number, error: Error): boolean {
  return failures < 2 && !(error instanceof ApiError && error.status >= 400 && error.status < 500);
}

export function Providers({ children }: { children: ReactNode }): ReactNode {
  const [client] = useState(
    () => new QueryClient({ defaultOptions: { queries: { retry: isWorthRetrying } } }),
  );
  // Tells browser tests, and anything else that drives the page, that it now answers to clicks.
  useEffect(() => document.documentElement.setAttribute("data-hydrated", ""), []);
  // The server needs the reader's zone to know where their days begin.
  useEffect(() => setCookie("zone", Intl.DateTimeFormat().resolvedOptions().timeZone), []);
  return (
    <QueryClientProvider client={client}>
      {children}
      <Toaster />
    </QueryClientProvider>
  );
}
