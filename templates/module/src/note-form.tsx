"use client";

import { Form, SubmitButton, TextField } from "portico-portal/ui";
import { type ReactNode, useState } from "react";
import { addNote } from "./actions";

export function NoteForm(): ReactNode {
  const [length, setLength] = useState(0);
  return (
    <Form action={addNote} success="Note added." resets onSuccess={() => setLength(0)} className="max-w-md">
      <TextField
        name="text"
        label="Note"
        hint={`${length} of 200 characters`}
        onChange={(event) => setLength(event.target.value.length)}
      />
      <SubmitButton>Add note</SubmitButton>
    </Form>
  );
}
