import assert from "node:assert/strict";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { KnownBoards } from "../../tools/support/known-boards.ts";
import { visitHubs } from "../../tools/upload/pairing.ts";
import { writeFolder } from "../support/build.ts";
import { capture, robotTools } from "../support/cli.ts";
import { itTogether } from "../support/together.ts";
import { MockBoard } from "./support/mock-board.ts";
import { builtFolder } from "./support/programs.ts";
import { itOnPty, onPty, onTcp } from "./support/wire.ts";

const CP2102 = "10c4:ea60";
const plug = async (serial: string, usb = CP2102) => {
  const wire = await onTcp(new MockBoard({ serial }));
  return { wire, path: wire.port, usb };
};
const remembered = (...hubs: string[]) => ({
  "robot.boards.json": JSON.stringify({
    version: 1,
    boards: hubs.map((hub) => ({ hub, serial: hub + "-1", usb: CP2102 })),
  }),
});

/** Which board each hub got, what was asked, and the error if there was one. */
async function search(
  folder: string,
  ports: { path: string; usb: string }[],
  {
    names = ["head", "tail"],
    only = "",
    port = undefined as string | undefined,
    answers = [] as number[],
  } = {},
) {
  const hubs = names.map((name) => ({ name, program: "", board: "ESP32" as const }));
  const wanted = hubs.filter(({ name }) => !only || name === only);
  const found = { pairs: [] as string[], asked: [] as string[], error: "" };
  const desk = {
    listPorts: async () => ports,
    ask: async (question: string) => (found.asked.push(question), answers.shift()),
  };
  await capture(() =>
    visitHubs({ robot: { folder, hubs }, wanted, port, desk }, async (hub, { name }) => {
      return !!found.pairs.push(`${name}=${hub.identity.serial}`);
    }).catch((error) => (found.error = error.message)),
  );
  return found;
}

describe("finding each hub's board", () => {
  itTogether("takes the only port, but of several opens none until the user picks", async () => {
    const [ports, folder, names] = [[await plug("A"), await plug("B")], writeFolder({}), ["car"]];
    const unasked = await search(folder, ports, { names });
    assert.match(
      unasked.error,
      new RegExp(`several ports[^]*${ports[0].path}[^]*${ports[1].path}`),
    );
    assert.match((await search(folder, ports)).error, /No board was found for: head, tail/);
    assert.deepEqual(
      ports.map(({ wire }) => wire.connections),
      [0, 0],
    );
    assert.deepEqual((await search(folder, ports, { names, answers: [1] })).pairs, ["car=B"]);
    assert.deepEqual((await search(folder, [ports[0]], { names })).pairs, ["car=A"]);
    assert.match((await search(folder, [], { names })).error, /No USB serial port/);
  });

  itTogether(
    "asks once, then knows the boards on any port, and opens no other kind of device",
    async () => {
      const folder = writeFolder({});
      const first = await search(folder, [await plug("A"), await plug("B")], { answers: [1, 0] });
      assert.deepEqual(first.pairs, ["head=B", "tail=A"]);
      const printer = await plug("printer", "2c99:0002");
      assert.deepEqual(await search(folder, [printer, await plug("B"), await plug("A")]), {
        pairs: ["head=B", "tail=A"],
        asked: [],
        error: "",
      });
      assert.equal(printer.wire.connections, 0);
    },
  );

  itOnPty("finds a board again that was named by a link to its port", async () => {
    const folder = writeFolder({});
    const ports = [{ path: await onPty(new MockBoard({ serial: "A" })), usb: CP2102 }];
    const port = join(folder, "by-id");
    symlinkSync(ports[0].path, port);
    await search(folder, ports, { only: "head", port });
    assert.deepEqual((await search(folder, ports)).pairs, ["head=A"]);
  });

  itTogether("never gives a hub another's board, or a stranger in place of its own", async () => {
    const tail = await plug("tail-1");
    const taken = await search(writeFolder(remembered("tail")), [tail], { only: "head" });
    assert.deepEqual(taken.pairs, []);
    assert.match(taken.error, /is "tail"/);
    const partly = await search(writeFolder(remembered("head", "tail")), [await plug("X"), tail]);
    assert.deepEqual(partly.pairs, ["tail=tail-1"]);
    assert.match(partly.error, /No board was found for: head\./);
  });

  it("reads a record with comments and trailing commas, and keeps the comments", () => {
    const folder = writeFolder({
      "robot.boards.json": `// the class set
        { "version": 1, "boards": [
          { "hub": "head", "serial": "A" }, { "hub": "tail", /* red tape */ "serial": "B", },
        ], }`,
    });
    new KnownBoards(folder).remember({ hub: "middle", serial: "A" });
    new KnownBoards(folder).remember({ hub: "wing", serial: "C" });
    new KnownBoards(folder).remember({ hub: "wing", serial: "D" });
    const known = new KnownBoards(folder);
    assert.deepEqual(
      [..."ABCD"].map((serial) => known.hubOf(serial)),
      ["middle", "tail", undefined, "wing"],
    );
    assert.match(readFileSync(join(folder, "robot.boards.json"), "utf8"), /class set[^]*red tape/);
  });

  it("writes through no link that leads out of the robot's folder", () => {
    const [folder, other] = [writeFolder({}), join(writeFolder({ other: "mine" }), "other")];
    symlinkSync(other, join(folder, "robot.boards.json.new"));
    new KnownBoards(folder).remember({ hub: "head", serial: "A" });
    assert.equal(readFileSync(other, "utf8"), "mine");
    assert.equal(new KnownBoards(folder).hubOf("A"), "head");
  });

  it("leaves a damaged or newer record alone", async () => {
    const folder = writeFolder({});
    const path = join(folder, "robot.boards.json");
    for (const [text, message] of [
      ["{\n,", /damaged at line 2/],
      ["null", /damaged/],
      ['{"version":3}', /newer/],
    ] as const) {
      writeFileSync(path, text);
      assert.match((await search(folder, [])).error, message);
      assert.equal(readFileSync(path, "utf8"), text);
    }
  });

  const robot = builtFolder(
    {
      "robot.config.ts":
        'export default { version: 1, hubs: { head: { program: "a.js" }, tail: { program: "a.js" } } };',
      "a.js": "",
    },
    { targets: ["."] },
  );

  itTogether("needs --hub with --port only the first time", async () => {
    const { path } = await plug("T");
    const upload = (...flags: string[]) => robotTools("upload", robot, "--port", path, ...flags);
    assert.match(
      (await upload("--hub", "tail")).out,
      /tail: Running\.\ntail: Remembered as the board T/,
    );
    assert.match((await upload()).out, /tail: Unchanged and running: skipped\.\n$/);
  });
});
