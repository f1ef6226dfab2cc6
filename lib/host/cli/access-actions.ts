import { eq } from "drizzle-orm";
import { createToken, listAdministrators, resetPassword, tokenInput } from "../../features/auth";
import { describeError } from "../../foundation/base/describe-error";
import { tokens } from "../../foundation/data/tables/identity";
import { getTenant } from "../../kernel/execution/find-tenant";
import { parseInput } from "../../kernel/execution/parse-input";
import type { PorticoError } from "../../sdk/portico-error";
import type { PortalConnection } from "../portal/connect-portal";
import { audited } from "./audited";
import { commandErrors } from "./errors";

async function sideNamed({ db }: PortalConnection, tenant: string | undefined): Promise<string | null> {
  return tenant === undefined ? null : (await getTenant(db, tenant)).id;
}

export async function createAdministratorToken(
  portal: PortalConnection,
  { tenant, ...input }: { tenant?: string; name?: string },
): ReturnType<typeof createToken> {
  const { db, config } = portal;
  const tenantId = await sideNamed(portal, tenant);
  const [administrator] = await listAdministrators(db, tenantId);
  const create = async () =>
    createToken(db, administrator?.id as string, await parseInput(tokenInput, input, config.api.maxDepth));
  return audited(db, "createToken", input, create, tenantId);
}

export async function resetUserPassword(
  portal: PortalConnection,
  email: string,
  tenant: string | undefined,
): Promise<string> {
  const tenantId = await sideNamed(portal, tenant);
  return audited(
    portal.db,
    "resetPassword",
    { email },
    () => resetPassword(portal.db, tenantId, email),
    tenantId,
  );
}

export async function fetchClient(url: string, token: string | undefined): Promise<string> {
  const read = async <T>(fileName: string): Promise<T> => {
    const refuse = (why: string): PorticoError => commandErrors.ApiUnreadable({ url, why });
    const options = { headers: { authorization: `Bearer ${token}` }, signal: AbortSignal.timeout(30_000) };
    const response = await fetch(`${url.replace(/\/$/, "")}/api/openapi/${fileName}`, options).catch(
      (error: Error) => {
        throw refuse(`${describeError(error.cause ?? error)}. Check --url.`);
      },
    );
    if (!response.ok)
      throw refuse(
        response.status === 401
          ? "it needs a valid API token. Give one with --token."
          : `it answered ${response.status}. Check --url.`,
      );
    return response.json();
  };
  const { generateClient } = await import("../../toolchain/generate-client");
  const versions = await read<string[]>("versions.json");
  return generateClient(
    await Promise.all(
      versions.map((version) => read<Parameters<typeof generateClient>[0][number]>(`v${version}.json`)),
    ),
  );
}

export async function fetchOwnClient(portal: PortalConnection): Promise<string> {
  const url = await portal.requireNode();
  const { id, token } = await createAdministratorToken(portal, { name: "Client generation" });
  try {
    return await fetchClient(url, token);
  } finally {
    await portal.db.delete(tokens).where(eq(tokens.id, id));
  }
}
