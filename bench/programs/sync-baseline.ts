// Takes the time from the leader's packets, and uses it as it arrives.
import { BLEHandler } from "espruino-robot-tools/ble";
import { RATE_AT, TIME_AT } from "../../modules/sync/timeline-packet.ts";

const timeline = { time: 0, rate: 0 };

new BLEHandler().scan((device) => {
  if (!device.manufacturer) return;
  const view = new DataView(device.data);
  timeline.time = view.getFloat64(TIME_AT);
  timeline.rate = view.getFloat32(RATE_AT);
});

(globalThis as { timeline?: object }).timeline = timeline;
