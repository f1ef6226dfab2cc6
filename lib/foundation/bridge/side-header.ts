/** The side that a browser's tab shows: a tenant's id, or "host". It can only get a request refused. */
export const sideHeader = "portico-shown-side";
