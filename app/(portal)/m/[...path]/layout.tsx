import type { ReactNode } from "react";
import { currentScope, features } from "@/app/_bridge/request";
import { DevRefresh } from "./dev-refresh";

/** The layout is outside the error boundary, so a broken page still refreshes once its author fixes it. */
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
