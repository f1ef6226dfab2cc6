"use client";

import { useQuery } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { Fragment, type ReactNode, useEffect } from "react";

/** Renders the page again when "portico module dev" has swapped in another build. */
export function DevRefresh({
  moduleId,
  version,
  children,
}: {
  moduleId: string;
  version: string;
  children: ReactNode;
}): ReactNode {
  const router = useRouter();
  const { data: running } = useQuery({
    queryKey: ["dev", moduleId],
    queryFn: async (): Promise<string | null> => (await fetch(`/_dev/${moduleId}`)).json(),
    refetchInterval: 150,
    gcTime: 0,
  });
  useEffect(() => {
    if (running !== undefined && running !== version) router.refresh();
  }, [running, version, router]);
  return <Fragment key={version}>{children}</Fragment>;
}
