import assert from "node:assert/strict";
import type { HuskyLensOptions } from "../../tools/sim/devices/vision/huskylens.ts";
import { huskyLens, type EngineName } from "../../tools/sim/index.ts";
import { buildSource } from "../support/build.ts";
import { onEachEngine } from "../support/engines.ts";
import { bare, startRig, UART } from "../support/sensor-rig.ts";
import { assertClose } from "../support/vectors.ts";

const box = (id: number) => ({ x: 10 + id, y: 20 + id, width: 30, height: 40, id });
const boxes = (count: number) => Array.from({ length: count }, (_, id) => box(id));
const boxesOf = (blocks: ReturnType<typeof box>[]) =>
  blocks.map(({ x, y, width, height, id }) => ({ x, y, width, height, id }));

async function start(
  engine: EngineName,
  options: HuskyLensOptions,
  driver = "HuskyLens",
  more = "{}",
) {
  const part = huskyLens(options);
  const link = options.tx ? `uart(${options.generation === 2 ? 115200 : 9600})` : "i2c()";
  const rig = await startRig(engine, [part], `global.cam=new ${driver}(${link},${more})`);
  return { rig, camera: rig.sim.device(part) };
}

const setups: [string, HuskyLensOptions][] = [
  ["1 on I2C", { generation: 1 }],
  ["1 on UART", { generation: 1, ...UART }],
  ["2 on I2C", { generation: 2 }],
  ["2 on UART", { generation: 2, ...UART }],
  ["2 with the long head on I2C", { generation: 2, longHead: true }],
  ["2 with the long head on UART", { generation: 2, longHead: true, ...UART }],
];

