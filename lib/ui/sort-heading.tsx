"use client";

import { ArrowDown, ArrowUp, ChevronsUpDown } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { useListUrl } from "./use-list-url";

export function SortHeading({
  name,
  className,
  children,
}: {
  name: string;
  className: string;
  children: ReactNode;
}): ReactNode {
  const url = useListUrl();
  const sort = url.params.get("sort");
  const direction = sort === name ? "ascending" : sort === `-${name}` ? "descending" : undefined;
  const Icon = direction ? { ascending: ArrowUp, descending: ArrowDown }[direction] : ChevronsUpDown;
  return (
    <th scope="col" aria-sort={direction} className={className}>
      <Link
        href={url.with({ sort: sort === name ? `-${name}` : name })}
        prefetch={false}
        scroll={false}
        className="inline-flex items-center gap-1 hover:text-ink"
      >
        {children}
        <Icon aria-hidden className={direction ? "size-3.5 text-ink" : "size-3.5 opacity-60"} />
      </Link>
    </th>
  );
}
