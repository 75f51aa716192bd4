// Home Assistant's own page copies all its states at every change of one. With thousands of
// entities that takes all of the browser's time, so while the panel is open it gets them in batches.
import type { Connection } from "home-assistant-js-websocket";

type Callback = (event: unknown) => void;
/** What has changed, by entity id. */
type Changes = Record<string, unknown>;

const HELD_MS = 500;
const batched = new WeakSet<object>();
let panel: Element | undefined;

/** Call it often: a reconnection makes every subscription anew. */
export function batchStateChanges(connection: Connection, whileOpen: Element): void {
  panel = whileOpen;
  for (const command of connection.commands.values()) {
    if ("callback" in command && !batched.has(command)) {
      batched.add(command);
      command.callback = inBatches(connection, command.callback);
    }
  }
}

/** Nothing is dropped, and each entity's changes keep their order. */
function inBatches(connection: Connection, deliver: Callback): Callback {
  let held: Changes | undefined;
  let timer = 0;
  const flush = () => {
    if (!held) return;
    const c = held;
    held = undefined;
    clearTimeout(timer);
    connection.removeEventListener("disconnected", flush);
    deliver({ c });
  };
  return (event) => {
    const changes = panel?.isConnected ? changesIn(event) : undefined;
    // A change is a difference from the one before it, so two of one entity cannot be merged.
    if (!changes || Object.keys(changes).some((id) => held && id in held)) flush();
    if (!changes) {
      deliver(event);
    } else if (held) {
      Object.assign(held, changes);
    } else {
      held = { ...changes };
      timer = window.setTimeout(flush, HELD_MS);
      connection.addEventListener("disconnected", flush); // or it would overwrite newer states
    }
  };
}

/** Of the events of `subscribe_entities`, those that neither add nor remove an entity. */
function changesIn(event: unknown): Changes | undefined {
  const isOnlyChanges = event instanceof Object && Object.keys(event).join() === "c";
  return isOnlyChanges ? (event as { c: Changes }).c : undefined;
}
