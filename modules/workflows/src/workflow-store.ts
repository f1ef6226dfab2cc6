import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { eq } from "drizzle-orm";
import {
  type Context,
  containsText,
  createRepository,
  type ListQuery,
  type Paged,
  PorticoError,
  sortBy,
  tenantPlan,
} from "portico-portal/sdk";
import type { z } from "zod";
import type { documentSchema } from "./contracts";
import { checkDefinition } from "./engine/check-definition";
import { type Start, startRun } from "./engine/start-run";
import { isLive, schedule } from "./engine/triggers";
import { publishedLimit } from "./plan";
import { outgrowsSecret, refuseUnlessMayFeed, shownTo, stepPermissionsOf, takesUsersInput } from "./rights";
import { database, type Run, versions, type Workflow, workflows } from "./schema";

type Document = z.output<typeof documentSchema>;

const hashOf = (secret: string): Buffer => createHash("sha256").update(secret).digest();

/** Workflows and their versions, for one unit of work. */
export class WorkflowStore {
  private readonly db;
  private readonly repository;

  constructor(private readonly context: Context) {
    this.db = context.services.get(database);
    this.repository = createRepository(this.db, workflows);
  }

  get(id: string): Promise<Workflow> {
    return this.repository.get(id);
  }

  /** As the current user may see it. */
  async show(id: string): Promise<Workflow> {
    return shownTo(this.context, await this.get(id));
  }

  async list({ search, sort, ...page }: Partial<ListQuery> & { limit: number }): Promise<Paged<Workflow>> {
    const { items, total } = await this.repository.list({
      ...page,
      where: containsText(workflows.name, search),
      orderBy: sortBy(sort, { name: workflows.name }) ?? workflows.name,
    });
    return { items: items.map((each) => shownTo(this.context, each)), total };
  }

  create({ name, definition }: Document, codeKey?: string): Promise<Workflow> {
    return this.repository.insert({ name, draft: definition, codeKey });
  }

  async saveDraft(id: string, { name, definition }: Document, version?: number): Promise<Workflow> {
    await this.getEditable(id);
    return this.repository.update(id, { name, draft: definition }, version);
  }

  async publish(id: string): Promise<Workflow> {
    const workflow = await this.getEditable(id);
    const problems = await checkDefinition(workflow.draft, this.context);
    if (problems.length > 0)
      throw new PorticoError(
        "invalid",
        "InvalidWorkflow",
        problems.map(({ place, message }) => `${place}: ${message}`).join(" "),
      );
    if (workflow.publishedNumber === null)
      await this.context.services.get(tenantPlan).reserve(publishedLimit);
    return this.release(workflow);
  }

  /** Makes the draft the next version, unchecked. */
  async release(workflow: Workflow): Promise<Workflow> {
    const { id, name, draft, publishedNumber } = workflow;
    const number = (publishedNumber ?? 0) + 1;
    await this.db.insert(versions).values({ workflowId: id, number, definition: draft });
    const { type, event } = draft.trigger;
    return this.change(id, {
      name,
      draft,
      publishedNumber: number,
      trigger: type,
      event: type === "event" ? event : null,
      ...(outgrowsSecret(workflow, this.context) && { secretHash: null, secretPermissions: null }),
    });
  }

  setPaused(id: string, isPaused: boolean): Promise<Workflow> {
    return this.change(id, { isPaused });
  }

  async delete(id: string): Promise<void> {
    const { codeKey } = await this.get(id);
    if (codeKey && isLive({ ...(await this.get(id)), isPaused: false }, this.context)) throw definedInCode();
    await this.repository.delete(id);
  }

  /** Only its hash is kept. */
  async newSecret(id: string): Promise<string> {
    await refuseUnlessMayFeed(await this.get(id), this.context);
    const secret = randomBytes(24).toString("base64url");
    await this.db
      .update(workflows)
      .set({ secretHash: hashOf(secret).toString("hex"), secretPermissions: stepPermissionsOf(this.context) })
      .where(eq(workflows.id, id));
    return secret;
  }

  async findByWebhook(id: string, secret: string): Promise<Workflow | undefined> {
    const workflow = await this.repository.find(id);
    const hash = workflow?.trigger === "webhook" && workflow.secretHash;
    return hash && timingSafeEqual(Buffer.from(hash, "hex"), hashOf(secret)) ? workflow : undefined;
  }

  async startByHand(id: string, start: Omit<Start, "startedBy">): Promise<Run> {
    const workflow = await this.get(id);
    if (workflow.publishedNumber !== null && !takesUsersInput(workflow))
      await refuseUnlessMayFeed(workflow, this.context);
    return this.start(workflow, { ...start, startedBy: this.context.user?.email ?? "" });
  }

  start(workflow: Workflow, start: Start): Promise<Run> {
    if (isLive(workflow, this.context)) return startRun(this.context, workflow, start);
    const why =
      workflow.publishedNumber === null
        ? "Publish it first."
        : workflow.isPaused
          ? "It is paused."
          : "The module that defines it is not running.";
    throw new PorticoError("conflict", "WorkflowNotLive", `${workflow.name} cannot start. ${why}`);
  }

  private async change(id: string, values: Partial<Workflow>): Promise<Workflow> {
    const workflow = await this.repository.update(id, values);
    await schedule(this.context, workflow);
    return workflow;
  }

  private async getEditable(id: string): Promise<Workflow> {
    await this.db
      .select({ id: workflows.id })
      .from(workflows)
      .where(eq(workflows.id, id))
      .for("no key update");
    const workflow = await this.get(id);
    if (workflow.codeKey) throw definedInCode();
    return workflow;
  }
}

function definedInCode(): PorticoError {
  return new PorticoError(
    "conflict",
    "DefinedInCode",
    "A module's code defines this workflow. Pause it, or export it and import a copy to change.",
  );
}
