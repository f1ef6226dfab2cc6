import type { Instrumentation } from "next";

/** Hands the module loader the React that server components use, which only code bundled by Next can see. */
export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME !== "nodejs") return;
  const { provideFramework } = await import("./app/_bridge/provide-framework");
  provideFramework();
}

/** The portal's log has the request's id, and points at a module author's own files. */
export const onRequestError: Instrumentation.onRequestError = async (error, { path, headers }) => {
  const { slot } = await import("./lib/host/server/slot");
  const { digest } = error as { digest?: string };
  slot.web?.portal.log.error("A page failed", {
    request: headers["x-request-id"],
    path: path.split("?")[0],
    module: /^\/m\/([\w-]+)/.exec(path)?.[1],
    digest,
    error,
  });
};
