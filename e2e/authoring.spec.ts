import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { portalRoot } from "../lib/foundation/base/portal-package";
import { expect, test } from "./support/fixtures";
import { runProgram, typeCheck } from "./support/run-program";
import { startRegistry } from "./support/start-registry";
import * as ui from "./support/ui";

/** As many editors save: beside the file, and then over it. */
async function edit(file: string, from: string, to: string) {
  await writeFile(`${file}~`, (await readFile(file, "utf8")).replace(from, to));
  await rename(`${file}~`, file);
}

test("from `module new`, through a registry, to install and update in the marketplace", async ({
  page,
  createPortal,
}) => {
  const registry = await startRegistry();
  try {
    const portal = await (
      await createPortal({ env: { PORTICO_REGISTRY: registry.url, PORTICO_REGISTRY_TOKEN: registry.token } })
    ).start();
    const { folder } = await portal.cli("module", "new", "team-notes");
    await runProgram("npm", ["test"], {
      cwd: folder,
      env: { ...portal.env, PORTICO_TEST_DATABASE_URL: process.env.PORTICO_TEST_DATABASE_URL },
    });
    await typeCheck(folder);
    expect((await portal.tryCli(["module", "pack"], { cwd: folder })).stdout.trim()).toBe(
      join(folder, "team-notes-0.1.0.tgz"),
    );
    const { publicKey } = await portal.cli("publisher", "keygen", "key.pem");
    const publish = () => portal.tryCli(["module", "publish", folder, "--key", "key.pem"]);
    expect((await publish()).stdout).toContain("Published portico-module-team-notes@0.1.0.");
    expect((await publish()).stderr).toContain("has this version already");

    await ui.signIn(page, portal.url);
    await ui.open(page, `${portal.url}/admin/publishers`);
    await ui.button(page, "Trust a publisher").click();
    await ui.submitDialog(page, "Trust", { Name: "Our team", "Public key": publicKey });
    await expect(page.getByRole("cell", { name: publicKey })).toBeVisible();
    await ui.checkScreen(page, "publishers");
    const showsOffer = (search: string, name: RegExp) =>
      expect(async () => {
        await ui.open(page, `${portal.url}/admin/modules?${search}`);
        await page.getByRole("main").getByRole("link", { name }).click({ timeout: 1000 });
      }).toPass({ timeout: 30_000 });
    await showsOffer("q=team", /Team notes/);
    await expect(page.locator(".readme")).toContainText("Keeps a list of notes.");
    await ui.button(page, "Install").click();
    await expect(page.getByRole("dialog")).toContainText(/Signed by a trusted publisher.*0001_notes/);
    await ui.submitDialog(page, "Install");
    await ui.follow(page, "Team notes");
    await page.getByLabel("Note", { exact: true }).fill("Kept across versions");
    await ui.button(page, "Add note").click();
    await expect(page.getByRole("cell", { name: "Kept across versions" })).toBeVisible();

    await edit(
      join(folder, "src/schema.ts"),
      "text: text().notNull(),",
      "text: text().notNull(),\n  author: text(),",
    );
    await edit(join(folder, "manifest.json"), '"version": "0.1.0"', '"version": "0.2.0"');
    expect((await portal.cli("module", "migration", folder, "--name", "add author")).file).toBe(
      "migrations/0002_add_author.sql",
    );
    await publish();
    await showsOffer("status=updates", /Update to 0.2.0/);
    await ui.button(page, "Update to 0.2.0").click();
    await expect(page.getByRole("dialog")).toContainText("0002_add_author");
    await ui.submitDialog(page, "Update");
    await expect(page.getByText("Update Team notes to 0.2.0: done")).toBeVisible();

    await registry.stop();
    await showsOffer("", /^Catalog/);
    await expect(async () => {
      await ui.open(page, `${portal.url}/admin/modules`);
      await expect(page.getByText("The registry is not answering")).toBeVisible({ timeout: 1000 });
    }).toPass({ timeout: 30_000 });
    await ui.follow(page, "Team notes");
    await expect(page.getByRole("cell", { name: "Kept across versions" })).toBeVisible();
  } finally {
    await registry.stop();
  }
});

