// For each kind of fault that the libraries guard against: a small robot that could have it, the
// edits that take its cure out of modules/, and what a storm then has to report.
import * as sim from "../tools/sim/index.ts";

/** A file of modules/, a text that it holds once, and what takes that text's place. */
export type Edit = [file: string, cure: string, without: string];

/** A robot whose hubs each have the text of their program, without its imports. */
interface TrialRobot extends Pick<sim.RobotDefinition, "devices" | "scenario"> {
  hubs: Record<string, Omit<sim.HubDefinition, "program"> & { source: string }>;
}

/** One kind of fault. */
export interface Cure extends TrialRobot {
  edits: Edit[];
  found: RegExp;
}

/** All that the programs use. The build leaves out the rest. */
export const IMPORTS = Object.entries({
  ble: "UARTPeripheral",
  board: "openI2c",
  helpers: "race, wait",
  huskylens: "HuskyLens1",
  motion: `AS5600, DCMotor, DriveBase, linear, Mechanism, Motor, PCA9685, QuadratureEncoder,
    sineWave, Stop, TECHNIC_M`,
  rc: "RCReceiver, RCTransmitter",
  sensors: "ADS1115",
  sync: "TimelineFollower, TimelineLeader",
}).map(([library, names]) => ({ library, names: names.split(/,\s+/) }));

const BUS = "openI2c({ scl: 22, sda: 21 })";
const DRIVER = "new DCMotor({ forward: 32, reverse: 33 })";
const MOTOR = `const motor = new Motor(${DRIVER}, new QuadratureEncoder(18, 19), { model: TECHNIC_M });`;
const driver = { forward: 32, reverse: 33 };
const motor = (more = {}): sim.Part =>
  sim.dcMotor({ model: "technicM", driver, encoder: { a: 18, b: 19 }, ...more });
const oneHub = (source: string, devices = {}): TrialRobot => ({
  hubs: { robot: { source, devices } },
});

const walker = oneHub(
  `new Mechanism([new PCA9685(${BUS}).servo(0)], [sineWave({ amplitude: 30 })]).start();`,
  { board: sim.pca9685({ servos: [0] }) },
);

const base = oneHub(
  `${MOTOR}
  const bridge = new DCMotor({ forward: 4, reverse: 23 });
  const other = new Motor(bridge, new QuadratureEncoder(21, 22), { model: TECHNIC_M });
  new DriveBase(motor, other, { wheelDiameter: 56, axleWidth: 112 }).drive(150, 0);`,
  {
    left: motor(),
    right: motor({ driver: { forward: 4, reverse: 23 }, encoder: { a: 21, b: 22 } }),
  },
);

const CAR = `const motor = ${DRIVER};
  const remote = new RCReceiver({ name: "car" });
  remote.on("state", () => motor.dc(remote.controllerState(1)));`;
const car = (startMs = 0): TrialRobot["hubs"][string] => ({
  source: CAR,
  devices: { motor: sim.hBridge(driver) },
  startMs,
});

const stick = sim.ads1115({ inputs: [3300, 0, 0, 0] });
const phone = sim.uartCentral({ connectTo: "robot" });

/** With this left in, a motor eases off after a second, whatever else is wrong. */
const GIVING_UP: Edit = [
  "motion/motor/stall.ts",
  "this.stuckMs + ms / 2 < this.stallMs",
  "this.stuckMs < Infinity",
];

