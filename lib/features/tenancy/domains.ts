import { isIP } from "node:net";
import { domainToUnicode } from "node:url";
import { and, arrayOverlaps, eq, ne, sql } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { tenants } from "../../foundation/data/tables/tenants";
import { PorticoError } from "../../sdk/portico-error";

export interface PortalHosts {
  readonly publicUrl: string;
  readonly tenantDomain: string;
}

const maxDomains = 20;
const domainPattern = /^(?=.{1,253}$)([a-z\d]([a-z\d-]{0,61}[a-z\d])?\.)+[a-z\d-]{2,63}$/;

const refuse = (message: string): PorticoError => PorticoError.field("domains", message);

/** Takes a domain as people paste it: in any script or case, or as an address. */
function parseDomain(text: string, { publicUrl, tenantDomain }: PortalHosts): string {
  const address = text.includes("://") ? text : `https://${text}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const domain = url?.hostname.replace(/\.$/, "") ?? "";
  if (!domainPattern.test(domain) || isIP(domain) || url?.username)
    throw refuse(`"${text.slice(0, 100)}" is not a domain. Write it like admin.example.com.`);
  const isOfPortal =
    [domain, domain.replace(/^[^.]+\./, "")].includes(tenantDomain) || domain === new URL(publicUrl).hostname;
  if (isOfPortal)
    throw refuse(
      `${domain} is the portal's own address, or one of its subdomains for tenants. Choose another.`,
    );
  return domain;
}

/** Each text may hold several, as a form's does. */
export async function setDomains(
  db: HostDb,
  tenantId: string,
  texts: readonly string[],
  hosts: PortalHosts,
): Promise<void> {
  const given = texts.flatMap((text) => text.split(/[\s,;]+/)).filter(Boolean);
  if (given.length > maxDomains) throw refuse(`A tenant can have ${maxDomains} domains.`);
  const domains = [...new Set(given.map((text) => parseDomain(text, hosts)))];
  await db.transaction(async (transaction) => {
    await transaction.execute(sql`select pg_advisory_xact_lock(hashtext('portico domains'), 0)`);
    const [rival] =
      domains.length > 0
        ? await transaction
            .select()
            .from(tenants)
            .where(and(ne(tenants.id, tenantId), arrayOverlaps(tenants.domains, domains)))
        : [];
    const taken = domains.find((each) => rival?.domains.includes(each));
    if (taken)
      throw PorticoError.taken(
        "domains",
        `${domainToUnicode(taken)} belongs to ${rival?.name}. Remove it there first.`,
      );
    await transaction.update(tenants).set({ domains }).where(eq(tenants.id, tenantId));
  });
}
