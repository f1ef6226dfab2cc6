import { z } from "zod";
import { defineEndpoint, type Endpoint } from "./api";
import { type Paged, pageInput, pageOf } from "./paging";
import type { Access } from "./permission";
import type { RequiredFeature } from "./plans";
import type { Token } from "./services";

/** An application service whose methods follow the convention. A missing entity is a `not-found` error. */
export interface CrudService<Entity, Input> {
  get(id: string): Promise<Entity>;
  list(query: { search?: string; sort?: string; limit: number; offset: number }): Promise<Paged<Entity>>;
  create(input: Input): Promise<Entity>;
  /** With `version`, refuses to overwrite a change made since the entity was read. */
  update(id: string, input: Input, version?: number): Promise<Entity>;
  delete(id: string): Promise<void>;
}

export interface ExposeOptions<Path extends string, Entity extends z.ZodType, Shape extends z.ZodRawShape> {
  /** Of the collection: `/products`. */
  readonly path: Path;
  readonly service: Token<CrudService<z.input<Entity>, z.output<z.ZodObject<Shape>>>>;
  readonly entity: Entity;
  readonly input: z.ZodObject<Shape>;
  /** More fields of the list's query, which the service is given too. */
  readonly filters?: z.ZodObject;
  readonly read: Access;
  readonly write: Access;
  readonly feature?: RequiredFeature;
}

const byId = z.object({ id: z.guid() });
const listInput = pageInput.extend({ search: z.string().optional(), sort: z.string().optional() });
const updateFields = { ...byId.shape, version: z.int32().optional() };

export interface ExposedService<Path extends string, Entity extends z.ZodType, Shape extends z.ZodRawShape> {
  readonly list: Endpoint<"GET", Path, typeof listInput, ReturnType<typeof pageOf<Entity>>>;
  readonly get: Endpoint<"GET", `${Path}/[id]`, typeof byId, Entity>;
  readonly create: Endpoint<"POST", Path, z.ZodObject<Shape>, Entity>;
  readonly update: Endpoint<"PUT", `${Path}/[id]`, z.ZodObject<Shape & typeof updateFields>, Entity>;
  readonly delete: Endpoint<"DELETE", `${Path}/[id]`, typeof byId, z.ZodVoid>;
}

/** The five endpoints of a service whose entities have UUIDs. Name those that you want in an API. */
export function exposeService<Path extends string, Entity extends z.ZodType, Shape extends z.ZodRawShape>({
  path,
  service,
  entity,
  input,
  filters,
  read,
  write,
  feature,
}: ExposeOptions<Path, Entity, Shape>): ExposedService<Path, Entity, Shape> {
  const one = `${path}/[id]` as const;
  return {
    list: defineEndpoint({
      method: "GET",
      path,
      permission: read,
      feature,
      input: listInput.extend(filters?.shape ?? {}) as typeof listInput,
      output: pageOf(entity),
      run: (query, { services }) => services.get(service).list(query),
    }),
    get: defineEndpoint({
      method: "GET",
      path: one,
      permission: read,
      feature,
      input: byId,
      output: entity,
      run: ({ id }, { services }) => services.get(service).get(id),
    }),
    create: defineEndpoint({
      method: "POST",
      path,
      permission: write,
      feature,
      input,
      output: entity,
      status: 201,
      run: (values, { services }) => services.get(service).create(values),
    }),
    update: defineEndpoint({
      method: "PUT",
      path: one,
      permission: write,
      feature,
      // The compiler cannot follow a generic shape through `safeExtend`.
      input: (input as z.ZodObject).safeExtend(updateFields) as unknown as z.ZodObject<
        Shape & typeof updateFields
      >,
      output: entity,
      run(fields, { services }) {
        const { id, version, ...values } = fields as z.output<z.ZodObject<typeof updateFields>>;
        return services.get(service).update(id, values as z.output<typeof input>, version);
      },
    }),
    delete: defineEndpoint({
      method: "DELETE",
      path: one,
      permission: write,
      feature,
      input: byId,
      output: z.void(),
      status: 204,
      run: ({ id }, { services }) => services.get(service).delete(id),
    }),
  };
}