export const cures: Record<string, Cure> = {
  rejoinRace: {
    ...oneHub(`${MOTOR} new Mechanism([motor], [linear(0.5)]).start();`, { crank: motor() }),
    edits: [["motion/mechanism/track.ts", "this.rejoin(angle, ticks, inputs);", "{}"]],
    found: /crank stays at full power/,
  },
  staleThrottle: {
    hubs: {
      car: car(),
      remote: {
        source: `const remote = new RCTransmitter({ name: "car" });
          const adc = new ADS1115(${BUS});
          adc.on("reading", (millivolts) => remote.setStick(1, millivolts / 33));
          adc.startContinuous(0);`,
        devices: { stick },
      },
    },
    scenario: (world) => world.at(2900, () => world.device(stick).set(0, 0)),
    edits: [["rc/transmitter.ts", "this.packet.fill(0);", ""]],
    found: /car.motor stays at full power/,
  },
  i2cGlitch: {
    ...walker,
    edits: [["board/i2c-device.ts", "return this.noteFailure(start, error);", "throw error;"]],
    found: /Uncaught Error: .*I2C/,
  },
  partReset: {
    ...walker,
    edits: [["motion/servo/pca9685.ts", "if (hasRestarted) this.setUp();", ""]],
    found: /does not resume.*robot.board/,
  },
  falseBackwards: {
    ...oneHub(
      `const motor = new Motor(${DRIVER}, new AS5600(${BUS}), { model: TECHNIC_M });
      new Mechanism([motor], [sineWave({ amplitude: 90, periodTicks: 3000 })]).start();`,
      { arm: sim.dcMotor({ model: "technicM", driver, as5600: {} }) },
    ),
    edits: [
      ["motion/motor/wiring-check.ts", "this.lastStep = against;", "if (against > 0) return true;"],
      [
        "motion/motor/duty-limits.ts",
        "pushedDegrees <= (isTrusted ? SUSPECT_DEG : regulator.nearDegrees / 2)",
        "pushedDegrees !== pushedDegrees",
      ],
    ],
    found: /wired backwards/,
  },
  lostTurns: {
    ...oneHub(
      `const motor = new Motor(${DRIVER}, new AS5600(${BUS}), { model: TECHNIC_M });
      motor.on("stall", () => {});
      motor.on("late", () => {});
      let outcome = "";
      while (outcome !== "done" && outcome !== "lost") {
        await wait(100);
        outcome = await motor.runTarget(800, 3600).catch(() => "");
      }
      console.log(outcome);`,
      { winch: sim.dcMotor({ model: "technicM", driver, as5600: {} }) },
    ),
    edits: [["motion/feedback/as5600.ts", "change = this.acrossGap(change, seconds);", "{}"]],
    found: /winch ends \d+ degrees from where it should/,
  },
  wrongPeer: {
    hubs: {
      mine: car(),
      theirs: car(1500),
      remote: { source: `new RCTransmitter({ name: "car" }).setStick(1, 100);` },
    },
    edits: [["ble/central-link.ts", "this.search.firstPeer.keep(connection.id);", ""]],
    found: /theirs.motor stays at full power/,
  },
  wallPush: {
    ...base,
    edits: [["motion/drive/block.ts", "this.heldAt + base.stallSeconds", "Infinity"], GIVING_UP],
    found: /keeps pushing a shaft that is held|stays at full power/,
  },
  driveAfterBump: {
    ...base,
    edits: [["motion/drive/block.ts", "return this.retry();", "return;"]],
    found: /does not resume.*robot.left/,
  },
  clawHold: {
    ...oneHub(`${MOTOR} await motor.runTime(500, 500, { stop: Stop.HOLD });`, {
      claw: motor({ endStops: [-100, 60] }),
    }),
    edits: [["motion/motor/planned-move.ts", "regulator.acceptAngle();", ""], GIVING_UP],
    found: /claw keeps pushing a shaft that is held/,
  },
  haltedLoop: {
    hubs: {
      head: { source: `new TimelineLeader({ name: "crab" });` },
      arm: {
        source: `${MOTOR} new TimelineFollower({ name: "crab" });
          for (let way = 1; ; way = -way) await motor.runTarget(300, 45 * way);`,
        devices: { arm: motor() },
      },
    },
    edits: [["motion/move.ts", "wait(STEP_MS);", "Promise.resolve();"]],
    found: /arm is stuck/,
  },
  raceCancels: {
    ...oneHub(`const uart = new UARTPeripheral({ name: "robot" });
      for (;;) console.log((await race(uart.readline(), wait(300))) ?? "nothing");`),
    devices: { phone },
    scenario: (world) => world.every(1000, () => world.device(phone).write("go\n")),
    edits: [["helpers/tasks.ts", "running.filter((task) => task)", "running.filter(() => false)"]],
    found: /loses input to a wait/,
  },
  wrongCamera: {
    ...oneHub(`new HuskyLens1(${BUS}).startPolling({ intervalMs: 500 });`, {
      camera: sim.huskyLens(),
    }),
    edits: [["huskylens/session.ts", "if (!this.seen) advice +=", "if (this.seen) advice +="]],
    found: /blames the wiring/,
  },
};
