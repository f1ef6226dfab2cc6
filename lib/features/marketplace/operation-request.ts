import { z } from "zod";
import { operationKinds } from "../../foundation/data/tables/modules";

export const operationRequestSchema = z.object({
  kind: z.enum(operationKinds),
  moduleId: z.string().min(1).max(100),
  version: z.string().max(200).optional().describe("A version or range to install. The newest by default."),
  allowUnsigned: z.boolean().default(false).describe("Accept packages that no trusted publisher has signed."),
  withDependents: z.boolean().default(false).describe("Disable although other modules then have to wait."),
  allowDowngrade: z.boolean().default(false).describe("Install a version older than the installed one."),
  confirmation: z.string().max(100).optional().describe("For a purge, the module's id."),
});

export type OperationRequest = z.output<typeof operationRequestSchema>;
