import assert from "node:assert/strict";
import type { HubPort } from "../../tools/sim/index.ts";
import { eachCase, fromHex, literal, type Rig } from "../support/sensor-rig.ts";
import { assertClose, toHex, type GroupRunners } from "../support/vectors.ts";

/* eslint-disable @typescript-eslint/no-explicit-any -- cases come as JSON */

const seal = (hex: string) => hex + toHex([fromHex(hex).reduce((sum, byte) => sum + byte)]);
const words = (...values: number[]) => toHex(new Uint8Array(Int16Array.from(values).buffer));
const OK = { 1: "55aa11002e3e", 2: "55aa1a000a0000000000000000000023" };
const info1 = (count: number) => seal("55aa110a29" + words(count, 0, 0, 0, 0));

/** A camera on I2C that notes each request, and answers as it is told to. */
class ScriptedCamera {
  sent: string[] = [];
  /** For every request but a knock. Default: that it has gone well, and that nothing is seen. */
  reply?: string;
  knockReply?: string;
  private output: number[] = [];
  private partial = "";

  constructor(
    hub: HubPort,
    private readonly generation: 1 | 2,
  ) {
    hub.i2c({
      address: generation === 1 ? 0x32 : 0x50,
      read: (count) => this.output.splice(0, count),
      write: (bytes) => this.take(fromHex((this.partial += toHex(bytes)))),
    });
  }

  private take(frame: number[]): void {
    const first = this.generation === 1;
    if (frame.length < frame[first ? 3 : 4] + 6) return;
    const command = frame[first ? 4 : 2];
    this.sent.push(this.partial);
    this.partial = "";
    const wantsPicture = first ? command >= 0x20 && command <= 0x28 : command === 1;
    const empty = first ? info1(0) : seal("55aa1b000a" + words(0, 0, 0, 0, 0));
    const told = command === (first ? 0x2c : 0) ? this.knockReply : this.reply;
    this.output = fromHex(told ?? (wantsPicture ? empty : OK[this.generation]));
  }
}

/** Runs each case with a new driver, called `cam`. */
function withCamera(
  generation: 1 | 2,
  test: (item: any, rig: Rig, camera: ScriptedCamera) => void,
) {
  return ({ cases }: { cases: any[] }) =>
    eachCase(
      cases,
      "global.bus=i2c()",
      (hub) => new ScriptedCamera(hub, generation),
      (item, rig, camera) => {
        Object.assign(camera, { sent: [], reply: undefined, knockReply: undefined });
        // The last case's driver would go on knocking, to look for a restart.
        rig.run("if(global.cam)cam.close()");
        rig.run(`global.cam=new HuskyLens${generation}(bus,{switchMs:0,timeoutMs:30})`);
        test(item, rig, camera);
      },
    );
}

/** A method's name and arguments. */
type Call = [method: string, ...args: unknown[]];

const call = (rig: Rig, [method, ...args]: Call) =>
  rig.value(`cam.${method}(${args.map(literal)})`);

function assertSends(rig: Rig, camera: ScriptedCamera, request: Call, frame: string) {
  call(rig, request);
  assert.equal(camera.sent.at(-1), frame);
}

const GETTERS = ["get", "getBlocks", "getArrows"];
const NAMES_1 = "face tracking object line color tag classification qr barcode".split(" ");
const NAMES_2 = `any face object tracking color classification selfLearning segmentation hand pose
  licensePlate text line emotion gaze faceOrientation tag barcode qr fall depth`.split(/\s+/);
const name2 = (number: number) => (number && NAMES_2[number]) || number;
const HEIGHTS = [undefined, 480, 720, 1080];
const MEDIA = [undefined, "audio", "video", "both"];

/** The call that sends a command of the protocol document. */
function documentCall(command: number, data: Buffer): Call {
  const word = data.length >= 2 ? data.readInt16LE() : 0;
  if (command <= 0x28) {
    const query = [{}, { learned: true }, { id: word }][Math.floor((command - 0x20) / 3)];
    return [GETTERS[(command - 0x20) % 3], query];
  }
  const calls: Record<number, Call> = {
    0x2c: ["knock"],
    0x2d: ["setAlgorithm", NAMES_1[word]],
    0x2f: ["setName", data[0], data.toString("utf8", 2, data.length - 1)],
    0x30: ["takePhoto"],
    0x32: ["saveModel", word],
    0x33: ["loadModel", word],
    0x34: ["showText", data.toString("utf8", 4), { position: [data[1] + data[2], data[3]] }],
    0x35: ["clearText"],
    0x36: ["learn", word],
    0x37: ["forget"],
    0x39: ["takeScreenshot"],
    0x3b: ["isPro"],
  };
  return calls[command];
}

