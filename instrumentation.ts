/** Hands the module loader the React that server components use, which only code bundled by Next can see. */
export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME !== "nodejs") return;
  const { provideFramework } = await import("./app/_bridge/provide-framework");
  provideFramework();
}
