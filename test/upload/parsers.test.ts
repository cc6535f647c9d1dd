import assert from "node:assert/strict";
import fc from "fast-check";
import { selectHubs } from "../../tools/upload/choose.ts";
import { lowerLines } from "../../tools/upload/control-lines.js";
import { firmwareProblem, firmwareWarning } from "../../tools/upload/firmware.ts";
import { readReply } from "../../tools/upload/hub.ts";
import { crcOf } from "../../tools/upload/layout.ts";
import { HubOutput } from "../../tools/upload/output.ts";
import { candidatesAmong, explainRefusal, parsePort } from "../../tools/upload/ports.ts";
import { batchesOf } from "../../tools/upload/start.ts";

const seeded = { seed: 9, numRuns: 200 };

describe("--hub", () => {
  it("takes a name in any case", () => {
    const hubs = [{ name: "car" }, { name: "remote" }];
    assert.deepEqual(selectHubs(hubs, "Car"), [hubs[0]]);
    assert.throws(() => selectHubs(hubs, "cart"), /no hub "cart". It has: car, remote/);
  });
});

describe("ports", () => {
  it("are left without RTS ever being high alone, which would reset the chip", async () => {
    const states = [];
    await lowerLines({ set: (lines, done) => done(states.push(lines)) });
    assert.deepEqual(states, [
      { dtr: true, rts: false },
      { dtr: false, rts: false },
    ]);
  });

  it("reads the names of each system", () => {
    for (const path of [
      "COM3",
      "\\\\.\\COM12",
      "/dev/cu.usbserial-0001",
      "/dev/serial/by-path/pci-0:1",
    ]) {
      assert.deepEqual(parsePort(path), { path });
    }
    assert.deepEqual(parsePort("tcp://localhost"), { host: "localhost", port: 23 });
    assert.deepEqual(parsePort("TCP://[::1]:2323/"), { host: "::1", port: 2323 });
  });

  it("lists only USB ports, in order, by the name to open", () => {
    const usb = { vendorId: "10C4", productId: "EA60" };
    const paths = (listed: { path: string }[], platform: NodeJS.Platform) =>
      candidatesAmong(listed, platform).map(({ path, usb }) => `${path} ${usb}`);
    assert.deepEqual(
      paths([{ path: "COM10", ...usb }, { path: "COM1" }, { path: "COM9", ...usb }], "win32"),
      ["COM9 10c4:ea60", "COM10 10c4:ea60"],
    );
    assert.deepEqual(paths([{ path: "/dev/tty.usbserial-1", ...usb }], "darwin"), [
      "/dev/cu.usbserial-1 10c4:ea60",
    ]);
  });

  it("explains each system's refusals", () => {
    const cases: [string, string, NodeJS.Platform, RegExp][] = [
      [
        "/dev/busy",
        "Error: Permission denied, cannot open /dev/busy",
        "linux",
        /no permission.*dialout/,
      ],
      ["/dev/cu.a", "Error: Resource busy, cannot open /dev/cu.a", "darwin", /is busy/],
      ["COM3", "Opening COM3: Access denied", "win32", /is busy/],
      ["COM3", "Opening COM3: File not found", "win32", /does not exist/],
      ["4000", "Error: No such file or directory", "linux", /tcp:\/\/127.0.0.1:4000 for a hub/],
    ];
    for (const [port, reason, platform, advice] of cases) {
      assert.match(explainRefusal(port, reason, platform), advice);
    }
  });
});

describe("what a hub sends", () => {
  it("compares firmware versions as numbers", () => {
    const usable = ["1v99", "2v9", "2v28.300", "2v29", "2v29.277", "2v100", "3v00"].filter(
      (version) => !firmwareProblem(version),
    );
    assert.deepEqual(usable, ["2v29", "2v29.277", "2v100", "3v00"]);
  });

  it("warns of every usable version but the good one, with the board's own reason", () => {
    const warning = (firmware, board = "ESP32") => firmwareWarning({ firmware, board, serial: "" });
    assert.deepEqual(
      [warning("2v29"), warning("2v28"), warning("2v30", "LINUX")],
      [undefined, undefined, undefined],
    );
    assert.match(warning("2v29.277"), /development build .* gets no notifications/);
    assert.match(warning("2v30", "ESP32S3_IDF4"), /later than 2v29.* gets no notifications/);
    assert.match(warning("2v30", "JOLTJS"), /not been checked against it\. Flash 2v29/);
  });

  it("never takes a damaged reply for another value", () => {
    const property = fc.property(
      fc.string(),
      fc.nat(),
      fc.string({ maxLength: 2 }),
      (value, at, noise) => {
        const json = JSON.stringify({ value });
        const reply = `"123456 ${crcOf(json)} ${btoa(json)}"`;
        assert.deepEqual(readReply(123456, reply), { value });
        at %= reply.length;
        const read = readReply(123456, reply.slice(0, at) + noise + reply.slice(at + 1));
        if (typeof read === "object") assert.deepEqual(read, { value });
      },
    );
    fc.assert(property, seeded);
  });

  it("gives the same lines however bytes are split, and no control character", () => {
    const bundle = { name: "a", board: "ESP32" as const, code: "f()", map: "", warnings: [] };
    const linesOf = (pieces: string[]) => {
      const lines: string[] = [];
      const output = new HubOutput((line) => lines.push(line), { bundle, folder: "." });
      for (const piece of pieces) output.write(piece);
      output.flush();
      return lines;
    };
    const piece = fc.oneof(
      fc.constantFrom("\r\n", "\x1b", "[J", ">\r", "\xc2\x9b", "    at (:1:1)\n", "f()\n", "^\n"),
      fc.uint8Array({ maxLength: 4 }).map((bytes) => String.fromCharCode(...bytes)),
    );
    const property = fc.property(fc.array(piece, { maxLength: 40, size: "max" }), (pieces) => {
      assert.deepEqual(linesOf(pieces), linesOf([pieces.join("")]));
      assert.doesNotMatch(linesOf(pieces).join(""), /[^\P{Cc}\t]/u);
    });
    fc.assert(property, seeded);
    assert.deepEqual(linesOf([">\r\x1b[J\xc3\xa9\x1b[31m\r\n"]), ["é\\x1b[31m"]);
  });
});

describe("a bundle for RAM", () => {
  it("is cut only after whole definitions, and never after its last line", () => {
    const whole = `function a(){return "${"x".repeat(2000)}"}`;
    const rest = "\nfunction b(){\n}\na()";
    assert.deepEqual(batchesOf(`${whole}\n${whole}${rest}`), [whole, "\n" + whole, rest]);
    const [method, last] = [
      `a.prototype={b(){"${"x".repeat(2000)}"}};`,
      `\nc="${"x".repeat(2000)}";c();\n`,
    ];
    assert.deepEqual(batchesOf(`var a,c;\n${method}${last}`), ["var a,c;\n" + method, last]);
  });
});
