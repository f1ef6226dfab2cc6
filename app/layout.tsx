import type { Metadata } from "next";
import { cookies } from "next/headers";
import type { CSSProperties, ReactNode } from "react";
import { currentBrand } from "./_bridge/brand";
import { Providers } from "./_shell/providers";
import "./globals.css";

export const dynamic = "force-dynamic";

export async function generateMetadata(): Promise<Metadata> {
  const { name, logoUrl } = await currentBrand();
  // Next would replace a "%s" in the name with the page's title too.
  const template = `%s · ${name.replaceAll("%s", "%\u2060s")}`;
  return { title: { default: name, template }, icons: logoUrl ?? "/icon.svg", robots: { index: false } };
}

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { accent } = await currentBrand();
  const style = accent && { "--portico-accent": `light-dark(${accent.light}, ${accent.dark})` };
  return (
    <html
      lang="en"
      data-theme={(await cookies()).get("theme")?.value}
      style={(style ?? undefined) as CSSProperties | undefined}
    >
      <body>
        <Providers>{children}</Providers>
      </body>
    </html>
  );
}
