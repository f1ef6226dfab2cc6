import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { read, requireAccess } from "@/app/_bridge/request";
import { ActionButton, Card, DialogButton, Form, PageHeader, SubmitButton, TextField } from "@/lib/ui";
import { ColourField } from "./colour-field";

export const metadata: Metadata = { title: "Name and look" };

export default async function BrandPage(): Promise<ReactNode> {
  const { principal } = await requireAccess("manageBrand");
  const { own, inherited } = await read("getBrand", {});
  const logoUrl = own.logoUrl ?? inherited.logoUrl;
  const reach = principal.tenant ? "" : " Tenants have yours until they set their own.";
  const logoActions = (
    <div className="flex gap-2">
      {own.logoUrl && (
        <ActionButton action={portalAction("removeLogo")} success="Logo removed.">
          Remove logo
        </ActionButton>
      )}
      <DialogButton
        label={own.logoUrl ? "Replace logo" : "Upload logo"}
        title="Upload a logo"
        submit="Upload"
        success="Logo saved."
        action={portalAction("saveLogo")}
        fields={
          <TextField
            name="file"
            label="Image"
            type="file"
            accept="image/*"
            hint="PNG, JPEG, GIF, WebP or SVG, of up to 256 kB. Emails cannot show SVG."
          />
        }
      />
    </div>
  );
  return (
    <>
      <PageHeader
        title="Name and look"
        description={`Shown in the sidebar, at sign-in, in the browser's tab and in emails.${reach}`}
      />
      <Card className="max-w-xl">
        <Form action={portalAction("saveBrand")} success="Look saved.">
          <TextField
            name="name"
            label="Name"
            placeholder={inherited.name ?? undefined}
            defaultValue={own.name ?? ""}
          />
          <ColourField own={own.accent} inherited={inherited.accent} />
          <SubmitButton>Save</SubmitButton>
        </Form>
      </Card>
      <Card title="Logo" actions={logoActions} className="max-w-xl">
        {logoUrl ? (
          <div className="grid grid-cols-2 gap-3">
            {["light", "dark"].map((theme) => (
              <div
                key={theme}
                className={`grid h-24 place-items-center rounded-md border ${theme === "light" ? "bg-white" : "bg-neutral-900"}`}
              >
                <img
                  src={logoUrl}
                  alt={`The logo in the ${theme} theme`}
                  className="h-12 max-w-[80%] object-contain"
                />
              </div>
            ))}
          </div>
        ) : (
          <p className="text-muted">A square one works best, in colours that show on both light and dark.</p>
        )}
      </Card>
    </>
  );
}
