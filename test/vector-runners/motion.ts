import assert from "node:assert/strict";
import { AMHTimer } from "../../modules/motion/mechanism/timer.ts";
import { Trajectory } from "../../modules/motion/motor/trajectory.ts";
import { constantsOf, Shaft } from "../../tools/sim/devices/motion/physics.ts";
import { onEachEngine } from "../support/engines.ts";
import { startMotionHub } from "../support/motion.ts";
import { assertClose, type GroupRunners, type VectorGroup } from "../support/vectors.ts";

const json = JSON.stringify;
const camelCase = (name: string) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
const camelKeys = (object?: object) =>
  object &&
  Object.fromEntries(Object.entries(object).map(([key, value]) => [camelCase(key), value]));
/** Positional arguments as an options object. */
const named = (names: string[], values: unknown[]) =>
  json(Object.fromEntries(values.map((value, index) => [names[index], value])));

type Hub = Awaited<ReturnType<typeof startMotionHub>>;
type Input = VectorGroup["cases"][number];

function check(group: VectorGroup, { in: input, expected }: Input, result: () => unknown) {
  if (expected === "error") assert.throws(result, json(input));
  else assertClose(result(), expected, group.tolerance, json(input));
}

/** Runs all cases of a group on one hub of each engine. */
const onHub = (result: (hub: Hub, input: Input) => unknown) => (group: VectorGroup) =>
  onEachEngine((engine) =>
    it(`gives its ${group.cases.length} cases`, async () => {
      const hub = await startMotionHub({ engine });
      for (const each of group.cases) check(group, each, () => result(hub, each.in));
      assert.deepEqual(hub.sim.faults, []);
    }),
  );

const onHost = (result: (input: Input) => unknown) => (group: VectorGroup) =>
  it(`gives its ${group.cases.length} cases`, () => {
    for (const each of group.cases) check(group, each, () => result(each.in));
  });

const sample = (curve: string, times: number[], inputs?: object) =>
  `(function (curve) {
     return ${json(times)}.map(function (time) { return curve(time, ${json(inputs)}); });
   })(${curve})`;

/** A motor whose driver keeps its duty in `duty`, and whose feedback reads `reading`. */
const benchMotor = (direction: number, absolute: boolean) => `
  global.reading = 0;
  global.motor = new Motor(
    { dc: function (value) { global.duty = value; }, stop: function () {}, brake: function () {} },
    { angle: function () { return reading; }, absolute: ${absolute} },
    { model: TECHNIC_M, direction: ${direction} });`;

/** The timer's vectors use the original's second names for two methods. */
const TIMER_METHODS = { stop: "pause", start: "resume" };

