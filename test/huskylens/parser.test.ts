import assert from "node:assert/strict";
import fc from "fast-check";
import { huskyLens } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { check, chunkSizes, literal, noiseWith, split, startRig } from "../support/sensor-rig.ts";

const words = (...values: number[]) => values.flatMap((word) => [word & 255, (word >> 8) & 255]);
const sum = (bytes: number[]) => bytes.reduce((total, byte) => total + byte, 0) & 255;
const seal = (...bytes: number[]) => [0x55, 0xaa, ...bytes, sum([0x55, 0xaa, ...bytes])];

type Box = [x: number, y: number, width: number, height: number, id: number];

const generations = [
  {
    driver: "HuskyLens1",
    lengthAt: 3,
    ok: seal(0x11, 0, 0x2e),
    info: (count: number) => seal(0x11, 10, 0x29, ...words(count, 0, 0, 0, 0)),
    block: (box: Box) => seal(0x11, 10, 0x2a, ...words(...box)),
  },
  {
    driver: "HuskyLens2",
    lengthAt: 4,
    ok: seal(0x1a, 0, 10, ...words(0, 0, 0, 0, 0)),
    info: (count: number) => seal(0x1b, 0, 10, ...words(0, count, 0, count, 0)),
    block: (box: Box) => seal(0x1c, 0, 10, ...words(box[4], ...box.slice(0, 4))),
  },
];

// 0xaa55 is a header inside the data.
const word = fc.oneof(fc.integer({ min: -32768, max: 32767 }), fc.constant(0xaa55 - 0x10000));
const boxes = fc.array(fc.tuple(word, word, word, word, fc.nat(255)), { maxLength: 5 });
const noise = noiseWith(0x55, 0xaa, 0x11, 10, 0x55, 0xaa);
const asBox = (block: Record<string, number>) => [
  block.x,
  block.y,
  block.width,
  block.height,
  block.id,
];

/** How many places in the bytes start a frame with a right checksum: noise may make one by chance. */
const countFrames = (bytes: number[], lengthAt: number) =>
  bytes.filter((byte, at) => {
    const end = at + 5 + bytes[at + lengthAt];
    return byte === 0x55 && bytes[at + 1] === 0xaa && sum(bytes.slice(at, end)) === bytes[end];
  }).length;

describe("the HuskyLens parser", () => {
  onEachEngine((engine) => {
    for (const { driver, lengthAt, ok, info, block } of generations) {
      /** A camera that answers each knock, and each request with the same chunks. */
      const ask = (chunks: number[][]) =>
        `new ${driver}(scripted(${literal([[ok], chunks, [ok], chunks, [ok]])})).getBlocks()`;

      it(`${driver}: reads the frames between any noise, however they are split`, async () => {
        const rig = await startRig(engine, []);
        const gaps = fc.array(noise, { minLength: 6, maxLength: 6 });
        const property = fc.property(boxes, gaps, chunkSizes, (seen, gap, sizes) => {
          const frames = [info(seen.length), ...seen.map(block)];
          const bytes = frames.flatMap((frame, at) => [...gap[at], ...frame]);
          fc.pre(countFrames(bytes, lengthAt) === frames.length);
          assert.deepEqual(rig.value(ask(split(bytes, sizes))).map(asBox), seen);
        });
        check(engine, property);
      });

      it(`${driver}: fails on a reply that has lost bytes, and never shortens it`, async () => {
        const rig = await startRig(engine, []);
        const property = fc.property(boxes, fc.nat(), fc.nat(40), (seen, from, more) => {
          const bytes = [info(seen.length), ...seen.map(block)].flat();
          bytes.splice(from % bytes.length, more + 1);
          assert.match(rig.settle(ask([bytes])).error!.code!, /truncated|corrupt|timeout/);
        });
        check(engine, property);
      });

      it(`${driver}: settles on random bytes and on valid frames of random content`, async () => {
        const rig = await startRig(engine, []);
        const commands = fc.constantFrom(0x1a, 0x1b, 0x1c, 0x1d, 0x29, 0x2a, 0x2b, 0x3d, 0x3e);
        const frame = fc.tuple(commands, noise).map(([command, data]) => {
          const head = lengthAt === 3 ? [0x11, data.length, command] : [command, 0, data.length];
          return seal(...head, ...data);
        });
        const stream = fc.array(fc.oneof(noise, frame, fc.constant(info(2))));
        const property = fc.property(stream, (chunks) => {
          const { value, error } = rig.settle(ask(chunks.filter((chunk) => chunk.length)));
          assert.ok(value || error!.code, error?.message);
        });
        check(engine, property);
      });
    }
  });
});

describe("HuskyLensStream", () => {
  onEachEngine((engine) => {
    it("reads the frames between any noise, however they are split", async () => {
      const rig = await startRig(engine, []);
      const property = fc.property(boxes, noise, chunkSizes, (seen, gap, sizes) => {
        const bytes = seen.flatMap((box) => [...gap, ...seal(0x11, 10, 0x10, ...words(...box))]);
        fc.pre(countFrames(bytes, 3) === seen.length);
        rig.run(`var line=scripted([]); record(new HuskyLensStream(line),'block');
          line.play(${literal(split(bytes, sizes))})`);
        assert.deepEqual(
          rig.events(5).map(({ value }) => asBox(value)),
          seen,
        );
      });
      check(engine, property);
    });

    it("keeps the newest of each id until it is old, and reports bursts that were cut", async () => {
      const part = huskyLens({ rx: 16, streaming: true, algorithm: "line" });
      const setup = "global.cam=new HuskyLensStream(uart(57600)); record(cam,'truncated')";
      // An ESP32 cannot parse 60 frames a second, and would see them late.
      const rig = await startRig(engine, [part], setup, [], "free");
      rig.fails("cam.blocks()", "absent");
      const block = { x: 1, y: 2, width: 3, height: 4, id: 1 };
      rig.sim.device(part).show({ blocks: [block] });
      rig.sim.run(500);
      assert.deepEqual(rig.value("cam.blocks()"), [{ ...block, learned: true }]);
      rig.events(0);
      const arrows = [{ xTail: 5, yTail: 9, xHead: 5, yHead: 1 }];
      rig.sim.device(part).show({ blocks: [block], arrows });
      assert.ok(rig.events(500).length >= 3);
      assert.equal(rig.value("cam.arrows()").length, 1);
      rig.sim.device(part).show({});
      rig.sim.run(400);
      assert.deepEqual(rig.value("[cam.blocks(),cam.arrows()]"), [[], []]);
      rig.run("cam.close()");
      rig.fails("cam.blocks()", "closed");
    });
  });
});
