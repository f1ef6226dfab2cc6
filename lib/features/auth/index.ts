import { permissionKind } from "../../kernel/execution/check-access";
import { defineFeature } from "../../kernel/feature";
import { auditFeature, recordAudit } from "../audit";
import { brandingFeature } from "../branding";
import { outboundFeature } from "../outbound";
import { settingsFeature } from "../settings";
import { accountEndpoints } from "./account-endpoints";
import { ensureHostAdministrator } from "./accounts";
import { Authenticator } from "./authenticator";
import { identityMenus } from "./identity-menus";
import { linkEndpoints } from "./link-endpoints";
import { manageRoles, manageSso, manageTokens, manageUsers, viewUsers } from "./permissions";
import { roleEndpoints } from "./role-endpoints";
import { createSendLink } from "./send-link";
import { Sessions } from "./sessions";
import { type RecordSignIn, signInEntry } from "./sign-in-entry";
import { SingleSignOn } from "./single-sign-on";
import { ssoSettings } from "./sso-settings";
import { findSite } from "./tenant-of-host";
import { tokenEndpoints } from "./tokens";
import { userEndpoints } from "./user-endpoints";
import { userLimit } from "./user-limit";

export { createAdministrator, listAdministrators, resetPassword } from "./accounts";
export { authErrors } from "./errors";
export { passwordSchema } from "./passwords";
export { impersonateTenants, manageTokens } from "./permissions";
export type { RoleView } from "./role-endpoints";
export { Sessions } from "./sessions";
export type { SsoProvider } from "./single-sign-on";
export { createToken, tokenInput } from "./tokens";
export type { UserView } from "./user-endpoints";

/** Users, roles, sessions, tokens and single sign-on. */
export const authFeature = defineFeature({
  needs: {
    settings: settingsFeature,
    outbound: outboundFeature,
    audit: auditFeature,
    branding: brandingFeature,
  },
  create({ admission, config, db, watchers, keyFor }, { settings, outbound, audit, branding }) {
    const sessionSecret = keyFor("session").toString("base64url");
    const record: RecordSignIn = (signIn) =>
      signIn.error === undefined
        ? recordAudit(db, signInEntry(signIn))
        : audit.recordRefusal(signInEntry(signIn));
    const sessions = new Sessions(db, config.signIn, admission, record);
    const sso = new SingleSignOn(db, settings.store, sessions, outbound.clients, record);
    const sendLink = createSendLink(db, branding.composeEmail);
    return {
      sessions,
      sessionSecret,
      sso,
      authenticator: new Authenticator(db, sessionSecret),
      siteOf: (host: string | null) => findSite(db, host, config.tenantDomain),
      /** Returns the password, if it had to make one up. */
      ensureHostAdministrator: () => ensureHostAdministrator(db, config.adminEmail, config.adminPassword),
      systemModule: {
        id: "identity",
        name: "Identity",
        icon: "users",
        description: "Users, roles, sign-in and API tokens.",
      },
      permissions: { viewUsers, manageUsers, manageRoles, manageTokens, manageSso },
      settings: [ssoSettings],
      planLimits: [userLimit(db)],
      menus: identityMenus,
      kinds: [permissionKind],
      endpoints: {
        ...userEndpoints(db, sendLink),
        ...linkEndpoints(db, sendLink),
        ...roleEndpoints(db),
        ...tokenEndpoints(db),
        ...accountEndpoints(db, sessions, sso),
      },
      start: () => watchers.watch("prune", 3600, () => sessions.prune()),
    };
  },
});
