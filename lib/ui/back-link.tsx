"use client";

import { ChevronLeft } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { TextLink } from "./button";
import { lastListUrls } from "./use-list-url";

/** Leads to a list as the reader left it, with its search, filters and page. */
export function BackLink({ href, label }: { href: string; label: string }): ReactNode {
  const [asLeft, setAsLeft] = useState<string>();
  useEffect(() => setAsLeft(lastListUrls.get(href)), [href]);
  return (
    <TextLink href={asLeft ?? href} className="-ml-1 inline-flex items-center font-normal text-muted">
      <ChevronLeft aria-hidden className="size-4" />
      {label}
    </TextLink>
  );
}
