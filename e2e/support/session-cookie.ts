import { adminPassword } from "./portal-process";

/** Signs a side's administrator in, without a browser. */
export async function sessionCookie(url: string, tenant = "") {
  const cookiesOf = ({ headers }: Response) =>
    headers
      .getSetCookie()
      .map((each) => each.split(";")[0])
      .join("; ");
  const csrf = await fetch(`${url}/api/auth/csrf`);
  const body = new URLSearchParams({
    ...(await csrf.json()),
    email: "admin@example.com",
    password: adminPassword,
    tenant,
  });
  return cookiesOf(
    await fetch(`${url}/api/auth/callback/credentials`, {
      method: "POST",
      body,
      headers: { cookie: cookiesOf(csrf) },
      redirect: "manual",
    }),
  );
}
