// `NRF`, which is Bluetooth LE on every board, and the GATT client.

declare namespace Espruino {
  interface RadioEvents {
    /** A central has connected to this hub. */
    connect: [address: string];
    /** The reason is a Bluetooth status code. */
    disconnect: [reason: number];
  }

  interface AdvertisingOptions {
    name?: string;
    showName?: boolean;
    discoverable?: boolean;
    connectable?: boolean;
    scannable?: boolean;
    /** nRF52: goes on advertising during a link. */
    whenConnected?: boolean;
    /** In ms. */
    interval?: number;
    manufacturer?: number;
    manufacturerData?: Data;
  }

  /** A raw packet, or service data by UUID. */
  type Advertisement = ArrayLike<number | string> | { [uuid: string | number]: Data | undefined };

  interface CharacteristicDefinition {
    value?: Data;
    maxLen?: number;
    broadcast?: boolean;
    readable?: boolean;
    writable?: boolean;
    notify?: boolean;
    indicate?: boolean;
    description?: string;
    onWrite?: (event: { data: Received }) => void;
    onWriteDesc?: (event: { data: Received }) => void;
  }

  /** Characteristics by UUID, in services by UUID. */
  type Services<Characteristic> = Record<string | number, Record<string | number, Characteristic>>;

  interface DeviceFilter {
    id?: string;
    name?: string;
    namePrefix?: string;
    services?: string[];
    serviceData?: Record<string, object>;
    manufacturerData?: Record<number, object>;
  }

  interface ScanOptions {
    filters?: DeviceFilter[];
    /** Also asks each device for its scan response. */
    active?: boolean;
    /** In ms. `setScan` ignores it. */
    timeout?: number;
    /** nRF52: how long to listen, and how often, in ms. */
    window?: number;
    interval?: number;
  }

  /** In ms. */
  interface ConnectionOptions {
    minInterval?: number;
    maxInterval?: number;
  }
}

declare namespace NRF {
  function on<Name extends Espruino.EventName<Espruino.RadioEvents>>(
    event: Name,
    listener: Espruino.Listener<Espruino.RadioEvents, Name>,
  ): void;
  function removeListener(event: string, listener: (...args: never[]) => void): void;
  function removeAllListeners(event?: string): void;
  function emit(event: string, ...args: unknown[]): void;

  function getAddress(current?: boolean): string;
  /** Ends the link to a central. */
  function disconnect(): void;
  /** Stops advertising, until `wake`. */
  function sleep(): void;
  function wake(): void;
  /** In dBm. */
  function setTxPower(power: number): void;
  function setLowPowerConnection(isLow: boolean): void;
  /** nRF52: in ms. */
  function setConnectionInterval(interval?: number | "auto" | Espruino.ConnectionOptions): void;
  /** nRF52: the supply in volts. */
  function getBattery(): number;
  /** nRF52: needs the `hid` option of `setServices`. */
  function sendHIDReport(report: Espruino.Data, sent?: () => void): void;
  /** nRF52: lets only the bonded device connect. */
  function setWhitelist(on: boolean): void;
  function restart(whileOff?: () => void): void;
  /** Several advertisements take turns. */
  function setAdvertising(
    data: Espruino.Advertisement | Espruino.Advertisement[],
    options?: Espruino.AdvertisingOptions,
  ): void;
  function getAdvertisingData(
    data: Espruino.Advertisement,
    options?: Espruino.AdvertisingOptions,
  ): Uint8Array;
  function setScanResponse(data: Espruino.Data): void;
  function setServices(
    services?: Espruino.Services<Espruino.CharacteristicDefinition>,
    options?: { uart?: boolean; advertise?: (string | number)[]; hid?: Uint8Array },
  ): void;
  /** Changes values that `setServices` declared, and can send them. */
  function updateServices(
    services: Espruino.Services<{ value?: Espruino.Data; notify?: boolean; indicate?: boolean }>,
  ): void;

  /** Calls `callback` for each packet heard; with none, stops the scan. */
  function setScan(
    callback?: (device: BluetoothDevice) => void,
    options?: Espruino.ScanOptions,
  ): void;
  /** Scans for a time (default 2000 ms), then gives each device once. */
  function findDevices(
    callback: (devices: BluetoothDevice[]) => void,
    options?: number | Espruino.ScanOptions,
  ): void;
  function filterDevices(
    devices: BluetoothDevice[],
    filters: Espruino.DeviceFilter[],
  ): BluetoothDevice[];
  /** The first device that passes a filter. */
  function requestDevice(options?: Espruino.ScanOptions): Promise<BluetoothDevice>;
  /** `id` is an address and its kind, as a scan gives it. */
  function connect(
    id: string,
    options?: Espruino.ConnectionOptions,
  ): Promise<BluetoothRemoteGATTServer>;
  function setRSSIHandler(callback?: (dBm: number) => void): void;
  /** nRF52 only. */
  function getSecurityStatus(): {
    connected: boolean;
    advertising: boolean;
    connected_addr?: string;
  };
}

interface BluetoothDevice extends Espruino.Emitter<{
  gattserverdisconnected: [reason: number];
  /** nRF52 only. The peer has answered the offer of an MTU. The number is not to be trusted. */
  mtu: [bytes: number];
}> {
  /** The address and its kind, such as `aa:bb:cc:dd:ee:ff public`. */
  id: string;
  /** Signal strength in dBm. */
  rssi: number;
  /** The whole advertising packet. */
  data: Espruino.Received;
  name?: string;
  shortName?: string;
  services?: string[];
  serviceData?: Record<string, Espruino.Received>;
  manufacturer?: number;
  manufacturerData?: Espruino.Received;
  readonly gatt: BluetoothRemoteGATTServer;
}
/** `new BluetoothDevice()` makes one with no `id`. */
declare const BluetoothDevice: { new (): BluetoothDevice };

interface BluetoothRemoteGATTServer {
  readonly device: BluetoothDevice;
  readonly connected: boolean;
  connect(options?: Espruino.ConnectionOptions): Promise<BluetoothRemoteGATTServer>;
  disconnect(): Promise<undefined>;
  getPrimaryService(uuid: string | number): Promise<BluetoothRemoteGATTService>;
  getPrimaryServices(): Promise<BluetoothRemoteGATTService[]>;
  setRSSIHandler(callback?: (dBm: number) => void): void;
}

interface BluetoothRemoteGATTService {
  readonly uuid: string;
  readonly isPrimary: boolean;
  readonly start_handle: number;
  readonly end_handle: number;
  getCharacteristic(uuid: string | number): Promise<BluetoothRemoteGATTCharacteristic>;
  getCharacteristics(): Promise<BluetoothRemoteGATTCharacteristic[]>;
}

interface BluetoothRemoteGATTCharacteristic extends Espruino.Emitter<{
  characteristicvaluechanged: [
    event: { target: BluetoothRemoteGATTCharacteristic & { value: DataView } },
  ];
}> {
  readonly uuid: string;
  readonly handle_value: number;
  readonly handle_decl: number;
  handle_cccd?: number;
  readonly properties: Record<
    "broadcast" | "read" | "writeWithoutResponse" | "write" | "notify" | "indicate",
    boolean
  >;
  /** The last value that was read or notified. */
  value?: DataView;
  readValue(): Promise<DataView>;
  writeValue(data: Espruino.Data): Promise<void>;
  startNotifications(): Promise<void>;
  /** nRF52 only. */
  stopNotifications(): Promise<void>;
}