export const groups: GroupRunners = {
  linear_interpolation: onHub(({ ask }, { points, options, call, t }) =>
    ask(
      sample(
        `linearInterpolation(${json(points)}, ${json(camelKeys(options))})`,
        t,
        camelKeys(call),
      ),
    ),
  ),

  waves: onHub(({ ask }, { fn, args, t }) => {
    const options =
      fn === "linear"
        ? `${args[0]}, ${named(["timeDelay", "offset"], args.slice(1))}`
        : named(["amplitude", "period", "offset"], args);
    return ask(sample(`${camelCase(fn)}(${options})`, t));
  }),

  // Reading a hub's clock takes time, which these cases leave no room for: they get a clock of their own.
  timer: onHost(({ args: [ticksPerSecond, acceleration], ops }) => {
    let ms = 0;
    Object.assign(globalThis, { getTime: () => ms / 1000 });
    try {
      const timer = new AMHTimer({ ticksPerSecond, acceleration });
      const results = [];
      for (const [op, name, value] of ops) {
        if (op === "wait") ms += name;
        else if (op === "get") results.push(timer[name]);
        else if (op === "set") timer[name] = value;
        else timer[TIMER_METHODS[op] ?? op]();
      }
      return results;
    } finally {
      Reflect.deleteProperty(globalThis, "getTime");
    }
  }),

  track_target: onHub(({ run, ask }, { raw, target, gain, direction }) => {
    run(`${benchMotor(direction, false)}
      reading = ${raw}; motor.trackTarget(${target}, { gain: ${gain} }); motor.close()`);
    return ask("duty");
  }),

  shortest_path_reset: onHub(({ run, ask }, { absolute, target }) => {
    run(`${benchMotor(1, true)}
      reading = ${absolute};
      motor.resetAngle(1234);
      new Mechanism([motor], [function () { return ${target}; }], { resetZero: false })
        .shortestPathReset();
      motor.close()`);
    return ask("motor.angle()");
  }),

  // The original reaches its speed at once, so the acceleration is set out of the way.
  drivebase: onHub(({ run, ask, finish, sim }, { wheel, axle, call, args }) => {
    run(`global.wheels = [idealMotor(), idealMotor()];
      wheels.forEach(function (wheel) {
        wheel.top = wheel.speed = 0;
        wheel.follow = function (angle, speed) {
          this.at = angle; this.speed = speed; this.top = Math.max(this.top, Math.abs(speed));
        };
      });
      global.base = new DriveBase(wheels[0], wheels[1], { wheelDiameter: ${wheel}, axleWidth: ${axle} });
      base.settings({ straightAcceleration: 1e6 })`);
    const both = (property: string) => ask(`[wheels[0].${property}, wheels[1].${property}]`);
    if (call === "drive") {
      run(`base.drive(${args})`);
      sim.run(500);
    } else assert.equal(finish(`base.${call}(${args})`, 120_000), "done");
    const result = call === "drive" ? both("speed") : [both("at"), both("top")];
    run("base.close()");
    return result;
  }),

  helpers: onHub(({ ask }, { fn, args }) => ask(`${camelCase(fn)}(${args.map(json)})`)),

  "clamp_int-ties": onHub(({ ask }, value) => ask(`clampInt(${value})`)),

  // A pin has 10 bits, not 16, so this is the pulse that the servo asks it for.
  servo: onHub(({ ask }, { config, call, value }) =>
    ask(`(function (servo) {
      servo.${call}(${value});
      var pulse = servo.pulseWidth();
      servo.close();
      return pulse;
    })(new Servo(4, ${named(["minPulse", "maxPulse", "minAngle", "maxAngle"], config)}))`),
  ),

  trapezoid: onHost(({ angle, speed, accel, decel, startSpeed, t }) => {
    const after = (ms: number) => {
      const path = new Trajectory(0, startSpeed);
      path.planTo(angle, speed, accel, decel);
      path.advance(ms / 1000);
      return path;
    };
    const samples = t.map(after).map((path) => [path.wantedAngle, path.wantedSpeed]);
    return { duration: after(0).restsAt * 1000, samples };
  }),

  "motor-model": onHost(({ motor, duty, ms }) => {
    const shaft = new Shaft(constantsOf(motor));
    for (let step = 0; step < ms; step++) shaft.step(duty);
    return [shaft.angle, shaft.speed];
  }),

  // The ticks are given one by one, at the very instants of the model's steps.
  "p-control-baseline": onHub(({ run, ask }, { motor, amplitude, period }) => {
    run(`${benchMotor(1, false)}
      global.mechanism = new Mechanism([motor], [sineWave(${json({ amplitude, period })})],
        { kp: 1.2, feedForward: false })`);
    const shaft = new Shaft(constantsOf(motor));
    let [duty, squares] = [0, 0];
    for (let ms = 0; ms < 12_000; ms++) {
      if (ms % 20 === 0) {
        duty = ask(
          `(reading = ${Math.round(shaft.angle)}, mechanism.updateMotorPwms(${ms}), duty)`,
        );
      }
      const target = amplitude * Math.sin((2 * Math.PI * ms) / period);
      if (ms >= 2000) squares += (target - shaft.angle) ** 2;
      shaft.step(duty);
    }
    run("motor.close()");
    return Math.sqrt(squares / 10_000);
  }),
};
