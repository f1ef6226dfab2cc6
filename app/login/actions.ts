"use server";

import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { web } from "@/lib/host/server/slot";
import type { ActionResult } from "@/lib/sdk/action";
import { PorticoError } from "@/lib/sdk/portico-error";
import { createAuth, SignInRefused, tenantOfRequest } from "../_auth/next-auth";
import { localPath } from "./local-path";

export async function logIn(...args: unknown[]): Promise<ActionResult> {
  const form = args.at(-1);
  const field = (name: string): string => String((form instanceof FormData && form.get(name)) || "");
  const values = { email: field("email"), tenant: field("tenant") };
  const request = await headers();
  let next = localPath(field("next"));
  try {
    if (field("method") === "sso")
      next = await startSso(request, (await tenantOfRequest(request)) ?? values.tenant, next);
    else
      await createAuth(request).signIn("credentials", {
        ...values,
        password: field("password"),
        redirect: false,
      });
  } catch (thrown) {
    const error = thrown instanceof SignInRefused ? thrown.reason : thrown;
    if (!PorticoError.is(error)) throw error;
    return { ok: false, code: error.code, message: error.message, fields: {}, values };
  }
  redirect(next);
}

/** Returns the provider's address for the browser to go to. */
async function startSso(request: Headers, tenant: string, redirectTo: string): Promise<string> {
  const { sso } = web().portal.features.auth;
  const provider = await sso.requireProvider(tenant);
  await sso.check(provider);
  return createAuth(request, provider).signIn(provider.id, { redirect: false, redirectTo });
}
