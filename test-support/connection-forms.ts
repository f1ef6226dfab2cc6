/** One database as people paste it, with the password `p@ss w;rd`. */
export function pastedForms(port: number, database: string, user: string) {
  const url = `${user}:p%40ss%20w%3Brd@127.0.0.1:${port}/${database}`;
  return [
    `postgres://${url}`,
    `postgresql://${url}?schema=public`,
    `jdbc:postgresql://127.0.0.1:${port}/${database}?user=${user}&password=p%40ss%20w%3Brd`,
    `host=127.0.0.1 port=${port} dbname=${database} user=${user} password='p@ss w;rd'`,
    `Host=127.0.0.1;Port=${port};Database=${database};Username=${user};Password="p@ss w;rd"`,
    `server=127.0.0.1; PORT=${port}; database=${database}; User Id=${user}; Pwd='p@ss w;rd';`,
    `DATABASE_URL="postgres://${url}"`,
    `psql 'postgresql://${url}'`,
  ];
}

export const refusedForms = [
  ["Server=localhost;Database=Main;Trusted_Connection=True;", "SQL Server"],
  ["mysql://app:secret@127.0.0.1/acme", "PostgreSQL is needed"],
  ["mongodb://app:secret@127.0.0.1/acme", "PostgreSQL is needed"],
  ["postgres://app:secret@127.0.0.1:5544", "No database is named"],
  ["postgres://app:[YOUR-PASSWORD]@127.0.0.1/acme", "placeholder is still there"],
  ["Host=127.0.0.1;Port=55x4;Database=acme", "The port is not a number"],
  ["Host=127.0.0.1;Databse=acme", 'Unknown key "Databse"'],
];
