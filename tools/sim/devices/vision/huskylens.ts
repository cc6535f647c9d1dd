import { UserError } from "../../../support/user-error.ts";
import type { HubPort, Json, Lookalike, Part, SerialWiring } from "../../device.ts";
import { rangeHandle, switchHandle, type Handle, type Handles } from "../../handles.ts";
import { product } from "../../product.ts";
import {
  isOnSerial,
  SensorModel,
  total,
  type I2cWiring,
  type SensorFaults,
} from "../sensors/sensor-model.ts";
import { CameraState, type Firmware, type SeenBlock, type View } from "./camera-state.ts";
import { arrowFrame, blockFrame, Firmware1 } from "./firmware1.ts";
import { Firmware2 } from "./firmware2.ts";
import { placeOnRobot, type Mount } from "./mount.ts";
import { seeLine, seeObjects, type Viewpoint } from "./optics.ts";
import { Scenery } from "./scenery.ts";

/** The wiring and settings of {@link huskyLens}. With `tx` or `rx` it is on a UART, else on I2C. */
export interface HuskyLensOptions extends I2cWiring, SerialWiring, SensorFaults, Mount {
  /** Default 1. */
  generation?: 1 | 2;
  /** Generation 1: it is the Pro model. */
  pro?: boolean;
  /** Generation 1: it has the pre-release firmware, which sends unasked on a UART. */
  streaming?: boolean;
  /** Generation 2: it has the firmware of protocol V0.4, with a longer head and confidences. */
  longHead?: boolean;
  /** The algorithm at the start. Default "face". */
  algorithm?: string;
  /** Of the lens above the floor, in mm. Default 100. */
  height?: number;
  /** Upwards from level, in degrees. Default 0. */
  pitch?: number;
  /** From the left edge of the picture to the right, in degrees. Default 60. */
  fieldOfView?: number;
}

/** 30 pictures a second, each of which takes one period to recognise. */
const FRAME_MS = 1000 / 30;
/** How long it is silent after a loss of power. The vendor gives no figure. */
const BOOT_MS = 2000;

/** A HuskyLens of either generation. It sees the scenery from the robot's pose, or what it is shown. */
export class HuskyLensModel extends SensorModel {
  readonly kind = "huskylens";
  /** What it sees and remembers. */
  readonly state: CameraState;
  /** @internal */
  readonly lookalike?: Lookalike;
  /** Of its protocol. */
  private generation: number;
  private firmware: Firmware;
  private readonly send: (bytes: number[]) => void;
  private input: number[] = [];
  private output: number[] = [];
  private shown = false;
  private exposed?: Pick<CameraState, "sightings" | "arrows">;
  /** What a person holds before it. It stays one object, so that the camera can learn it. */
  private readonly tag: SeenBlock & { id: number };

  constructor(
    hub: HubPort,
    private readonly options: HuskyLensOptions,
  ) {
    super(hub, options);
    const { generation = 1, streaming } = options;
    if (generation !== 1 && generation !== 2)
      throw new UserError("huskyLens: generation is 1 or 2.");
    if (streaming && (generation === 2 || !isOnSerial(options))) {
      throw new UserError("huskyLens: streaming needs generation 1 and the rx pin.");
    }
    this.state = new CameraState(320 * generation, 240 * generation, options.algorithm ?? "face");
    const size = 60 * generation;
    this.tag = { x: 160 * generation, y: 120 * generation, width: size, height: size, id: 1 };
    this.generation = generation;
    this.firmware = this.makeFirmware();
    this.send = this.connect();
    if (!streaming) this.lookalike = this.otherGeneration();
    hub.clock.every(FRAME_MS, () => this.capture());
  }

  /** Makes it see this, in its own pixels, in place of the scenery; with no view, the scenery again. */
  show(view?: Partial<View>): void {
    this.shown = !!view;
    this.exposed = undefined;
    this.state.sightings = (view?.blocks ?? []).map((block) => ({ block, thing: block }));
    this.state.arrows = view?.arrows ?? [];
  }

  /** What a person can move in studio. */
  handles(): Handles {
    const { tag, state } = this;
    const slider = (key: "x" | "y" | "width" | "id", min: number, max: number): Handle =>
      rangeHandle(tag[key], { min, max }, (value) => {
        tag[key] = value;
        this.showTag();
      });
    const isHeld = this.shown && state.sightings[0]?.thing === tag;
    return {
      "Hold up a tag": switchHandle(isHeld, (held) => (held ? this.showTag() : this.show())),
      Across: slider("x", 0, state.width - 1),
      Down: slider("y", 0, state.height - 1),
      Size: slider("width", 10, state.height),
      ID: slider("id", 0, 10),
    };
  }

