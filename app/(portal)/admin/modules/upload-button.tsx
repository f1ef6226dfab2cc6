"use client";

import { useRouter } from "next/navigation";
import { type FormEvent, type ReactNode, useState } from "react";
import { portalApi } from "@/app/_bridge/portal-api";
import { Button, Dialog, TextField } from "@/lib/ui";

const maxBytes = 20 * 1024 * 1024;

export function UploadButton(): ReactNode {
  const [isOpen, setIsOpen] = useState(false);
  return (
    <>
      <Button variant="primary" onClick={() => setIsOpen(true)}>
        Upload a package
      </Button>
      {isOpen && <UploadDialog onClose={() => setIsOpen(false)} />}
    </>
  );
}

function UploadDialog({ onClose }: { onClose(): void }): ReactNode {
  const router = useRouter();
  const upload = portalApi.useMutation("POST", "/packages");
  const [problem, setProblem] = useState<string>();
  function submit(event: FormEvent<HTMLFormElement>): void {
    event.preventDefault();
    const file = new FormData(event.currentTarget).get("file") as File;
    const refusal = !file.name
      ? "Choose a package."
      : file.size > maxBytes
        ? "The package is larger than the limit of 20 MB."
        : undefined;
    setProblem(refusal);
    if (refusal) return;
    upload.mutate(
      { file },
      {
        onSuccess: ({ id, version }) =>
          router.push(`/admin/modules/${id}?${new URLSearchParams({ version })}`),
      },
    );
  }
  return (
    <Dialog
      title="Upload a package"
      description="Nothing in it runs until you have seen the plan and installed it."
      onClose={onClose}
    >
      <form onSubmit={submit} className="space-y-4">
        <TextField
          name="file"
          label="Package"
          type="file"
          accept=".tgz,.gz,.tar"
          hint='The .tgz file that "portico module pack" writes, up to 20 MB.'
          error={problem ?? upload.error?.errors.file?.[0] ?? upload.error?.message}
        />
        <div className="flex justify-end gap-2">
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={upload.isPending || upload.isSuccess}>
            Upload
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
