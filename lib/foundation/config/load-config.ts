import { join, resolve } from "node:path";
import { z } from "zod";
import { parseJsonFile } from "../../sdk/parse-json-file";
import { readIfPresent } from "../base/files";
import { type ConfigFile, configFileSchema } from "./config-file";
import { configErrors } from "./errors";
import { parseEnvFile } from "./parse-env-file";

type Environment = Readonly<Record<string, string | undefined>>;

export interface ConnectionSetting {
  readonly name: string;
  readonly text: string;
  /** Where it was set, for errors. */
  readonly source: string;
}

export interface Config extends Omit<ConfigFile, "connectionStrings"> {
  readonly port: number;
  readonly host: string;
  readonly dataDir: string;
  readonly secret: string | undefined;
  readonly previousSecret: string | undefined;
  readonly brokerUrl: string | undefined;
  readonly integrationKey: string | undefined;
  readonly metricsToken: string | undefined;
  readonly registry: { readonly url: string; readonly token: string | undefined } | undefined;
  readonly adminEmail: string;
  readonly adminPassword: string | undefined;
  /** By name in lower case. */
  readonly connectionStrings: ReadonlyMap<string, ConnectionSetting>;
}

const configFileName = "portico.config.json";
const portMessage = "must be a whole number from 0 to 65535";

export const environmentSchema = z.object({
  PORT: z.coerce
    .number(portMessage)
    .int(portMessage)
    .min(0, portMessage)
    .max(65535, portMessage)
    .default(3000),
  PORTICO_HOST: z.string().trim().default("127.0.0.1"),
  PORTICO_DATA_DIR: z.string().trim().default(".portico"),
  PORTICO_SECRET: z.string().trim().optional(),
  PORTICO_PREVIOUS_SECRET: z.string().trim().optional(),
  PORTICO_BROKER_URL: z
    .url({ protocol: /^amqps?$/, error: "must start with amqp:// or amqps://" })
    .optional(),
  PORTICO_INTEGRATION_KEY: z.string().trim().min(16, "must have at least 16 characters").optional(),
  PORTICO_METRICS_TOKEN: z.string().trim().optional(),
  PORTICO_REGISTRY: z
    .url({ protocol: /^https?$/, error: "must start with https:// or http://" })
    .refine(
      (url) => !url.includes("@") || !new URL(url).username,
      "must hold no user or password; use PORTICO_REGISTRY_TOKEN",
    )
    .optional(),
  PORTICO_REGISTRY_TOKEN: z
    .string()
    .trim()
    .regex(/^[!-~]+$/, "must be a single word")
    .optional(),
  PORTICO_ADMIN_EMAIL: z
    .string()
    .trim()
    .regex(z.regexes.unicodeEmail, "must be an email address")
    .default("admin@example.com"),
  PORTICO_ADMIN_PASSWORD: z.string().optional(),
});

/** Reads the environment, then `.env`, then portico.config.json; the first to set a value wins. */
export async function loadConfig(folder: string, processEnvironment: Environment): Promise<Config> {
  const [dotEnv, fileBytes] = await Promise.all([
    readIfPresent(join(folder, ".env")),
    readIfPresent(join(folder, configFileName)),
  ]);
  const environment = {
    ...withoutBlanks(dotEnv ? parseEnvFile(dotEnv, Object.keys(environmentSchema.shape)) : {}),
    ...withoutBlanks(processEnvironment),
  };
  const file = fileBytes
    ? parseJsonFile(configFileName, fileBytes, configFileSchema)
    : configFileSchema.parse({});
  const parsed = environmentSchema.safeParse(environment);
  if (!parsed.success) {
    const problems = parsed.error.issues.map((issue) => `${issue.path.join()} ${issue.message}.`);
    throw configErrors.InvalidSetting([...new Set(problems)].join(" "));
  }
  const { serve, remote } = file.integration;
  if (!parsed.data.PORTICO_INTEGRATION_KEY && serve.length + Object.keys(remote).length > 0) {
    throw configErrors.InvalidSetting(
      `"integration" in ${configFileName} needs PORTICO_INTEGRATION_KEY, the same on both portals.`,
    );
  }
  const { PORTICO_REGISTRY: registryUrl, PORTICO_REGISTRY_TOKEN: token } = parsed.data;
  return {
    ...file,
    brokerUrl: parsed.data.PORTICO_BROKER_URL,
    integrationKey: parsed.data.PORTICO_INTEGRATION_KEY,
    metricsToken: parsed.data.PORTICO_METRICS_TOKEN,
    registry: registryUrl === undefined ? undefined : { url: registryUrl, token },
    port: parsed.data.PORT,
    host: parsed.data.PORTICO_HOST,
    dataDir: resolve(folder, parsed.data.PORTICO_DATA_DIR),
    secret: parsed.data.PORTICO_SECRET,
    previousSecret: parsed.data.PORTICO_PREVIOUS_SECRET,
    adminEmail: parsed.data.PORTICO_ADMIN_EMAIL,
    adminPassword: parsed.data.PORTICO_ADMIN_PASSWORD,
    connectionStrings: collectConnectionStrings(file, environment),
  };
}

function withoutBlanks(values: Environment): Record<string, string> {
  return Object.fromEntries(
    Object.entries(values).filter((entry): entry is [string, string] => Boolean(entry[1]?.trim())),
  );
}

function collectConnectionStrings(
  file: ConfigFile,
  environment: Record<string, string>,
): Map<string, ConnectionSetting> {
  const settings = new Map<string, ConnectionSetting>();
  const set = (name: string, text: string, source: string): void =>
    void settings.set(name.toLowerCase(), { name, text, source });
  for (const [name, text] of Object.entries(withoutBlanks(file.connectionStrings))) {
    set(name, text, `connectionStrings.${name} in ${configFileName}`);
  }
  for (const [variable, text] of Object.entries(environment)) {
    const name = /^ConnectionStrings__(.+)$/i.exec(variable)?.[1];
    if (name) set(name, text, variable);
  }
  if (environment.DATABASE_URL) set("Default", environment.DATABASE_URL, "DATABASE_URL");
  return settings;
}
