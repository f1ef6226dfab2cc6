import { defineApi, defineComponent, defineEndpoint, pageInput, pageOf } from "portico-portal/sdk";
import { readSales, salesRow, viewReports } from "./sales";
import { SalesPage } from "./sales-page";

const listSales = defineEndpoint({
  method: "GET",
  path: "/sales",
  summary: "List each product's orders and stock",
  permission: viewReports,
  input: pageInput,
  output: pageOf(salesRow),
  run: (page, context) => readSales(context, page),
});

export const reports = defineComponent({
  id: "core",
  permissions: [viewReports],
  menus: [
    {
      id: "sales",
      title: "Sales by product",
      path: "/",
      icon: "chart-column",
      order: 30,
      permission: viewReports,
    },
  ],
  pages: { "/": { component: SalesPage, permission: viewReports, title: "Sales by product" } },
  apis: [defineApi({ version: "1.0", endpoints: { listSales } })],
});
