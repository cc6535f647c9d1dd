import assert from "node:assert/strict";
import {
  button,
  buzzer,
  chassis,
  dcMotor,
  hBridge,
  hcSr04,
  led,
  pca9685,
  potentiometer,
  rcApp,
  scenery,
  servo,
} from "../../tools/sim/index.ts";
import { Player } from "../../tools/studio/live/player.ts";
import { MAX_TAPED_MS, MAX_TOUCHES, Tape } from "../../tools/studio/live/tape.ts";
import { buildSource } from "../support/build.ts";
import { onEachEngine } from "../support/engines.ts";

const receiver = (options: string): string => `
  import { plot } from "espruino-robot-tools/helpers";
  import { fromBroadcast, RCReceiver } from "espruino-robot-tools/rc";
  const remote = new RCReceiver({ ${options} });
  remote.on("state", () => console.log("x " + remote.controllerState(0)));
  remote.on("state", () => plot("x", remote.controllerState(0)));`;

const SOURCES = {
  linked: receiver('name: "car"'),
  listener: 'const NAME = "far";' + receiver("name: NAME, transport: fromBroadcast"),
  broadcaster: `
    import { RCTransmitter, toBroadcast } from "espruino-robot-tools/rc";
    const remote = new RCTransmitter({ name: "far", transport: toBroadcast });
    remote.setStick(0, 11);
    remote.transmit();`,
  plotter: `
    import { plot } from "espruino-robot-tools/helpers";
    plot("größe", -1.5);
    plot("nothing", NaN);
    let count = 0;
    setInterval(() => plot("count", ++count), 10);`,
  chatterer: `
    import { plot } from "espruino-robot-tools/helpers";
    setInterval(() => {
      for (let i = 0; i < 400; i++) {
        console.log("x".repeat(2000));
        plot("n" + i, i);
      }
    }, 50);`,
};

