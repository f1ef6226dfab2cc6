export const exampleString = "postgres://user:password@host:5432/database";
