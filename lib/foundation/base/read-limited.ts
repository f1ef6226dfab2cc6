interface Chunks {
  getReader(): { read(): Promise<{ value?: Uint8Array }> };
}

/** Reads a body, and stops as soon as it has passed the limit. */
export async function readLimited(
  body: Chunks | null,
  maxBytes: number,
  tooLarge: () => Error,
): Promise<Buffer<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  const reader = body?.getReader();
  for (let size = 0, part = await reader?.read(); part?.value; part = await reader?.read()) {
    size += part.value.length;
    if (size > maxBytes) throw tooLarge();
    chunks.push(part.value);
  }
  return Buffer.concat(chunks);
}
