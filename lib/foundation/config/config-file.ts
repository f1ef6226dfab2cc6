import { z } from "zod";
import { parseApiVersion } from "../base/api-version";

const seconds = z.number().positive().max(3600);

const webAddress = z.url({
  protocol: /^https?$/,
  error: "must be an address that starts with https:// or http://",
});

/** The shape of portico.config.json. docs/configuration.md describes each key. */
export const configFileSchema = z.strictObject({
  connectionStrings: z.record(z.string(), z.string()).default({}),
  databases: z
    .record(
      z.string().min(1),
      z.strictObject({ connections: z.array(z.string().min(1)), usedByTenants: z.boolean().default(true) }),
    )
    .default({}),
  tenantDomain: z.string().toLowerCase().default("localhost"),
  publicUrl: webAddress.transform((url) => url.replace(/\/$/, "")).optional(),
  hostId: z.string().min(1).default("admin"),
  trustedProxies: z.int().min(0).default(0),
  logLevel: z.enum(["info", "warn", "error", "silent"]).default("info"),
  modules: z
    .strictObject({
      loadTimeoutSeconds: seconds.default(10),
      drainTimeoutSeconds: seconds.default(30),
      requireSignatures: z.boolean().default(false),
    })
    .prefault({}),
  pool: z
    .strictObject({
      maxConnections: z.int().min(8).default(40),
      idleSeconds: seconds.default(30),
      waitSeconds: seconds.default(15),
      answerSeconds: seconds.default(30),
      probeSeconds: seconds.default(2),
    })
    .prefault({}),
  shares: z
    .strictObject({
      requestsPerMinute: z.int().min(1).default(600_000),
      openRequests: z.int().min(1).default(500),
      connections: z.int().min(1).default(3),
      jobs: z.int().min(1).default(2),
      scripts: z.int().min(1).default(1),
      auditedCallsPerMinute: z.int().min(1).default(60_000),
    })
    .prefault({}),
  migrations: z
    .strictObject({
      tries: z.int().min(1).max(100).default(3),
      minWaitSeconds: z.number().min(0).max(3600).default(5),
      maxWaitSeconds: z.number().min(0).max(3600).default(15),
      concurrency: z.int().min(1).max(64).default(4),
      requestWaitSeconds: seconds.default(5),
      seedOnStart: z.boolean().default(false),
    })
    .prefault({}),
  moves: z.strictObject({ deadlineSeconds: z.number().positive().max(86_400).default(1800) }).prefault({}),
  api: z
    .strictObject({
      defaultVersion: z.string().refine(parseApiVersion, "must be an API version such as 1.0").default("1.0"),
      assumeDefaultVersion: z.boolean().default(true),
      maxBodyBytes: z
        .int()
        .min(1024)
        .default(1024 * 1024),
      maxDepth: z.int().min(2).max(500).default(32),
      maxPageSize: z.int().min(25).default(1000),
      requestsPerMinute: z.int().min(1).default(200_000),
      anonymousRequestsPerMinute: z.int().min(1).default(1200),
    })
    .prefault({}),
  events: z
    .strictObject({
      maxAttempts: z.int().min(1).max(100).default(10),
      retrySeconds: seconds.default(1),
      firstAttemptSeconds: seconds.default(2),
      handlerTimeoutSeconds: seconds.default(120),
      concurrency: z.int().min(1).max(100).default(8),
      sweepSeconds: seconds.default(60),
      retentionDays: z.int().min(1).max(3650).default(30),
      exchange: z
        .string()
        .regex(/^[\w.:-]{1,200}$/, "must be letters, digits, dots and hyphens")
        .optional(),
    })
    .prefault({}),
  integration: z
    .strictObject({
      serve: z.array(z.string()).default([]),
      remote: z
        .record(z.string(), z.strictObject({ url: webAddress, timeoutSeconds: seconds.default(10) }))
        .default({}),
    })
    .prefault({}),
  outbound: z.strictObject({ allow: z.array(z.string().trim().toLowerCase()).default([]) }).prefault({}),
  audit: z.strictObject({ retentionDays: z.int().min(1).max(36_500).default(365) }).prefault({}),
  signIn: z
    .strictObject({
      maxFailures: z.int().min(1).default(5),
      windowSeconds: z.number().positive().default(900),
      sessionHours: z.number().positive().default(12),
    })
    .prefault({}),
});

export type ConfigFile = z.output<typeof configFileSchema>;
