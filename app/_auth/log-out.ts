"use server";

import { headers } from "next/headers";
import { createAuth } from "./next-auth";

export async function logOut(): Promise<void> {
  await createAuth(await headers()).signOut({ redirect: false });
}
