import { UARTCentral } from "espruino-robot-tools/ble";
import { runEnd } from "./channel-end.ts";

runEnd(new UARTCentral({ name: "bench", restartOnJam: true }));