const calls1: Record<string, (...args: any[]) => Call> = {
  requestById: (id) => ["get", { id }],
  requestBlocksById: (id) => ["getBlocks", { id }],
  requestArrowsById: (id) => ["getArrows", { id }],
  algorithm: (number) => ["setAlgorithm", NAMES_1[number]],
  learn: (id) => ["learn", id],
  saveModel: (slot) => ["saveModel", slot],
  loadModel: (slot) => ["loadModel", slot],
  text: (text, x, y) => ["showText", text, { position: [x, y] }],
  name: (name, id) => ["setName", id, name],
  // These two have no method of their own.
  sensor: (a, b, c) => ["writeCmd", 0x3d, fromHex(words(a, b, c, 0, 0))],
  firmwareCheck: (version) => ["writeCmd", 0x3c, [version.length, ...Buffer.from(version)]],
};

const drawRect =
  (replace: boolean) =>
  (color: number, lineWidth: number, ...box: number[]): Call => [
    "drawRect",
    toRect(box),
    { color, lineWidth, replace },
  ];
const toRect = ([x, y, width, height]: number[]) => ({ x, y, width, height });

const calls2: Record<string, (...args: any[]) => Call> = {
  knock: () => ["knock"],
  getResult: (number) => ["get", number ? { algorithm: name2(number) } : {}],
  algorithm: (number) => ["setAlgorithm", name2(number)],
  multi: (...numbers) => ["setAlgorithms", numbers.map(name2)],
  ratios: (...shares) => ["setAlgorithmShares", shares],
  rect: drawRect(false),
  uniqueRect: drawRect(true),
  clearRect: () => ["clearRects"],
  text: (color, size, x, y, text) => ["showText", text, { color, size, position: [x, y] }],
  clearText: () => ["clearText"],
  music: (file, volume) => ["playSound", file, volume],
  photo: (resolution) => ["takePhoto", { height: HEIGHTS[resolution] }],
  screenshot: () => ["takeScreenshot"],
  record: (media, duration, file, resolution) => [
    "startRecording",
    MEDIA[media],
    { duration, file, height: HEIGHTS[resolution] },
  ],
  stopRecord: (media) => ["stopRecording", MEDIA[media]],
};

/** Calls whose first argument in the vendor's library is the running algorithm. */
const algorithmCalls2: Record<string, (...args: any[]) => Call> = {
  name: (id, name) => ["setName", id, name],
  learn: () => ["learn"],
  forget: () => ["forget"],
  learnBlock: (...box) => ["learnRect", toRect(box)],
  save: (slot) => ["saveModel", slot],
  load: (slot) => ["loadModel", slot],
  getParam: (key) => ["getParameter", key],
  setBoolParam: (key, value) => ["setParameter", key, value],
  setFloatParam: (key, value) => ["setParameter", key, value],
  setStringParam: (key, value) => ["setParameter", key, value],
  applyParams: () => ["applyParameters"],
};

const asBlock = ({ x, y, width, height, id }: any) => [x, y, width, height, id];
const asArrow = ({ xTail, yTail, xHead, yHead, id }: any) => [xTail, yTail, xHead, yHead, id];
const wordsOf = (data: Buffer) => [0, 2, 4, 6, 8].map((at) => data.readInt16LE(at));

function checkDocumentReply(item: any, rig: Rig, camera: ScriptedCamera) {
  const data = Buffer.from(item.data, "hex");
  const frame = item.correct ?? item.frame;
  camera.reply = frame;
  if (item.cmd === 0x29) {
    const [count, learnedIds, number] = wordsOf(data);
    camera.reply = frame + seal("55aa110a2a" + words(1, 2, 3, 4, 5)).repeat(count);
    const picture = rig.value("cam.get()");
    assert.deepEqual(
      [picture.blocks.length, picture.learnedIds, picture.frame],
      [count, learnedIds, number],
    );
  } else if (item.cmd === 0x2a || item.cmd === 0x2b) {
    camera.reply = info1(1) + frame;
    const { blocks, arrows } = rig.value("cam.get()");
    assert.deepEqual(item.cmd === 0x2a ? blocks.map(asBlock) : arrows.map(asArrow), [
      wordsOf(data),
    ]);
    camera.reply = info1(1) + item.frame;
    if (item.misprint) rig.fails("cam.get()", "truncated");
  } else if (item.cmd === 0x3b) assert.equal(rig.value("cam.isPro()"), data[0] === 1);
  else if (item.cmd === 0x2e) rig.value("cam.clearText()");
  else rig.fails("cam.clearText()", item.cmd === 0x3d ? /busy/ : /Pro/);
}

