import type { ConfigFile } from "../../foundation/config/config-file";

export type Shares = ConfigFile["shares"];
export type ShareName = keyof Shares;

export const shareTitles: Readonly<Record<ShareName, { title: string; hint: string }>> = {
  requestsPerMinute: { title: "API requests a minute", hint: "Across all nodes." },
  openRequests: { title: "Open requests", hint: "Running at once, on each node." },
  connections: { title: "Database connections", hint: "On each node, while other tenants are active." },
  jobs: { title: "Job slots", hint: "On each node, while other tenants are active." },
  scripts: { title: "Script threads", hint: "On each node, while other tenants are active." },
  auditedCallsPerMinute: {
    title: "Audited changes a minute",
    hint: "Actions and API writes, across all nodes.",
  },
};

export const shareNames = Object.keys(shareTitles) as ShareName[];

/** The key under which a plan or an override sets a share. */
export const shareKey = (name: ShareName): string => `share:${name}`;
