import { SmartHub } from "espruino-robot-tools/lego";
import { fromBroadcast, L_STICK_HOR, R_STICK_VER, RCReceiver } from "espruino-robot-tools/rc";
import { lamps, ROOF_SHOWS } from "./lights.ts";
import { ROBOT_NAME } from "./name.ts";

/** How far the steering motor turns at full lock, in degrees. */
const FULL_LOCK = 90;
/** How far the stick must lean, of 100, before an indicator blinks. */
const TURN_THRESHOLD = 20;

// A connect that fails jams the firmware, and only a restart cures that.
const hub = new SmartHub({ restartOnJam: true });
// The LEGO hub takes the ESP32's one link, so the remote broadcasts.
const remote = new RCReceiver({ name: ROBOT_NAME, transport: fromBroadcast });

/** What the LEGO hub was last told. Each command costs time, so only changes are sent. */
let sentSpeed: number | undefined;
let sentTurn: number | undefined;
let roofButtonWasDown = false;

// A lost remote makes the state neutral, so this also stops the truck.
function followRemote(): void {
  const turn = remote.controllerState(L_STICK_HOR);
  const speed = remote.controllerState(R_STICK_VER);
  if (speed !== sentSpeed) {
    hub.dc("A", -speed);
    hub.dc("B", -speed);
  }
  if (turn !== sentTurn) hub.runTarget("C", (turn * FULL_LOCK) / 100, { speed: 100 });
  sentSpeed = speed;
  sentTurn = turn;

  const hazard = !remote.isActive();
  const roofButtonIsDown = remote.buttonPressed(2);
  if (roofButtonIsDown && !roofButtonWasDown) lamps.roof = (lamps.roof + 1) % ROOF_SHOWS;
  roofButtonWasDown = roofButtonIsDown;
  lamps.head = remote.buttonPressed(1);
  lamps.left = hazard || turn < -TURN_THRESHOLD;
  lamps.right = hazard || turn > TURN_THRESHOLD;
  lamps.speed = speed;
}

/** A motor that is announced has no power, whatever it was told before. */
function startAfresh(port: string | number): void {
  if (typeof port === "number") return;
  sentSpeed = undefined;
  sentTurn = undefined;
  followRemote();
}

remote.on("state", followRemote);
remote.on("active", followRemote);
remote.on("failsafe", followRemote);
hub.on("attach", startAfresh);
console.log("press the LEGO hub's green button");
