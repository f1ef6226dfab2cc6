import type { ReactNode } from "react";
import { Logo } from "./logo";

/** The frame of the pages that come before signing in. */
export function PlainPage({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="mx-auto flex min-h-dvh max-w-sm flex-col justify-center gap-5 p-4 pb-24">
      <Logo />
      <div className="space-y-4 rounded-xl border bg-surface p-6">
        <h1 className="text-lg font-semibold">{title}</h1>
        {children}
      </div>
    </main>
  );
}
