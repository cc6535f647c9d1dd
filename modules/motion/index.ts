export { defineAnimation, type Animation, type Clip } from "./animation/animation.ts";
export { Animator, type AnimatorOptions, type PlayOptions } from "./animation/animator.ts";
export { CLIP_VALUES } from "./animation/cue.ts";
export { AS5600, type AS5600Options } from "./feedback/as5600.ts";
export { calibrateMotor, type CalibrationOptions } from "./motor/calibrate.ts";
export type { ControllerWheel, ControllerWheelOptions } from "./controller/controller-wheel.ts";
export type { EncoderPort, EncoderPortOptions } from "./controller/encoder-port.ts";
export { M5EncoderMotors, type M5EncoderMotorsOptions } from "./controller/m5-encoder-motors.ts";
export type { Adjustment, Curve } from "./curves/curve.ts";
export { DCMotor, type DCMotorOptions } from "./motor/dc-motor.ts";
export { DriveBase, type DriveBaseOptions, type DriveSettings } from "./drive/drive-base.ts";
export type { Feedback, MotorDriver, Supply } from "./hardware.ts";
export type { HobbyServo, ServoRange } from "./servo/hobby-servo.ts";
export type { Joint, MoveOutcome, RegulatedMotor } from "./joint.ts";
export {
  linearInterpolation,
  type InterpolationInputs,
  type InterpolationOptions,
  type Keyframe,
} from "./curves/keyframes.ts";
export { measureDriveBase, type DriveMeasurements, type MeasureOptions } from "./drive/measure.ts";
export type { MeasuredMotor } from "./drive/trial.ts";
export { mecanumMix, type MecanumWheels } from "./drive/mecanum.ts";
export { Mechanism, type MechanismOptions } from "./mechanism/mechanism.ts";
export {
  N20,
  TECHNIC_L,
  TECHNIC_M,
  TT,
  type MeasuredModel,
  type MotorModel,
} from "./motor/motor-models.ts";
export type { MotorOptions, StallOptions, TrackOptions } from "./motor/motor-options.ts";
export { Motor } from "./motor/motor.ts";
export { Direction, Stop, type MoveOptions } from "./move.ts";
export type { Pose } from "./drive/odometer.ts";
export { PCA9685, type PCA9685Options } from "./servo/pca9685.ts";
export {
  Potentiometer,
  type AnalogSource,
  type PotentiometerOptions,
} from "./feedback/potentiometer.ts";
export { QuadratureEncoder, type QuadratureEncoderOptions } from "./feedback/quadrature-encoder.ts";
export type { ResetOptions } from "./mechanism/reset.ts";
export { Servo, type ServoOptions } from "./servo/servo.ts";
export { softStart } from "./servo/soft-start.ts";
export { moveServo, moveServos, type TimedMoveOptions } from "./servo/timed-move.ts";
export { AMHTimer, type AMHTimerOptions } from "./mechanism/timer.ts";
export {
  blockWave,
  linear,
  sineWave,
  type LinearOptions,
  type WaveOptions,
} from "./curves/waves.ts";
export { withInputs } from "./curves/with-inputs.ts";
