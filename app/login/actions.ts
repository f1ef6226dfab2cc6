"use server";

import { redirect } from "next/navigation";
import type { ActionResult } from "@/lib/sdk/action";
import { SignInRefused, signIn, signOut } from "../_auth/next-auth";
import { localPath } from "./local-path";

export async function logIn(...args: unknown[]): Promise<ActionResult> {
  const form = args.at(-1);
  const field = (name: string): string => String((form instanceof FormData && form.get(name)) || "");
  const values = { email: field("email"), tenant: field("tenant") };
  try {
    await signIn("credentials", { ...values, password: field("password"), redirect: false });
  } catch (error) {
    if (!(error instanceof SignInRefused)) throw error;
    return { ok: false, code: error.reason.code, message: error.reason.message, fields: {}, values };
  }
  redirect(localPath(field("next")));
}

export async function logOut(): Promise<void> {
  await signOut({ redirect: false });
}
