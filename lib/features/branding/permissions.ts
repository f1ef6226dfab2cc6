import { definePermission } from "../../sdk/permission";

export const manageBrand = definePermission("portico.brand.manage", "Change the name, logo and colour");