describe("studio's player", () => {
  const bundles = {};
  let player: Player;
  afterEach(() => player.close());

  async function play(hubs, { engine = "node", cpu = undefined, ...rest } = {}) {
    const built = [];
    for (const [name, { program, ...settings }] of Object.entries(hubs)) {
      bundles[program] ??= SOURCES[program]
        ? await buildSource(SOURCES[program])
        : { code: program, map: "", warnings: [], board: "ESP32" };
      built.push({ ...settings, bundle: { ...bundles[program], name } });
    }
    player = new Player({ engine, cpu });
    player.load("robot", { folder: ".", hubs: built, ...rest });
  }

  function after(ms: number) {
    for (; ms > 0; ms -= 100) player.advance(100);
    return player.frame()!;
  }

  const logAfter = (ms: number): string[] => after(ms).entries.map(({ text }) => text);
  const steer = (x: number): void =>
    player.obey({ type: "controls", packet: [x, ...Array(10).fill(0)] });

  onEachEngine((engine) => {
    it("gets every plotted value, from the first statement and after a power cut", async () => {
      await play({ hub: { program: "plotter", uptimeMs: 5000 } }, { engine, cpu: "free" });
      const [first, ...counts] = after(200).samples;
      assert.deepEqual([first.name, first.value], ["größe", -1.5]);
      assert.equal(counts.length, 19);
      counts.forEach(({ name, value, timeMs }, at) => {
        assert.deepEqual([name, value], ["count", at + 1]);
        assert.ok(Math.abs(timeMs - 10 * value) < 3, `${value} came at ${timeMs} ms`);
      });
      player.obey({ type: "power", hub: "hub", on: false });
      assert.deepEqual(after(200).samples, []);
      player.obey({ type: "power", hub: "hub", on: true });
      const [again] = after(100).samples;
      assert.deepEqual([again.name, Math.round(again.timeMs / 10)], ["größe", 40]);
    });
  });

  describe("with a phone and a scenario", () => {
    const phone = rcApp({ connectTo: "car" });
    beforeEach(() =>
      play(
        { car: { program: "linked", devices: { arm: servo({ pin: 4 }) } } },
        {
          devices: { phone },
          scenario(sim) {
            sim.device(phone).set({ leftX: 22 });
            sim.every(500, () => sim.radio.restore());
            sim.at(2100, () => sim.radio.cut("car"));
            sim.at(4000, () => sim.note("later"));
          },
        },
      ),
    );

    it("takes over from the phone while the scenario goes on, and gives way again", () => {
      assert.deepEqual(logAfter(1500), ["x 22"]);
      steer(77);
      player.obey({ type: "drive", receiver: { hub: "car" } });
      assert.deepEqual(logAfter(500), ["x 0", "x 77"]);
      assert.deepEqual(
        logAfter(2500),
        ["x 0", "x 77", "later"],
        "the scenario's cut, and its note",
      );
      player.obey({ type: "restart" });
      assert.equal(logAfter(3000).at(-1), "x 77");
      player.obey({ type: "drive" });
      assert.deepEqual(logAfter(1500), ["x 0", "x 22", "later"]);
    });

    it("moves the phone's own sticks and buttons", () => {
      const target = { device: "phone" };
      after(1000);
      player.obey({ type: "handle", target, isFault: false, label: "Left X", value: -500 });
      player.obey({ type: "handle", target, isFault: false, label: "Button 8", value: true });
      assert.deepEqual(logAfter(300), ["x -100"]);
      assert.equal(player.frame().devices.find(({ name }) => name === "phone").state.buttons, 128);
    });

    it("plays no more of a scenario that is switched off, also after a restart", () => {
      assert.equal(after(2200).hubs[0].inRange, false);
      player.obey({ type: "scenario", on: false });
      assert.equal(player.frame().hubs[0].inRange, true);
      player.obey({ type: "restart" });
      assert.deepEqual([logAfter(4500), player.frame().scenario], [["x 22"], false]);
    });

    it("takes over a robot that the scenario has taken out of range", () => {
      assert.equal(after(2200).hubs[0].inRange, false);
      steer(77);
      player.obey({ type: "drive", receiver: { hub: "car" } });
      assert.equal(logAfter(1500).at(-1), "x 77");
    });

    it("keeps a link cut, and listed, until the page restores it", () => {
      after(1000);
      player.obey({ type: "cut", name: "phone", other: "car", cut: true });
      const { entries, links } = after(8000);
      assert.deepEqual(
        entries.map(({ text }) => text),
        ["x 0", "later"],
      );
      assert.deepEqual(links, [{ central: "phone", peripheral: "car", state: "cut" }]);
      player.obey({ type: "cut", name: "phone", other: "car", cut: false });
      assert.deepEqual(logAfter(2000), ["x 22"]);
    });

    it("pauses, changes speed, and reports the loss that it is given", () => {
      player.obey({ type: "speed", speed: 0.5 });
      assert.equal(after(2000).timeMs, 1000);
      player.obey({ type: "pause", paused: true });
      assert.deepEqual([after(500).timeMs, player.frame().links[0].loss], [1000, 0]);
      player.obey({ type: "pause", paused: false });
      player.obey({ type: "loss", loss: 0.4 });
      const { loss } = after(1900).links[0];
      assert.ok(loss > 0.2 && loss < 0.6, String(loss));
    });
  });

  it("drives a receiver of broadcasts, alone or against the robot's own remote", async () => {
    for (const others of [{}, { other: { program: "broadcaster" } }]) {
      await play({ car: { program: "listener" }, ...others });
      const { remote, entries } = after(500);
      assert.deepEqual(remote.receivers, [{ hub: "car", broadcastName: "far" }]);
      assert.equal(entries.at(-1)?.text, others.other && "x 11");
      steer(77);
      player.obey({ type: "drive", receiver: remote.receivers[0] });
      assert.equal(logAfter(2000).at(-1), "x 77");
      assert.equal(player.frame().hubs[0].broadcastLoss, others.other ? undefined : 0);
      player.close();
    }
  });

  describe("with a robot on a floor", () => {
    // Its knob steers it, and its readings are noisy, so any difference between two runs grows.
    const PROGRAM = `pinMode(5, "input_pullup");
      setInterval(function () {
        analogWrite(23, analogRead(34));
        analogWrite(18, digitalRead(5) ? 0.8 : 0);
        E.emit("plot", "knob", analogRead(34));
      }, 50);`;
    const left = dcMotor({ model: "tt", driver: { pwm: 23, direction: 32 } });
    const right = dcMotor({ model: "tt", driver: { pwm: 18, direction: 33 } });
    const knob = potentiometer({ pin: 34, noise: 0.05 });
    const room = scenery({ walls: [[[-150, -900], [-150, 900]]], objects: [{ x: 900, y: 0 }] }); // prettier-ignore
    const robot = (settings = {}) =>
      play(
        {
          hub: {
            program: PROGRAM,
            devices: {
              left,
              right,
              knob,
              key: button({ pin: 5 }),
              sonar: hcSr04({ trigger: 4, echo: 27 }),
            },
          },
        },
        {
          devices: {
            body: chassis({ left, right, wheelDiameter: 60, axleWidth: 120, mass: 0.4 }),
            room,
          },
          scenario: (sim) => sim.every(100, () => (sim.device(room).objects[0].y += 1)),
          ...settings,
        },
      );
    const move = (device, label, value, isFault = false): void => {
      const hub = ["body", "room"].includes(device) ? undefined : "hub";
      player.obey({ type: "handle", target: { hub, device }, label, value, isFault });
    };
    const stateOf = (name, frame = player.frame()) =>
      frame.devices.find((device) => device.name === name).state;
    const worldOf = ({ timeMs, devices }) => structuredClone({ timeMs, devices });

    function wind(command) {
      const frames = [];
      player.obey(command);
      do player.advance(0);
      while (frames.push(player.frame()) && player.isWinding);
      return { ...frames.at(-1), entries: frames.flatMap(({ entries }) => entries) };
    }

    onEachEngine((engine) => {
      it("winds back and forth through the very same run, with every touch", async () => {
        await robot({ engine });
        const seen = [];
        for (const touch of [
          () => move("knob", "Position", 90),
          () => player.obey({ type: "console", hub: "hub", line: "analogRead(34)" }),
          () => move("body", "Place", { x: -40, y: 5, heading: 20 }),
          () => move("key", "Press", true),
          () =>
            player.obey({
              type: "hiccup",
              target: { hub: "hub", device: "left" },
              kind: "stall",
              size: { ms: 80 },
            }),
        ]) {
          touch();
          // Frames come at other moments than in the replay.
          for (const ms of [37, 63, 100]) seen.push((player.advance(ms), player.frame()));
        }
        const [early, last] = [seen[1], seen.at(-1)].map(worldOf);
        const answers = seen.flatMap(({ entries }) => entries);
        assert.match(
          answers.map(({ text }) => text).join("|"),
          /^> analogRead\(34\)\|=[\d.]+\|left gets: stall$/,
        );
        const back = wind({ type: "seek", timeMs: early.timeMs });
        assert.deepEqual(
          [worldOf(back), back.paused, back.tapedMs, back.entries],
          [early, true, 1000, []],
        );
        const forth = wind({ type: "seek", timeMs: 5000 });
        assert.deepEqual([worldOf(forth), forth.entries], [last, answers]);
      });
    });

    it("steps, and drops the old future at a new touch", async () => {
      await robot();
      after(300);
      move("key", "Press", true);
      after(200);
      player.obey({ type: "step", ms: -200 });
      assert.equal(stateOf("key", wind({ type: "step", ms: -100 })).pressed, false);
      assert.equal(player.frame().timeMs, 200);
      move("knob", "Position", 0);
      assert.equal(player.frame().tapedMs, 200);
      const { timeMs, samples } = wind({ type: "step", ms: 400 });
      assert.deepEqual([timeMs, stateOf("key").pressed], [600, false]);
      assert.ok(samples.length && samples.every((sample) => sample.timeMs > 150));
    });

    it("moves inputs, walls and objects, holds a motor, and gives faults", async () => {
      await robot();
      assert.ok(
        player
          .frame()
          .devices.every(
            (each) => each.kind === "scenery" || each.hiccups.length + each.faultHandles.length,
          ),
      );
      move("left", "Hold", true);
      move("sonar", "Distance", 1e9);
      move("room", "Wall 1", { x: -300, y: 0 });
      move("room", "Object 1", { x: 500, y: 0 });
      after(300);
      assert.deepEqual([stateOf("left").angle, stateOf("sonar").distance], [0, 4000]);
      assert.notEqual(stateOf("right").angle, 0);
      assert.deepEqual(stateOf("room").walls, [[[-300, 0], [-300, 1800]]]); // prettier-ignore
      assert.deepEqual(stateOf("room").objects, [{ x: 500, y: 0 }], "held against the scenario");
      move("sonar", "Distance", undefined);
      assert.notEqual(stateOf("sonar").distance, 4000);
      move("sonar", "Unplugged", true, true);
      assert.equal(stateOf("sonar").plugged, false);
      for (const [label, value] of [
        ["constructor", 1],
        ["Position", "far"],
      ])
        // prettier-ignore
        assert.throws(() => move("knob", label, value), /no handle|cannot be set/);
    });

    it("meters the last second, and names the costliest lines when asked", async () => {
      await robot();
      player.obey({ type: "hiccup", target: { hub: "hub" }, kind: "busy", size: { ms: 100 } });
      after(200);
      player.obey({ type: "hiccup", target: { hub: "hub" }, kind: "busy", size: { ms: 500 } });
      const [{ loadPercent, peakLoadPercent }] = after(2300).hubs;
      assert.ok(
        loadPercent > 0 && loadPercent < 15 && peakLoadPercent > 50,
        `${loadPercent}, ${peakLoadPercent}`,
      );
      player.obey({ type: "costs", hub: "hub" });
      assert.ok(player.frame().costs.lines.some(({ place }) => place === "line 3"));
      assert.equal(player.frame().costs, undefined);
    });
  });

  it("unplugs what only listens to its pins, blocks a servo, and holds a plain motor", async () => {
    const devices = {
      lamp: led({ pin: 4 }),
      horn: buzzer({ pin: 4, active: true }),
      motor: hBridge({ forward: 4, reverse: 23 }),
      arm: servo({ pin: 32 }),
    };
    const program = "digitalWrite(4, 1); analogWrite(32, 0.12, { freq: 50 });";
    await play({ hub: { program, devices } });
    const set = (device, label, value, isFault = true): void =>
      player.obey({ type: "handle", target: { hub: "hub", device }, label, value, isFault });
    const outputs = (): unknown[] => {
      const [lamp, horn, motor, arm] = after(300).devices.map(({ state }) => state);
      return [lamp.brightness, horn.frequency, motor.duty, Math.round(arm.angle as number)];
    };
    for (const name in devices) set(name, "Unplugged", true);
    assert.deepEqual(outputs(), [0, 0, 0, 0]);
    set("arm", "Blocked", true);
    for (const name in devices) set(name, "Unplugged", false);
    assert.deepEqual(outputs(), [100, 2300, 100, 0]);
    set("arm", "Blocked", false);
    set("motor", "Hold", true, false);
    assert.deepEqual(outputs(), [100, 2300, 100, 90]);
    assert.deepEqual(player.frame().devices[2].state, { duty: 100, state: "drive", held: true });
  });

  it("unplugs or blocks one servo of a PCA9685", async () => {
    const devices = { legs: pca9685({ servos: [0, 1, 2], names: ["hip"] }) };
    await play({ hub: { program: "", devices } });
    const target = { hub: "hub", device: "legs" };
    const set = (label, value): void =>
      player.obey({ type: "handle", target, label, value, isFault: true });
    const angles = () => after(300).devices[0].state.servos.map(({ angle }) => Math.round(angle));
    set("Servo 0 (hip) unplugged", true);
    set("Servo 1 blocked", true);
    // It is given 50 Hz, and on all channels pulses of 2.4 ms.
    const writes = "[[254, 121], [0, 32], [250, 0, 0, 236, 1]]";
    const line = `I2C1.setup({ scl: 22, sda: 21 }); ${writes}.forEach((b) => I2C1.writeTo(64, b))`;
    player.obey({ type: "console", hub: "hub", line });
    assert.deepEqual(angles(), [0, 0, 90]);
    set("Servo 0 (hip) unplugged", false);
    assert.deepEqual(angles(), [90, 0, 90]);
  });

  it("names the lines that hold most memory, and sums a library's costs by file", async () => {
    await play({ car: { program: "linked" } });
    player.obey({ type: "costs", hub: "car" });
    const { holders, lines } = after(200).costs;
    assert.match(holders[0].place, /\.ts:4$/, "the line that makes the receiver");
    for (const list of [holders, lines])
      assert.ok(list.some(({ place }) => /^espruino-robot-tools\/modules\/.*\.ts$/.test(place)));
    player.close();
    await play({ hub: { program: "var few = [1, 2];\nvar many = new Uint8Array(1400);" } });
    player.obey({ type: "costs", hub: "hub" });
    const [most] = player.frame().costs.holders;
    assert.ok(most.place === "line 2" && most.cost >= 100 && most.cost < 110, JSON.stringify(most));
  });

  it("bounds a frame, and says how many lines it leaves out", async () => {
    await play({ hub: { program: "chatterer" } }, { cpu: "free" });
    const { entries, samples } = after(2000);
    assert.deepEqual([entries.length, entries[0].text.length, samples.length], [201, 1000, 5000]);
    assert.match(entries[200].text, /^\d+ lines came too fast/);
  });
});

describe("studio's tape", () => {
  const touch = { type: "loss", loss: 0 } as const;

  it("ends at its limit of time", () => {
    const tape = new Tape();
    for (const timeMs of [MAX_TAPED_MS, MAX_TAPED_MS + 10]) tape.play(timeMs);
    tape.record(MAX_TAPED_MS + 10, touch);
    tape.rewind();
    assert.deepEqual([tape.play(Infinity), tape.endMs], [[], MAX_TAPED_MS]);
  });

  it("ends at the first touch that it has no room for", () => {
    const tape = new Tape();
    for (let timeMs = 0; timeMs < MAX_TOUCHES + 5; timeMs++) {
      tape.play(timeMs);
      tape.record(timeMs, touch);
    }
    assert.equal(tape.endMs, MAX_TOUCHES);
    tape.rewind();
    assert.equal(tape.play(MAX_TOUCHES).length, MAX_TOUCHES);
  });
});
