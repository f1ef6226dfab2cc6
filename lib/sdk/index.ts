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
export { type Context, currentContext, type Logger, type Tenant, type User } from "./context";
export { type Database, defineDatabase, type ModuleDatabase } from "./database";
export { type CrudService, exposeService } from "./expose-service";
export { type ListQuery, readListQuery, sortBy } from "./list-query";
export { mapTables } from "./map-tables";
export { type Paged, pageInput, pageOf } from "./paging";
export { type Access, definePermission, type Permission, type Side } from "./permission";
export { type ErrorKind, PorticoError } from "./portico-error";
export { createRepository, type ListOptions, type Repository } from "./repository";
export {
  defineService,
  defineToken,
  type KeyableToken,
  type Lifetime,
  type ServiceRegistry,
  type ServiceResolver,
  type Token,
} from "./services";
