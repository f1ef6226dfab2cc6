import type { ConnectionOption } from "./connection-target";

export type KnownKey =
  | ConnectionOption
  | "host"
  | "hostaddr"
  | "port"
  | "dbname"
  | "user"
  | "password"
  | "sslmode"
  | "ssl"
  | "requiressl";

/** libpq, Npgsql and JDBC spell keys differently, but alike once case, spaces and "_" are gone. */
export function normaliseKey(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, "");
}

const spellings: Record<KnownKey, string> = {
  host: "server",
  hostaddr: "",
  port: "",
  dbname: "database db",
  user: "username userid uid",
  password: "pwd psw",
  sslmode: "",
  ssl: "",
  requiressl: "",
  sslrootcert: "rootcertificate",
  sslcert: "sslcertificate",
  sslkey: "",
  sslpassword: "",
  sslcrl: "",
  sslnegotiation: "",
  ssl_min_protocol_version: "",
  ssl_max_protocol_version: "",
  channel_binding: "",
  require_auth: "",
  target_session_attrs: "targetsessionattributes",
  connect_timeout: "timeout logintimeout",
  application_name: "fallbackapplicationname",
  options: "",
  timezone: "",
  pgbouncer: "",
};

const words = (text: string): string[] => text.split(/\s+/).filter(Boolean);

export const honouredKeys: ReadonlyMap<string, KnownKey> = new Map(
  (Object.entries(spellings) as [KnownKey, string][]).flatMap(([key, others]) =>
    [normaliseKey(key), ...words(others)].map((spelling) => [spelling, key] as const),
  ),
);

/** Keys that tune a client's pool, buffers or logging. Schemas too: each module has its own. */
export const ignoredKeys: ReadonlySet<string> = new Set(
  words(`
    schema currentschema searchpath clientencoding encoding keepalives keepalivesidle keepalivesinterval
    keepalivescount tcpusertimeout sslcompression sslsni loadbalancehosts krbsrvname gsslib gssdelegation
    minprotocolversion maxprotocolversion
    pooling minpoolsize minimumpoolsize maxpoolsize maximumpoolsize connectionidlelifetime
    connectionpruninginterval connectionlifetime loadbalancetimeout commandtimeout cancellationtimeout
    internalcommandtimeout keepalive tcpkeepalive tcpkeepalivetime tcpkeepaliveinterval readbuffersize
    writebuffersize socketreceivebuffersize socketsendbuffersize maxautoprepare autoprepareminusages
    noresetonclose multiplexing writecoalescingbufferthresholdbytes hostrecheckseconds enlist
    persistsecurityinfo logparameters includeerrordetail includefailedbatchedcommand includerealm
    kerberosservicename servercompatibilitymode loadtablecomposites arraynullabilitymode
    trustservercertificate eftemplatedatabase efadmindatabase
    connectionlimit pooltimeout sockettimeout statementcachesize preparethreshold rewritebatchedinserts
    stringtype supa uselibpqcompat
  `),
);

/** Keys that would change who connects or how safely, so that ignoring them would mislead. */
export const unsupportedKeys: ReadonlyMap<string, { remedy: string; harmless: readonly string[] }> = new Map([
  ["passfile", { remedy: "Put the password in the string.", harmless: [] }],
  ["service", { remedy: "Write out the host, database and user.", harmless: [] }],
  ["replication", { remedy: "Remove it.", harmless: ["false", "off", "no", "0"] }],
  ["gssencmode", { remedy: "Use sslmode to encrypt.", harmless: ["disable", "prefer"] }],
  ["gssencryptionmode", { remedy: "Use SSL Mode to encrypt.", harmless: ["disable", "prefer"] }],
  ["sslcertmode", { remedy: "Set or leave out sslcert.", harmless: ["allow"] }],
  ["sslcrldir", { remedy: "Name one file with sslcrl.", harmless: [] }],
  ["checkcertificaterevocation", { remedy: "Name a revocation list with sslcrl.", harmless: ["false"] }],
  ["requirepeer", { remedy: "Remove it.", harmless: [] }],
]);

export const sqlServerKeys: ReadonlySet<string> = new Set(
  words(
    "trustedconnection integratedsecurity initialcatalog datasource multipleactiveresultsets encrypt attachdbfilename",
  ),
);
