/** @type {import("next").NextConfig} */
export default {
  agentRules: false,
  poweredByHeader: false,
  devIndicators: false,
  // A title that streams in later leaves the page without one for a moment, which screen readers announce.
  htmlLimitedBots: /.*/,
  // `npm run typecheck` does this; doing it here too would slow every first start.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
  experimental: { authInterrupts: true },
};
