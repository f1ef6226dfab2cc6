import { type ApiRequest, type Context, defineEndpoint, PorticoError } from "portico-portal/sdk";
import { z } from "zod";
import { chainOf } from "./engine/http-step";
import { database, type Workflow } from "./schema";
import { WorkflowStore } from "./workflow-store";

const input = z.looseObject({ hookTenant: z.union([z.guid(), z.literal("host")]), hookId: z.uuid() });

const refusal = (): PorticoError =>
  new PorticoError(
    "unauthenticated",
    "WrongWebhook",
    "The webhook's address or its X-Webhook-Secret is wrong.",
  );

/** Runs `work` as the webhook's tenant, if the secret is right. A stranger learns nothing else. */
function asOwner<T>(
  { hookTenant, hookId }: z.output<typeof input>,
  context: Context,
  { headers }: ApiRequest,
  work: (store: WorkflowStore, workflow: Workflow) => Promise<T>,
): Promise<T> {
  return context
    .asTenant(hookTenant === "host" ? null : hookTenant, async (side) => {
      const store = side.services.find(database) && new WorkflowStore(side);
      const workflow = await store?.findByWebhook(hookId, headers.get("x-webhook-secret") ?? "");
      if (!store || !workflow) throw refusal();
      return work(store, workflow);
    })
    .catch((error: unknown) => {
      throw PorticoError.is(error) && ["TenantNotFound", "TenantSuspended"].includes(error.code)
        ? refusal()
        : error;
    });
}

export const callWebhook = defineEndpoint({
  method: "POST",
  path: "/hooks/[hookTenant]/[hookId]",
  summary: "Start a run with the body as its input. Send the secret in X-Webhook-Secret",
  permission: "anonymous",
  input,
  output: z.object({ id: z.uuid() }),
  status: 202,
  run({ hookTenant, hookId, ...body }, context, request) {
    const start = { input: body, startedBy: "Webhook", ...chainOf(request) };
    return asOwner({ hookTenant, hookId }, context, request, (store, workflow) =>
      store.start(workflow, start),
    );
  },
  // The secret may have been replaced since.
  beforeReplay: (given, context, request) => asOwner(given, context, request, async () => {}),
});
