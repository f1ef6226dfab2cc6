import { existsSync } from "node:fs";

/** RabbitMQ's own start script. The one on Debian's PATH is a wrapper that switches to another user. */
export function findBroker() {
  const server = process.env.PORTICO_RABBITMQ_SERVER || "/usr/lib/rabbitmq/bin/rabbitmq-server";
  return existsSync(server) ? server : undefined;
}
