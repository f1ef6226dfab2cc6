import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { workOf } from "../../kernel/execution/work";
import { defineEndpoint } from "../../sdk/api";
import { PorticoError } from "../../sdk/portico-error";
import { setPassword } from "./accounts";
import { authErrors } from "./errors";
import { passwordSchema } from "./passwords";
import { manageSso } from "./permissions";
import type { Sessions } from "./sessions";
import type { SingleSignOn } from "./single-sign-on";

export function accountEndpoints(db: HostDb, sessions: Sessions, sso: SingleSignOn) {
  return {
    testSingleSignOn: defineEndpoint({
      method: "POST",
      path: "/sso/test",
      summary: "Check that the saved authority answers as an OpenID provider",
      permission: manageSso,
      input: z.object({}),
      output: z.void(),
      status: 204,
      async run(_, { tenant }) {
        const provider = await sso.providerFor(tenant?.id ?? "");
        if (!provider) throw authErrors.SsoNotSetUp("Save an authority first.");
        await sso.check(provider);
      },
    }),
    changePassword: defineEndpoint({
      method: "PUT",
      path: "/account/password",
      summary: "Change your own password, and end your other sessions",
      permission: "signed-in",
      input: z.object({ currentPassword: z.string().min(1).max(256), newPassword: passwordSchema }),
      output: z.void(),
      status: 204,
      async run({ currentPassword, newPassword }, context) {
        const { principal, origin } = workOf(context);
        const credentials = {
          email: principal.user?.email ?? "",
          password: currentPassword,
          tenant: "",
          address: origin?.address ?? "",
        };
        const user = await sessions.checkPassword(
          credentials,
          principal.isImpersonating ? null : principal.tenant,
        );
        if (!user) throw PorticoError.field("currentPassword", "This is not your current password.");
        await setPassword(db, user.id, newPassword, principal.sessionId);
      },
    }),
  };
}
