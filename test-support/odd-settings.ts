/** Values that a server, a database or a role may have, each of which changes how some value is read or printed. */
export const oddSettings = [
  "datestyle = 'SQL, DMY'",
  "datestyle = 'German'",
  "intervalstyle = 'sql_standard'",
  "timezone = 'Asia/Kolkata'",
  "timezone_abbreviations = 'Australia'",
  "extra_float_digits = -3",
  "bytea_output = 'escape'",
  "standard_conforming_strings = off",
  "array_nulls = off",
  "transform_null_equals = on",
  "quote_all_identifiers = on",
  "row_security = off",
  "default_text_search_config = 'pg_catalog.german'",
  "search_path = pg_catalog",
  "client_encoding = 'LATIN1'",
];