  protected describe(): Record<string, Json> {
    const { width, height, algorithms, texts, rects } = this.state;
    const { x, y, facing, fieldOfView } = this.viewpoint();
    const eye = { x, y, facing, fieldOfView };
    return structuredClone({ width, height, algorithms, ...this.state.view(), texts, rects, eye });
  }

  protected override losePower(): void {
    this.input = [];
    this.output = [];
    this.state.algorithms = [this.options.algorithm ?? "face"];
    this.state.frameNumber = 0;
    this.state.texts = [];
    this.state.rects = [];
  }

  protected override regainPower(): void {
    this.boot(BOOT_MS);
  }

  /** To line tracking, the tag is where the line leads. */
  private showTag(): void {
    const { tag, state } = this;
    tag.height = tag.width;
    const arrow = { xTail: state.width / 2, yTail: state.height - 1, xHead: tag.x, yHead: tag.y };
    const followsLine = state.algorithms.includes("line");
    Object.assign(tag, { algorithm: state.algorithms.find((name) => name !== "line") ?? "tag" });
    this.show({ blocks: [tag], arrows: followsLine ? [{ ...arrow, id: tag.id }] : [] });
  }

  private makeFirmware(): Firmware {
    const { state, options } = this;
    const { clock } = this.hub;
    const respond = (workMs: number, bytes: number[]): void => {
      clock.after(workMs + this.delayMs, () => this.plugged && this.send(bytes));
    };
    return this.generation === 1
      ? new Firmware1(state, clock, respond, !!options.pro)
      : new Firmware2(state, clock, respond, options.longHead ? 14 : 10);
  }

  /** Its address and protocol change. Its baud rate and its picture stay as they are. */
  private otherGeneration(): Lookalike {
    const other = 3 - this.generation;
    const swapIn = (): void => {
      this.generation = other;
      this.firmware = this.makeFirmware();
    };
    return { name: `a HuskyLens ${other}`, clue: /generation|firmware|HuskyLens ?[12]/i, swapIn };
  }

  private connect(): (bytes: number[]) => void {
    const { options } = this;
    const receive = (bytes: Uint8Array): void => {
      if (!options.streaming) for (const byte of bytes) this.receive(byte);
    };
    if (isOnSerial(options)) {
      const baud = options.streaming ? 57600 : this.generation === 1 ? 9600 : 115200;
      return this.connectSerial({ baud, ...options }, receive);
    }
    const address = (): number => (this.generation === 1 ? 0x32 : 0x50);
    this.connectI2c(options, {
      get address() {
        return address();
      },
      write: receive,
      read: (count) => this.output.splice(0, count),
    });
    return (bytes) => (this.output = this.output.concat(bytes));
  }

  /** Like the vendor's parsers, it trusts the length and never looks back. */
  private receive(byte: number): void {
    const { input } = this;
    input.push(byte);
    if (input[0] !== 0x55 || (input[1] ?? 0xaa) !== 0xaa) this.input = [];
    else if (input.length === input[this.firmware.lengthAt] + 6) {
      this.input = [];
      if ((total(input.slice(0, -1)) & 0xff) === byte) this.firmware.serve(Buffer.from(input));
    }
  }

  private viewpoint(): Viewpoint {
    const { height: z = 100, pitch = 0, fieldOfView = 60 } = this.options;
    const { width, height } = this.state;
    return { ...placeOnRobot(this.hub, this.options), z, pitch, fieldOfView, width, height };
  }

  private capture(): void {
    if (!this.plugged) return;
    const { state } = this;
    state.frameNumber = (state.frameNumber + 1) & 0xffff;
    if (!this.shown) {
      Object.assign(state, this.exposed);
      const [eye, scenery] = [this.viewpoint(), this.hub.shared(Scenery)];
      this.exposed = { sightings: seeObjects(eye, scenery), arrows: seeLine(eye, scenery) };
    }
    if (!this.options.streaming) return;
    const { blocks, arrows } = state.view();
    const bytes = blocks
      .flatMap((block) => blockFrame(block, 0x10))
      .concat(arrows.flatMap((arrow) => arrowFrame(arrow, 0x11)));
    if (bytes.length) this.hub.clock.after(this.delayMs, () => this.send(bytes));
  }
}

/** A HuskyLens camera. */
export function huskyLens(options: HuskyLensOptions = {}): Part<HuskyLensModel> {
  return product("huskyLens", options, (hub) => new HuskyLensModel(hub, options));
}
