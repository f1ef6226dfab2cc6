import { expect, test } from "vitest";
import { readEntities } from "./entities";

const read = (entity) =>
  readEntities(
    "entities.json",
    Buffer.from(
      `\uFEFF${JSON.stringify({ entities: [entity] }, null, 1).replaceAll("\n", "\r\n")}`,
      "utf16le",
    ),
  );

test("names with spaces and accents become code, and stay as they are on screens", () => {
  const [entity] = read({ name: "Café category", fields: { "Straße nr": "text?" } });
  expect([entity.many, entity.fields[0].name.camel]).toEqual([
    expect.objectContaining({ kebab: "cafe-categories", title: "Café categories" }),
    "strasseNr",
  ]);
});

test.each([
  [{ name: "a", fields: { b: "txet" } }, /entities\.json:6:5: "entities\.0\.fields\.b" must be one of text/],
  [{ name: "a", fields: { b: "text" }, childs: [] }, /"entities\.0\.childs" is not a known key/],
  [{ name: "a", fields: { id: "text" } }, /already has the field "id"/],
  [{ name: "a", fields: { b: "text" }, children: [{ name: "A", fields: { b: "text" } }] }, /two entities/],
])("a mistake is named: %#", (entity, message) => expect(() => read(entity)).toThrow(message));
