import type { Task } from "../../foundation/jobs/job-queue";

// Tenancy queues these, also from a command, and the features above it run them.

/** Migrates and seeds what is behind, for one tenant or for all. The nil id is the host. */
export const planFleet: Task<{ tenantId?: string }> = { name: "plan-fleet" };

export const eraseTenant: Task<{ id: string; name?: string }> = { name: "erase-tenant" };
