import { declareErrors } from "../../sdk/declare-errors";

export const authErrors = declareErrors({
  WrongCredentials: {
    kind: "unauthenticated",
    retry: "no",
    meaning: "The email, password or tenant is wrong",
    text: "The email, password or tenant is wrong.",
  },
  TooManyAttempts: {
    kind: "throttled",
    retry: "yes",
    meaning: "There have been too many wrong passwords, or requests for a link",
  },
  UserDisabled: {
    kind: "forbidden",
    retry: "no",
    meaning: "The account is disabled",
    text: "This account is disabled. Contact an administrator.",
  },
  SessionNeeded: {
    kind: "forbidden",
    retry: "no",
    meaning: "This needs a session, and a token was sent",
  },
  Escalation: {
    kind: "forbidden",
    retry: "no",
    meaning: "It would grant permissions that the caller lacks",
    text: "This involves permissions that you do not have yourself. Ask an administrator.",
  },
  LastAdministrator: {
    kind: "conflict",
    retry: "no",
    meaning: "It would leave a side without an administrator",
    text: "This is the last administrator. Make someone else an administrator first.",
  },
  BuiltInRole: {
    kind: "conflict",
    retry: "no",
    meaning: "The Administrator role cannot be changed",
    text: "The Administrator role cannot be changed or deleted.",
  },
  LinkExpired: {
    kind: "conflict",
    retry: "no",
    meaning: "The invitation or reset link has been used, or is too old",
    text: "This link has been used, or has expired. Ask for a new one.",
  },
  SsoNotSetUp: {
    kind: "conflict",
    retry: "no",
    meaning: "The side has no identity provider",
  },
  SsoMisconfigured: {
    kind: "invalid",
    retry: "no",
    meaning: "The identity provider's settings do not work",
    text: ({ why }: { why: string }) => `The identity provider ${why}.`,
  },
  SsoNoEmail: {
    kind: "forbidden",
    retry: "no",
    meaning: "The identity provider gave no email address",
    text: "The identity provider gave no email address.",
  },
  SsoNotLinked: {
    kind: "forbidden",
    retry: "no",
    meaning: "The identity provider has not verified the address of an existing account",
    text: "An account has this email address, but the identity provider has not shown that it is yours.",
  },
  SsoNoAccount: {
    kind: "forbidden",
    retry: "no",
    meaning: "The user has no account, and none is created at sign-in",
    text: "You have no account here yet.",
  },
});
