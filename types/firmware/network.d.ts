// Wi-Fi, TCP and HTTP, which only the ESP32 boards have.
/* eslint-disable @typescript-eslint/no-explicit-any */

declare namespace Espruino {
  type WifiSecurity = "open" | "wpa" | "wpa2" | "wpa_wpa2";

  interface IpSettings {
    ip: string;
    netmask: string;
    /** The gateway. */
    gw: string;
  }

  type Addresses = IpSettings & { mac: string };

  /** Gets null, or what went wrong. */
  type Outcome = (error: string | null) => void;

  interface Wifi extends Emitter<
    Record<
      "associated" | "connected" | "disconnected" | "sta_joined" | "sta_left",
      [details: Record<string, string>]
    >
  > {
    connect(ssid: string, options?: { password?: string }, done?: Outcome): void;
    disconnect(done?: () => void): void;
    /** Opens an access point. */
    startAP(
      ssid: string,
      options?: { authMode?: WifiSecurity; password?: string; channel?: number },
      done?: Outcome,
    ): void;
    stopAP(done?: () => void): void;
    scan(
      done: (found: { ssid: string; mac: string; authMode: string; rssi: number }[]) => void,
    ): void;
    getIP(done?: (error: any, settings: Addresses) => void): Addresses;
    getAPIP(done?: (error: any, settings: Addresses) => void): Addresses;
    setIP(settings: IpSettings, done?: (error: any) => void): void;
    setAPIP(settings: IpSettings, done?: (error: any) => void): void;
    /** The fields of these three differ between boards. */
    getStatus(done?: (status: any) => void): any;
    getDetails(done?: (details: any) => void): any;
    getAPDetails(done?: (details: any) => void): any;
    ping(host: string, done: (reply: any) => void): void;
    setConfig(settings: { phy?: "11b" | "11g" | "11n"; powersave?: "none" | "ps-poll" }): void;
    getHostByName(name: string, done: (ip: string | null) => void): void;
    getHostname(done?: (name: string) => void): string;
    setHostname(name: string, done?: () => void): void;
    /** Sets the clock from a time server. */
    setSNTP(server: string, zone: number | string): void;
    /** Keeps the settings for the next start. */
    save(what?: "clear" | "sta+ap"): void;
    restore(): void;
  }

  interface Incoming extends Emitter<{
    data: [bytes: string];
    close: [];
    error: [error: unknown];
  }> {
    /** How many bytes are waiting. Nothing waits while there is a `data` listener. */
    available(): number;
    read(count?: number): string;
    pipe(destination: unknown, options?: PipeOptions): void;
  }

  interface Outgoing {
    write(data: string): boolean;
    end(data?: string): void;
  }

  type Socket = Incoming & Outgoing;

  interface Server {
    listen(port: number): Server;
    close(): void;
  }

  interface Net {
    createServer(onConnection: (socket: Socket) => void): Server;
    connect(options: { host: string; port: number }, connected?: (socket: Socket) => void): Socket;
  }

  type Headers = Record<string, string | number>;

  interface ServerRequest extends Incoming {
    /** Such as `"GET"`. */
    method: any;
    url: string;
    headers: Record<string, string>;
  }

  interface ServerResponse extends Outgoing, Emitter<Record<"drain" | "close", []>> {
    headers: Headers;
    setHeader(name: string, value: string | number): void;
    writeHead(status: number | string, headers?: Headers): void;
  }

  type ClientRequest = Outgoing & Emitter<Record<"drain", []> & { error: [error: unknown] }>;

  interface ClientResponse extends Incoming {
    /** As text, such as `"200"`. */
    statusCode: string;
    statusMessage: string;
    httpVersion: string;
    headers: Record<string, string>;
  }

  interface RequestOptions {
    host: string;
    port?: number;
    path?: string;
    method?: string;
    protocol?: string;
    headers?: Headers;
  }

  interface Http {
    createServer(onRequest: (request: ServerRequest, response: ServerResponse) => void): Server;
    get(target: string | RequestOptions, done: (response: ClientResponse) => void): ClientRequest;
    /** Nothing is sent before the request's `end`. */
    request(options: RequestOptions, done: (response: ClientResponse) => void): ClientRequest;
  }

  type Address<Query> = RequestOptions & { pathname: string } & Record<"query", Query | null>;
}

/** Only on ESP32 boards. */
declare const url: {
  /** With `splitQuery`, the query is an object. */
  parse(text: string, splitQuery: true): Espruino.Address<Record<string, string>>;
  parse(text: string, splitQuery?: false): Espruino.Address<string>;
  parse(text: string, splitQuery: boolean): Espruino.Address<any>;
};

// The names that @types/espruino and Espruino's reference give these.
type Server = Espruino.Server;
type Socket = Espruino.Socket;
type httpSrv = Espruino.Server;
type httpSRq = Espruino.ServerRequest;
type httpSRs = Espruino.ServerResponse;
type httpCRq = Espruino.ClientRequest;
type httpCRs = Espruino.ClientResponse;
