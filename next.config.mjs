/** @type {import("next").NextConfig} */
export default {
  agentRules: false,
  poweredByHeader: false,
  devIndicators: false,
  // In development Next would print each action's arguments, and those can be secrets.
  logging: { serverFunctions: false },
  // A title that streams in later leaves the page without one for a moment, which screen readers announce.
  htmlLimitedBots: /.*/,
  // `npm run typecheck` does this; doing it here too would slow every first start.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
  experimental: {
    authInterrupts: true,
    // Preloading every page would hold up the start, and the requests that come right after it.
    preloadEntriesOnStart: false,
    // Next would cache static routes in its build folder, which lies in node_modules and may be read-only.
    isrFlushToDisk: false,
  },
};
