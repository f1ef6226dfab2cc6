import { type Context, defineEndpoint } from "portico-portal/sdk";
import { z } from "zod";
import { designWorkflows } from "./access";
import { secretNamePattern, workflowSecrets } from "./engine/step-secrets";
import { httpSteps } from "./plan";

export const secretAccess = { permission: designWorkflows, feature: httpSteps };

const named = z.object({
  name: z.string().trim().regex(secretNamePattern, "Use letters, digits and underscores, such as API_KEY."),
});
const withValue = named.extend({ secret: z.string().trim().min(1).max(16_000) });

export const secretOperations = {
  save: {
    ...secretAccess,
    input: withValue,
    run: ({ name, secret }: z.output<typeof withValue>, { services }: Context) =>
      services.get(workflowSecrets).set(name, secret),
  },
  remove: {
    ...secretAccess,
    input: named,
    run: ({ name }: z.output<typeof named>, { services }: Context) =>
      services.get(workflowSecrets).remove(name),
  },
};

const one = { path: "/secrets/[name]", output: z.void(), status: 204 } as const;

export const secretEndpoints = {
  listSecrets: defineEndpoint({
    ...secretAccess,
    method: "GET",
    path: "/secrets",
    summary: "List the names of secrets. Nothing gives their values",
    input: z.object({}),
    output: z.array(z.object({ name: z.string(), updatedAt: z.date() })),
    run: (_, { services }) => services.get(workflowSecrets).list(),
  }),
  saveSecret: defineEndpoint({ ...one, ...secretOperations.save, method: "PUT" }),
  deleteSecret: defineEndpoint({ ...one, ...secretOperations.remove, method: "DELETE" }),
};
