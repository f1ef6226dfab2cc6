export { type Action, type ActionFailure, type ActionResult, defineAction } from "./action";
export { type Api, type ApiRequest, defineApi, defineEndpoint, type Endpoint } from "./api";
export {
  type Component,
  defineComponent,
  type Menu,
  type Page,
  type PageProps,
  type SearchParams,
  type Widget,
  type WidgetProps,
} from "./component";
export {
  type ConnectionResolver,
  connectionResolver,
  hostConnectionStrings,
  type ResolvedConnection,
} from "./connections";
export { containsText } from "./contains-text";
export {
  type Context,
  currentContext,
  type ListedTenant,
  type Logger,
  type Tenant,
  tenantDirectory,
  type User,
} from "./context";
export { createCrudService, type TableService } from "./crud-service";
export { type Database, defineDatabase, type ModuleDatabase } from "./database";
export { describeFields, type FieldDescription } from "./describe-fields";
export {
  defineEvent,
  defineEventHandler,
  type EventBus,
  type EventDefinition,
  type EventHandler,
  eventBus,
  lackingForEvent,
  type Message,
} from "./events";
export { type CrudService, exposeService } from "./expose-service";
export {
  type AuditContributor,
  auditContributor,
  entityHistory,
  type FieldChange,
  type HistoryEntry,
  trackHistory,
} from "./history";
export {
  type Contract,
  defineContract,
  defineReadModel,
  type Integration,
  implementContract,
  integration,
  type TenantCache,
} from "./integration";
export { defineJob, type Inbox, inbox, type Job, type JobQueue, jobQueue } from "./jobs";
export { type ListQuery, readListQuery, sortBy } from "./list-query";
export { mapTables } from "./map-tables";
export { type Email, type EmailSender, emailSender, guardedFetch, publicUrl, tenantUrl } from "./outbound";
export { type Paged, pageInput, pageOf } from "./paging";
export { parseJsonFile } from "./parse-json-file";
export { type Access, definePermission, type Permission, type Side } from "./permission";
export {
  definePlanFeature,
  definePlanLimit,
  type PlanFeature,
  type PlanLimit,
  type RequiredFeature,
  type TenantPlan,
  tenantPlan,
} from "./plans";
export { portalEvents } from "./portal-events";
export { type ErrorKind, PorticoError } from "./portico-error";
export { createRepository, type ListOptions, type Repository } from "./repository";
export { type ScriptRunner, scriptRunner } from "./scripts";
export { type SecretStore, secretStore } from "./secrets";
export {
  defineService,
  defineToken,
  type KeyableToken,
  type Lifetime,
  type ServiceRegistry,
  type ServiceResolver,
  type Token,
} from "./services";
export { defineSettings, type Settings } from "./settings";
