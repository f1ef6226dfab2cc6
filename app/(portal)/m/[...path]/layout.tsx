import type { ReactNode } from "react";
import { currentScope, features } from "@/app/_bridge/request";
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
  const version = features().pages.developedVersion(await currentScope(), module);
  return version ? (
    <DevRefresh moduleId={module} version={version}>
      {children}
    </DevRefresh>
  ) : (
    children
  );
}
