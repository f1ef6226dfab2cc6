import { declareErrors } from "../../sdk/declare-errors";

export const planErrors = declareErrors({
  PlanInUse: {
    kind: "conflict",
    retry: "no",
    meaning: "A plan cannot be deleted while tenants are on it",
    text: ({ name, count }: { name: string; count: number }) =>
      `${count === 1 ? "A tenant is" : `${count} tenants are`} on ${name}. Give ${count === 1 ? "it" : "them"} another plan first.`,
  },
});