test("`module dev` swaps at each save, the open page follows, and errors point at the author's lines", async ({
  page,
  portal,
  expectedErrors,
}) => {
  expectedErrors.push(/Server Components render|Minified React error #441/);
  const { folder } = await portal.cli("module", "new", "live");
  const dev = spawn(process.execPath, [join(portalRoot, "dist/cli.js"), "module", "dev"], {
    cwd: folder,
    env: { ...portal.env, PORTICO_DATA_DIR: portal.dataDir },
  });
  let output = "";
  dev.stderr.on("data", (chunk) => {
    output += chunk;
  });
  try {
    await expect.poll(() => output).toContain("Swapped in");
    await ui.signIn(page, portal.url);
    await ui.open(page, `${portal.url}/m/live`);
    const file = join(folder, "src/notes-page.tsx");
    await edit(file, 'title="Live"', 'title="Changed"');
    await expect(page.getByRole("heading", { name: "Changed" })).toBeVisible();
    await edit(join(folder, "src/note-form.tsx"), "Add note<", "Jot it<");
    await expect(ui.button(page, "Jot it")).toBeVisible();

    const line =
      (await readFile(file, "utf8")).split("\n").findIndex((text) => text.includes("const { limit")) + 1;
    await edit(file, "const { limit", "oops(; const { limit");
    await expect.poll(() => output).toContain(`src/notes-page.tsx:${line}:`);
    await edit(file, "oops(;", 'if (context) throw new Error("at run time");');
    await expect(page.getByText("This module's page failed")).toBeVisible();
    await expect.poll(() => portal.output).toContain(`live/src/notes-page.tsx:${line}:`);
    await expect.poll(() => output).toContain(`A page failed at src/notes-page.tsx:${line}: at run time`);
    await edit(file, "if (context)", "if (!context)");
    await expect(page.getByRole("heading", { name: "Changed" })).toBeVisible();
  } finally {
    dev.kill("SIGINT");
    await once(dev, "exit");
  }
});

test("a generated module of three levels works, and an edited file is never overwritten", async ({
  page,
  portal,
}) => {
  const { folder } = await portal.cli("module", "new", "school");
  const question = { name: "question", fields: { text: "text", points: "integer", isHard: "boolean" } };
  const lesson = { name: "lesson", fields: { title: "text", "held on": "date?" }, children: [question] };
  const course = {
    name: "course",
    icon: "graduation-cap",
    fields: { title: "text", level: ["Beginner", "Advanced"], price: "decimal?", summary: "longText?" },
    children: [lesson],
  };
  const generate = async () =>
    portal.cli(
      "module",
      "generate",
      await portal.save("entities.json", JSON.stringify({ entities: [course] })),
      folder,
    );
  await generate();
  await edit(join(folder, "src/courses/list.tsx"), "No courses yet.", "Nothing is taught here.");
  Object.assign(question.fields, { hint: "text?" });
  const again = await generate();
  expect([again.kept, again.written.at(-1)]).toEqual([
    ["src/courses/list.tsx"],
    "migrations/0003_entities.sql",
  ]);
  await typeCheck(folder);
  await portal.cli(
    "module",
    "install",
    (await portal.cli("module", "pack", folder)).file,
    "--allow-unsigned",
  );

  await ui.signIn(page, portal.url);
  await ui.follow(page, "Courses");
  await expect(page.getByText("Nothing is taught here.")).toBeVisible();
  async function create(kind: string, fields: Record<string, string>) {
    await page.getByRole("link", { name: `New ${kind}` }).click();
    if (kind === "course") await page.getByLabel("Level").selectOption("Advanced");
    for (const [label, text] of Object.entries(fields))
      await page.getByLabel(label, { exact: true }).fill(text);
    if (kind === "course") await ui.checkScreen(page, "generated-form");
    await ui.button(page, "Save").click();
    await page.getByRole("link", { name: Object.values(fields)[0] }).click();
    await expect(page.getByRole("heading", { name: Object.values(fields)[0] })).toBeVisible();
  }
  await create("course", { Title: "Algebra", Price: "9.5" });
  const courseUrl = page.url();
  await create("lesson", { Title: "Groups", "Held on": "2027-03-01" });
  await create("question", { Text: "What is a coset?", Points: "3", Hint: "Shift" });
  await page.getByRole("link", { name: "Edit" }).click();
  await page.getByLabel("Hint").fill("");
  await page.getByLabel("Is hard").check();
  await ui.button(page, "Save").click();
  await expect(page.getByRole("row", { name: "Is hard false true" })).toBeVisible();

  await portal.cli("tenant", "create", "Other");
  const [api, other] = [await portal.client(), await portal.client("Other")];
  const courseId = courseUrl.split("/").at(-1);
  expect((await api(`/api/school/lessons?courseId=${courseId}`)).body).toMatchObject({
    total: 1,
    items: [{ title: "Groups", heldOn: "2027-03-01" }],
  });
  expect((await other("/api/school/lessons", { courseId, title: "Intruder" })).status).toBe(409);
  await ui.open(page, courseUrl);
  await ui.checkScreen(page, "generated-detail");
  await ui.button(page, "Delete").click();
  await ui.submitDialog(page, "Delete course", { 'Type "Algebra" to confirm': "Algebra" });
  await expect(page.getByText("Nothing is taught here.")).toBeVisible();
  expect((await api("/api/school/questions")).body.total).toBe(0);
});
