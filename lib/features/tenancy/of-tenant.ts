import { z } from "zod";

/** The input of a host's endpoint that is about one tenant. */
export const ofTenant = z.object({ tenant: z.string().describe("The tenant's id or name.") });