const requests1 = withCamera(1, ({ op, args, tx }, rig, camera) =>
  assertSends(rig, camera, calls1[op](...args), tx),
);

const replies2 = withCamera(2, ({ algo, rx, result }, rig, camera) => {
  camera.reply = rx;
  // As numbers, because the hub's strings are bytes.
  const picture = rig.value(`cam.get().then(function(seen){
    seen.blocks.forEach(function(block){
      block.name=E.toUint8Array(block.name+" "); block.content=E.toUint8Array(block.content+" ")});
    return seen})`);
  const text = (bytes: number[]) => Buffer.from(bytes.slice(0, -1)).toString();
  const blocks = picture.blocks.map((block: any) => {
    assert.equal(block.algorithm, name2(algo));
    const { id, name, content, confidence, points } = block;
    const box = asBlock(block).slice(0, 4);
    return JSON.parse(
      JSON.stringify({ id, box, name: text(name), content: text(content), confidence, points }),
    );
  });
  const arrows = picture.arrows.map(({ id, level, xTarget, yTarget, direction, length }: any) => {
    return { id, level, xTarget, yTarget, angle: -direction, length };
  });
  assertClose({ maxId: picture.learnedIds, blocks, arrows }, result, 1e-6);
});

const streamed = withCamera(1, ({ rx, cmd, values }, rig) => {
  rig.run(`var line=scripted([]); record(new HuskyLensStream(line),"${cmd === 16 ? "block" : "arrow"}");
    line.play([${literal(fromHex(rx))}])`);
  assert.deepEqual(
    rig.events(5).map(({ value }) => (cmd === 16 ? asBlock : asArrow)(value)),
    [values],
  );
});

const ACKNOWLEDGED: Record<string, string> = {
  learn: "cam.learn()",
  getFloatParam: "cam.getParameter('key')",
  screenshot: "cam.takeScreenshot()",
};

export const groups: GroupRunners = {
  v1_document: withCamera(1, (item, rig, camera) => {
    if (item.name.startsWith("RETURN")) return checkDocumentReply(item, rig, camera);
    const request = documentCall(item.cmd, Buffer.from(item.data, "hex"));
    assertSends(rig, camera, request, item.correct ?? item.frame);
  }),
  v1_requests: requests1,
  v1_text_and_names: requests1,
  v1_replies: withCamera(1, ({ rx, result }, rig, camera) => {
    camera.reply = rx;
    if (!result) return assert.ok(rig.settle("cam.get()").error?.code);
    const { learnedIds, frame, blocks, arrows } = rig.value("cam.get()");
    assert.deepEqual(
      { learnedIds, frame, blocks: blocks.map(asBlock), arrows: arrows.map(asArrow) },
      result,
    );
  }),
  v1_arrow_direction: withCamera(1, ({ arrow, degrees }, rig, camera) => {
    camera.reply = info1(1) + seal("55aa110a2b" + words(...arrow, 1));
    assertClose(rig.value("cam.getArrows()")[0].direction, degrees, 1e-4);
  }),
  prerelease_printed: streamed,
  prerelease_built: streamed,
  v2b_requests: withCamera(2, ({ op, args, tx }, rig, camera) => {
    if (calls2[op]) return assertSends(rig, camera, calls2[op](...args), tx);
    if (args[0]) call(rig, ["setAlgorithm", name2(args[0])]);
    assertSends(rig, camera, algorithmCalls2[op](...args.slice(1)), tx);
  }),
  v2b_replies: replies2,
  v2b_acks: withCamera(2, ({ op, rx, returns }, rig, camera) => {
    camera[op === "knock" ? "knockReply" : "reply"] = rx;
    if (op === "knock")
      assert.equal(rig.settle("cam.knock()").error?.code, returns ? undefined : "refused");
    else if (fromHex(rx)[6]) rig.fails(ACKNOWLEDGED[op], "refused");
    else assertClose(rig.value(ACKNOWLEDGED[op]) ?? "", returns, 1e-6);
  }),
  v2a_requests: {
    leftOut:
      "the launch firmware's commands are never sent, as today's firmware takes its knock for a photo.",
  },
  // The launch firmware is not supported, so its replies must not pass for results.
  v2a_replies: withCamera(2, ({ rx }, rig, camera) => {
    camera.reply = rx;
    rig.fails("cam.get()", "corrupt");
  }),
  v2c_replies: replies2,
};
