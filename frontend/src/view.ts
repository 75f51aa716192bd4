// Follows one of the server's views for as long as its element is on screen.
import type { ReactiveController, ReactiveControllerHost } from "lit";
import { asRefusal, request, type Fields, type Problem } from "./api";
import { session } from "./session";

const RETRY = 3000;

interface Event<State> {
  state?: State;
  changes?: Partial<State>;
  rows?: Record<string, object>;
  error?: Problem;
}

export class View<State extends object> implements ReactiveController {
  state?: State;
  error?: Problem;
  private wanted = "";
  private stop?: () => void;
  private isOnScreen = false;

  /** `fields` returns nothing while the view is not wanted. */
  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly name: string,
    private readonly fields: () => Fields | undefined,
    private readonly onState?: (state: State) => void,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    this.isOnScreen = true;
    this.host.requestUpdate();
  }

  hostUpdate(): void {
    const fields = this.isOnScreen && session.connection ? this.fields() : undefined;
    const wanted = fields ? JSON.stringify(request(this.name, fields)) : "";
    if (wanted === this.wanted) return;
    this.stop?.();
    this.wanted = wanted;
    this.stop = this.state = this.error = undefined;
    if (fields) this.follow(fields);
  }

  hostDisconnected(): void {
    this.isOnScreen = false;
    this.hostUpdate();
  }

  private follow(fields: Fields): void {
    const connection = session.connection;
    if (!connection) return;
    let isWanted = true;
    let timer: number | undefined;
    const again = () => {
      this.stop?.();
      this.follow(fields);
    };
    // After a restart the connection is back before the integration is, so we retry by ourselves.
    const subscribed = connection.subscribeMessage<Event<State>>(
      (event) => isWanted && this.takeIn(event),
      request(this.name, fields),
      { resubscribe: false },
    );
    let isCurrent = true;
    const lost = () => (isCurrent = false);
    subscribed.catch((error: unknown) => {
      if (!isWanted) return;
      if (connection.connected) this.takeIn({ error: asRefusal(error) });
      timer = window.setTimeout(again, RETRY);
    });
    connection.addEventListener("ready", again);
    connection.addEventListener("disconnected", lost);
    this.stop = () => {
      isWanted = false;
      clearTimeout(timer);
      // Not at once: the connection may be walking through its list of listeners.
      queueMicrotask(() => {
        connection.removeEventListener("ready", again);
        connection.removeEventListener("disconnected", lost);
      });
      // Do not unsubscribe after a reconnection: the id may now be another subscription's.
      if (isCurrent) subscribed.then((unsubscribe) => unsubscribe()).catch(() => undefined);
    };
  }

  private takeIn({ state, changes, rows, error }: Event<State>): void {
    this.error = error;
    if (error || state) this.state = state;
    else if (this.state) {
      const next = { ...this.state, ...changes } as Record<string, object>;
      for (const [key, entries] of Object.entries(rows ?? {})) {
        next[key] = { ...next[key], ...entries };
      }
      this.state = next as State;
    }
    if (this.state) this.onState?.(this.state);
    this.host.requestUpdate();
  }
}
