// Drives a square of 1 m, for bench/suites/drive.ts. It steers by whichever gyro it finds, if any.
import { openI2c } from "espruino-robot-tools/board";
import { DCMotor, Direction, DriveBase, Motor } from "espruino-robot-tools/motion";
import { QuadratureEncoder } from "espruino-robot-tools/motion";
import { LSM6DS3, MPU6050, scanI2c } from "espruino-robot-tools/sensors";

const model = { maxSpeed: 951, deadDuty: 13.4, timeConstantMs: 64 };
const left = new Motor(new DCMotor({ forward: 4, reverse: 23 }), new QuadratureEncoder(18, 19), {
  model,
  direction: Direction.COUNTERCLOCKWISE,
});
const right = new Motor(new DCMotor({ forward: 32, reverse: 33 }), new QuadratureEncoder(25, 26), {
  model,
});
const robot = new DriveBase(left, right, { wheelDiameter: 56, axleWidth: 112 });
const bus = openI2c({ scl: 22, sda: 21, bitrate: 400000 });

const [part] = await scanI2c(bus);
if (part) {
  const imu = part.address === 0x68 ? new MPU6050(bus) : new LSM6DS3(bus);
  await imu.ready();
  robot.useGyro(imu);
}

for (let side = 0; side < 4; side++) {
  console.log(await robot.straight(1000));
  console.log(await robot.turn(90));
}
