import type { ReactNode } from "react";
import { currentVisit } from "@/app/_bridge/request";
import { DevRefresh } from "./dev-refresh";

/** It lies outside the error boundary, so that a page which an author has broken also refreshes once it is mended. */
export default async function ModuleLayout({
  params,
  children,
}: {
  params: Promise<{ path: string[] }>;
  children: ReactNode;
}): Promise<ReactNode> {
  const [module = ""] = (await params).path;
  const version = (await currentVisit()).developedVersion(module);
  return version ? (
    <DevRefresh moduleId={module} version={version}>
      {children}
    </DevRefresh>
  ) : (
    children
  );
}
