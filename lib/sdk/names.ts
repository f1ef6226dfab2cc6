/** The module that holds the portal's own API and permissions. */
export const portalModuleId = "portico";

/** `Sys_Menus` ids and component references join these with "." and "/", so they hold neither. */
export const localIdPattern = /^[a-z][a-z0-9]*(-[a-z0-9]+)*$/i;
