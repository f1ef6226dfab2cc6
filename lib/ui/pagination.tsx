"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useEffect } from "react";
import { Button, LinkButton } from "./button";
import { useListUrl } from "./use-list-url";

export interface PaginationProps {
  total: number;
  limit: number;
  offset: number;
  /** The count stopped at `total`. */
  isCapped?: boolean;
}

const count = (value: number): string => value.toLocaleString("en");

/** The count, and links that keep the page in the URL's `page`. */
export function Pagination({ total, limit, offset, isCapped }: PaginationProps): ReactNode {
  const url = useListUrl();
  const page = Math.floor(offset / limit) + 1;
  const lastPage = Math.max(1, Math.ceil(total / limit));
  const router = useRouter();
  // As after deleting the last page's only row.
  const instead = page > lastPage && url.with({ page: lastPage > 1 ? String(lastPage) : "" });
  useEffect(() => void (instead && router.replace(instead)), [instead, router]);
  const step = (label: string, target: number, isPossible: boolean): ReactNode =>
    isPossible ? (
      <LinkButton href={url.with({ page: target > 1 ? String(target) : "" })}>{label}</LinkButton>
    ) : (
      <Button disabled>{label}</Button>
    );
  const range = offset < total ? `${count(offset + 1)}–${count(Math.min(total, offset + limit))}` : "0";
  return (
    <nav aria-label="Pages" className="flex min-h-8 items-center justify-between gap-2">
      <p aria-live="polite" className="text-muted">
        {total > 0 && `${range} of ${count(total)}`}
        {isCapped && "+"}
      </p>
      {(lastPage > 1 || page > 1) && (
        <div className="flex gap-2">
          {step("Previous", Math.min(page - 1, lastPage), page > 1)}
          {step("Next", page + 1, page < lastPage)}
        </div>
      )}
    </nav>
  );
}
