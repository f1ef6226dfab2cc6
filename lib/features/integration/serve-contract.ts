import { z } from "zod";
import { hasBearer } from "../../foundation/base/same-secret";
import type { Kernel } from "../../kernel/create-kernel";
import { executionErrors } from "../../kernel/execution/errors";
import { publicError } from "../../kernel/execution/expected-error";
import { getTenant } from "../../kernel/execution/find-tenant";
import { parseInput } from "../../kernel/execution/parse-input";
import { portalPrincipal } from "../../kernel/execution/principal";
import type { Origin } from "../../kernel/execution/work";
import { jsonReply, type Reply } from "../../kernel/reply";
import { commonErrors } from "../../sdk/common-errors";
import { parseJsonObject, problemReply, readBody } from "../api";
import { callLocal } from "./call-local";
import { contractErrorHeader, integrationPath } from "./call-remote";

const callSchema = z.object({ tenant: z.string().nullable(), input: z.unknown().optional() });

/** Answers another portal's call of a contract that the configuration serves. */
export async function serveContract(
  { config, db, executor, log }: Kernel,
  request: Request,
  origin: Origin,
): Promise<Reply> {
  let hasReachedContract = false;
  try {
    if (!config.integrationKey || !hasBearer(request.headers, config.integrationKey)) {
      throw commonErrors.Unauthenticated("Give both portals the same PORTICO_INTEGRATION_KEY.");
    }
    const [contract = "", method = ""] = new URL(request.url).pathname
      .slice(integrationPath.length)
      .split("/");
    if (request.method !== "POST" || !config.integration.serve.includes(contract)) {
      throw commonErrors.NotFound("It does not serve that contract. Add it to integration.serve there.");
    }
    const body = parseJsonObject(
      await readBody(request, config.api.maxBodyBytes),
      request.headers.get("content-type") ?? "",
    );
    const call = await parseInput(callSchema, body, config.api.maxDepth);
    const tenant = call.tenant === null ? null : await getTenant(db, call.tenant);
    if (tenant?.isSuspended) throw executionErrors.TenantSuspended(`${tenant.name} is suspended there.`);
    hasReachedContract = true;
    const options = { principal: portalPrincipal(tenant), moduleId: contract.split(".")[0] ?? "", origin };
    const output = await executor.run(options, (work) => callLocal(work, contract, method, call.input));
    return jsonReply(200, JSON.stringify({ output }));
  } catch (thrown) {
    const error = publicError(thrown, origin.requestId, log);
    return problemReply(
      error,
      origin.requestId,
      hasReachedContract && error.kind !== "internal" ? { [contractErrorHeader]: error.kind } : {},
    );
  }
}