describe("HuskyLens", () => {
  onEachEngine((engine) => {
    for (const [name, options] of setups) {
      it(`detects and works generation ${name}`, async () => {
        const { rig, camera } = await start(engine, options);
        assert.equal(rig.value("cam.knock()"), options.generation);
        assert.deepEqual(camera.state.files, [], "detection took a photo");
        assert.deepEqual(rig.value("cam.getBlocks()"), []);

        rig.value("cam.setAlgorithm('color')");
        assert.deepEqual(camera.state.algorithms, ["color"]);
        camera.show({ blocks: [box(0), box(2)].slice(options.longHead && options.tx ? 1 : 0) });
        assert.deepEqual(boxesOf(rig.value("cam.getBlocks({learned:true})")), [box(2)]);
        assert.deepEqual(boxesOf(rig.value("cam.getBlocks({id:2})")), [box(2)]);
        assert.deepEqual(rig.value("cam.getBlocks({id:9})"), []);
        assert.equal(rig.value("cam.get()").width, 320 * options.generation!);

        camera.show({ blocks: [box(0)] });
        assert.equal(rig.value("cam.learn()"), 1);
        rig.value("cam.setName(1,'Ball')");
        assert.equal(camera.state.names.get(1), "Ball");
        rig.value("cam.saveModel(2)");
        rig.value("cam.forget()");
        assert.equal(rig.value("cam.getBlocks()")[0].learned, false);
        rig.value("cam.loadModel(2)");
        assert.equal(rig.value("cam.getBlocks()")[0].learned, true);

        rig.value("cam.showText(42,{position:[300,7]})");
        const [{ text, x, y }] = camera.state.texts;
        assert.deepEqual([text, x, y], ["42", 300, 7]);
        rig.value("cam.clearText()");
        assert.deepEqual(camera.state.texts, []);
        const files = [rig.value("cam.takePhoto()"), rig.value("cam.takeScreenshot()")];
        assert.equal(camera.state.files.length, 2);
        if (options.generation === 2) assert.deepEqual(files, camera.state.files);

        rig.value("cam.setAlgorithm('line')");
        const [xTail, yTail] = [160 * options.generation!, 240 * options.generation!];
        camera.show({ arrows: [{ xTail, yTail, xHead: xTail - 100, yHead: yTail - 100, id: 1 }] });
        const [arrow] = rig.value("cam.getArrows()");
        assert.deepEqual([arrow.xHead, arrow.yHead], [xTail - 100, yTail - 100]);
        assert.ok(Math.abs(arrow.direction - 45) < 0.01);
      });
    }

    for (const [name, options] of setups.slice(0, 4)) {
      it(`tells no camera, nothing seen and unplugged apart: generation ${name}`, async () => {
        const { rig, camera } = await start(engine, { ...options, absent: true });
        const where = options.tx ? /the serial port\. Check TX/ : /I2C 0x32 or 0x50\. Check SDA/;
        rig.fails("cam.get()", "absent", where);
        rig.sim.at(rig.sim.now + 2500, () => camera.plug());
        assert.equal(rig.value("cam.knock(10000)"), options.generation);
        assert.deepEqual(rig.value("cam.get()").blocks, []);
        camera.unplug();
        rig.fails("cam.get()", "unplugged");
        rig.fails("cam.forget()", "unplugged");
        camera.plug();
        assert.deepEqual(rig.value("cam.get()").blocks, []);
      });
    }

    it("finds no camera on a soft bus, which never fails", async () => {
      const rig = await startRig(engine, [], "global.cam=new HuskyLens(i2c(true))");
      rig.fails("cam.get()", "absent");
    });

    for (const pointerBytes of [1, 2]) {
      it(`leaves an EEPROM with a ${pointerBytes}-byte pointer at 0x50 as it was`, async () => {
        const content = () => Array.from({ length: 256 }, (_, at) => (at < 12 ? at + 1 : 255));
        const memory = content();
        let pointer = 100;
        const eeprom = bare((hub) =>
          hub.i2c({
            address: 0x50,
            read: (count) => Array.from({ length: count }, () => memory[pointer++ & 255]),
            write(bytes) {
              if (bytes.length >= pointerBytes) pointer = bytes[pointerBytes - 1];
              for (const byte of bytes.slice(pointerBytes)) memory[pointer++ & 255] = byte;
            },
          }),
        );
        const rig = await startRig(engine, [eeprom], "global.cam=new HuskyLens(i2c())");
        rig.fails("cam.knock(300)", "absent");
        assert.deepEqual(memory, content());
      });
    }

    it("reports a reply that the firmware's UART has cut short", async () => {
      const { rig, camera } = await start(engine, { generation: 2, ...UART }, "HuskyLens2");
      camera.show({ blocks: boxes(12) });
      rig.fails("cam.getBlocks()", "truncated", /64 bytes.*Use I2C/);
      camera.show({ blocks: boxes(2) });
      assert.deepEqual(boxesOf(rig.value("cam.getBlocks()")), boxes(2));
    });

    it("reads 50 blocks without holding up a timer, and refuses more", async () => {
      const { rig, camera } = await start(engine, {}, "HuskyLens1");
      camera.show({ blocks: boxes(50) });
      assert.deepEqual(boxesOf(rig.value("cam.getBlocks()")), boxes(50));
      assert.ok(rig.longestDelay("cam.get()") < 40);
      camera.show({ blocks: boxes(51) });
      rig.fails("cam.get()", "overflow", /maxResults/);
      assert.deepEqual(boxesOf(rig.value("cam.getBlocks({id:50})")), [box(50)]);
    });

    it("never takes a slow camera's late reply for that of another request", async () => {
      const { rig, camera } = await start(engine, { delayMs: 60 }, "HuskyLens1");
      camera.show({ blocks: boxes(3) });
      assert.equal(rig.value("cam.getBlocks()").length, 3);
      for (let delayMs = 100; delayMs < 500; delayMs += engine === "node" ? 10 : 100) {
        camera.delayMs = delayMs;
        for (const query of ["{id:1}", "", "{id:1}", ""]) {
          const { value } = rig.settle(`cam.getBlocks(${query})`);
          if (value) assert.deepEqual(boxesOf(value), query ? [box(1)] : boxes(3), `${delayMs} ms`);
        }
      }
      camera.delayMs = 0;
      assert.equal(rig.value("cam.getBlocks()").length, 3);
    });

    it("prints both directions with debug", async () => {
      const { rig } = await start(engine, UART, "HuskyLens1", "{debug:true}");
      rig.value("cam.knock()");
      const lines = ["HuskyLens > 85 170 17 0 44 60", "HuskyLens < 85 170 17 0 46 62"];
      assert.deepEqual(rig.hub.log.slice(0, 2), lines);
    });

    it("names the remedy for a wrong baud rate and for a stretched clock", async () => {
      const streaming = await start(engine, { ...UART, streaming: true }, "HuskyLens1");
      streaming.camera.show({ blocks: boxes(1) });
      streaming.rig.fails("cam.get()", "corrupt", /baud rate/);
      const { rig } = await start(engine, { stretchMicros: 500 }, "HuskyLens1");
      rig.fails("cam.get()", /soft: true/);
    });

    it("waits out a camera that is busy with an earlier program's command", async () => {
      const part = huskyLens();
      const rig = await startRig(
        engine,
        [part],
        "global.bus=i2c(); global.cam=new HuskyLens1(bus)",
      );
      rig.run("bus.writeTo(0x32,[0x55,0xaa,0x11,0,0x30,0x40])");
      rig.value("cam.showText('late')");
      assert.equal(rig.sim.device(part).state.texts[0].text, "late");
    });

    it("rejects what a camera cannot do, and goes on", async () => {
      const { rig } = await start(engine, {});
      assert.equal(rig.value("cam.isPro()"), false);
      rig.fails("cam.setAlgorithm('qr')", "refused", /Pro/);
      rig.fails("cam.setAlgorithm('hand')", "unsupported", /Use face, tracking/);
      rig.fails("cam.clearRects()", "unsupported", /HuskyLens 2/);
      rig.fails("cam.showText('twenty characters!!!')", /length must be a number from 0 to 19/);
      rig.fails("cam.showText('a',{position:[NaN,0]})", /x must be a number from 0 to 319/);
      rig.fails("cam.setName(0,'a')", /id must be a number from 1 to 255/);
      const rejection = (call: string) =>
        rig.value(`${call}.then(function(){},function(error){return error.message})`);
      assert.match(rejection("cam.getBlocks({id:-1})"), /id must be/);
      assert.match(rejection("cam.knock(-1)"), /waitMs must be/);
      rig.fails("cam.get({algorithm:'hand'})", "unsupported");
      rig.fails("new HuskyLens(22)", /openI2c/);
      assert.deepEqual(rig.value("cam.getArrows()"), []);
    });

    for (const longHead of [false, true]) {
      it(`has HuskyLens 2's extras with the ${longHead ? "long" : "short"} head`, async () => {
        const { rig, camera } = await start(engine, { generation: 2, longHead }, "HuskyLens2");
        const points = Array.from({ length: 42 }, (_, at) => 300 + at);
        const hand = { ...box(1), algorithm: "hand", name: "fist", confidence: 0.5, points };
        camera.show({ blocks: [hand, { ...box(0), algorithm: "qr", content: "hello" }] });
        rig.value("cam.setAlgorithms(['hand','qr'])");
        rig.value("cam.setAlgorithmShares([1,2])");
        rig.fails("cam.setAlgorithmShares([1])", "refused");
        const [first, second] = rig.value("cam.getBlocks()");
        assert.deepEqual([first.algorithm, first.name, first.points], ["hand", "fist", points]);
        assert.equal(first.confidence, longHead ? 0.5 : undefined);
        assert.deepEqual([second.algorithm, second.content], ["qr", "hello"]);
        const tips = `cam.getBlocks({algorithm:'hand'}).then(function(all){
          return [all.length, keypoint(all[0],'indexTip'), !keypoint(all[0],'leftKnee')]})`;
        assert.deepEqual(rig.value(tips), [1, { x: 316, y: 317 }, true]);

        const rect = { x: 1, y: 2, width: 300, height: 400 };
        rig.value(`cam.drawRect(${JSON.stringify(rect)},{color:0x010203})`);
        assert.deepEqual(camera.state.rects, [{ ...rect, color: 0x010203 }]);
        rig.value("cam.showText('a'.repeat(150),{color:0x040506,size:48})");
        const text = { text: "a".repeat(150), x: 10, y: 10, color: 0x040506, size: 48 };
        assert.deepEqual(camera.state.texts, [text]);
        for (const value of ["0.25", "'text'", "true"]) {
          rig.value(`cam.setParameter('key',${value})`);
          assert.equal(
            rig.value(`cam.getParameter('key').then(function(v){return v==${value}})`),
            true,
          );
        }
      });
    }

    for (const generation of [1, 2] as const) {
      for (const soft of [false, true]) {
        const bus = `generation ${generation}, ${soft ? "soft" : "hardware"} bus`;
        it(`polls on with one read in five failing: ${bus}`, async () => {
          const part = huskyLens({ generation, readFailures: 0.2 });
          const rig = await startRig(
            engine,
            [part],
            `global.cam=new HuskyLens(i2c(${soft})); record(cam,'picture'); cam.startPolling()`,
          );
          rig.sim.device(part).show({ blocks: boxes(5) });
          const pictures = rig.events(engine === "node" ? 30000 : 2000);
          assert.ok(pictures.length > (engine === "node" ? 120 : 6), `${pictures.length} pictures`);
          for (const { value } of pictures) assert.deepEqual(boxesOf(value.blocks), boxes(5));
        });
      }
    }

    it("gives whole pictures or errors on a noisy UART", async () => {
      const { rig, camera } = await start(engine, { ...UART, noise: 0.01 }, "HuskyLens1");
      camera.show({ blocks: boxes(2) });
      rig.run("record(cam,'picture'); record(cam,'error'); cam.startPolling()");
      const events = rig.events(20000);
      const pictures = events.filter(({ name }) => name === "picture");
      assert.ok(pictures.length > 20 && pictures.length < events.length);
      for (const { value } of pictures) assert.deepEqual(boxesOf(value.blocks), boxes(2));
    });

    it("reports an outage once while polling, and takes commands in between", async () => {
      const { rig, camera } = await start(engine, {}, "HuskyLens1");
      rig.run("record(cam,'picture'); record(cam,'error'); cam.startPolling({intervalMs:100})");
      rig.value("cam.showText('hi')");
      assertClose(rig.events(950).length, 10, 1);
      camera.unplug();
      assert.deepEqual(
        rig.events(1000).map(({ value }) => value.code),
        ["unplugged"],
      );
      camera.plug();
      assert.equal(rig.events(300)[0].name, "picture");
      rig.run("cam.stopPolling()");
      assert.deepEqual(rig.events(500), []);
    });

    it("polls the algorithm that runs now, after the commands that came before", async () => {
      const { rig, camera } = await start(engine, { generation: 2 }, "HuskyLens2");
      camera.show({ blocks: ["tag", "qr"].map((algorithm) => ({ ...box(1), algorithm })) });
      const seen = (ms: number) => rig.events(ms).map(({ value }) => value.blocks[0]?.algorithm);
      rig.run(`record(cam,'picture');
        cam.clearText(); cam.setAlgorithm('tag'); cam.startPolling({intervalMs:1000})`);
      assert.deepEqual(seen(5500), ["tag"]);
      rig.run("cam.setAlgorithm('qr')");
      assert.deepEqual(seen(5500), ["qr"]);
    });

    for (const generation of [1, 2] as const) {
      it(`sets up generation ${generation} again after it has restarted`, async () => {
        const { rig, camera } = await start(engine, { generation }, "HuskyLens", "{switchMs:3100}");
        camera.show({ blocks: [{ ...box(1), algorithm: "tag" }] });
        rig.value("cam.setAlgorithm('tag')");
        rig.run("record(cam,'picture'); record(cam,'error'); record(cam,'reset')");
        rig.run("cam.startPolling({intervalMs:200})");
        rig.events(500);
        rig.sim.hiccup(camera, "reset", { ms: 50 });
        const events = rig.events(7000);
        assert.equal(events.filter(({ name }) => name === "reset").length, 1);
        const pictures = events.filter(({ name }) => name === "picture");
        assert.ok(pictures.length > 2 && pictures.every(({ value }) => value.blocks.length === 1));
      });

      for (const wiring of [{}, UART]) {
        const link = wiring === UART ? "UART" : "I2C";
        it(`sets up generation ${generation} on ${link} again, however seldom it is asked`, async () => {
          const options = { generation, ...wiring };
          const { rig, camera } = await start(engine, options, "HuskyLens", "{switchMs:3100}");
          rig.value("cam.setAlgorithm('tag')");
          rig.run("record(cam,'reset')");
          assert.deepEqual(rig.events(1700), []);
          for (const code of ["", "cam.takePhoto().catch(Object)"]) {
            rig.run(code);
            rig.sim.hiccup(camera, "reset", { ms: 0 });
            assert.equal(rig.events(generation === 2 ? 11_000 : 7000).length, 1, code);
            assert.deepEqual(camera.state.algorithms, ["tag"], code);
          }
        });
      }

      it(`names the generation when it meets a camera that is not ${generation}`, async () => {
        const other = generation === 1 ? 2 : 1;
        const { rig } = await start(engine, { generation: other }, `HuskyLens${generation}`);
        rig.fails("cam.knock()", "absent", RegExp(`generation ${other}.*HuskyLens${other}`));
        const serial = await start(
          engine,
          { generation: other, ...UART },
          `HuskyLens${generation}`,
        );
        serial.rig.fails("cam.knock()", RegExp(`For generation ${other}.*firmware`));
      });
    }

    it("notices a restart that falls between two requests", async () => {
      const { rig, camera } = await start(engine, {}, "HuskyLens1");
      camera.show({ blocks: [{ ...box(1), algorithm: "tag" }] });
      rig.value("cam.setAlgorithm('tag')");
      assert.equal(rig.value("cam.getBlocks()").length, 1);
      rig.sim.hiccup(camera, "reset", { ms: 50 });
      rig.sim.run(2200);
      assert.equal(rig.value("cam.getBlocks()").length, 1);
      assert.match(rig.hub.log.join("\n"), /HuskyLens: it has restarted/);
    });

    it("waits as long as the vendor's library for a slow HuskyLens 2", async () => {
      const { rig, camera } = await start(engine, { generation: 2, delayMs: 2500 }, "HuskyLens2");
      camera.show({ blocks: boxes(2) });
      assert.deepEqual(boxesOf(rig.value("cam.getBlocks()")), boxes(2));
      rig.sim.run(6000);
      camera.delayMs = 4000;
      rig.run("record(cam,'error'); cam.startPolling()");
      assert.equal(rig.events(3000)[0].value.code, "timeout", "a poll must say so early");
    });

    it("prints a polling error that nothing listens for", async () => {
      const { rig } = await start(engine, { absent: true }, "HuskyLens1");
      rig.run("cam.startPolling()");
      rig.sim.run(1000);
      assert.match(rig.hub.log.join("\n"), /^HuskyLens: no reply from I2C 0x32\.[^\n]*$/);
    });

    it("bounds its queue, and settles every request when it is closed", async () => {
      const { rig } = await start(engine, UART, "HuskyLens1");
      rig.run("for(var i=0;i<17;i++) cam.get().then(0,function(e){events.push(e.code)})");
      assert.deepEqual(rig.events(50), ["overflow"]);
      rig.run("cam.close(); cam.close()");
      assert.deepEqual(rig.events(500), Array(16).fill("closed"));
      rig.fails("cam.get()", "closed");
      rig.fails("cam.startPolling()", "closed");
    });
  });

  it("builds only the generation that a program names", async () => {
    const build = async (name: string) =>
      (
        await buildSource(`import { ${name} } from "espruino-robot-tools/huskylens";
          new ${name}(I2C1).setAlgorithm("tag");`)
      ).code;
    const [first, second] = [await build("HuskyLens1"), await build("HuskyLens2")];
    assert.deepEqual(
      [first, second].map((code) => code.includes("HuskyLens Pro")),
      [true, false],
    );
    assert.deepEqual(
      [first, second].map((code) => code.includes("licensePlate")),
      [false, true],
    );
  });
});
