import assert from "node:assert/strict";
import { deliver, isBehind } from "../../tools/studio/backlog.ts";

describe("a page that reads nothing", () => {
  it("is behind after 1 MB, and is cut off after 8", () => {
    const socket = {
      bufferedAmount: 0,
      isOpen: true,
      send: (message: string) => (socket.bufferedAmount += message.length),
      terminate: () => (socket.isOpen = false),
    };
    const reply = "x".repeat(1 << 19);
    const states = Array.from({ length: 20 }, () => {
      deliver(socket as never, reply);
      return socket.isOpen ? Number(isBehind(socket as never)) : "-";
    });
    assert.equal(states.join(""), "0111111111111111----");
    assert.equal(socket.bufferedAmount, 8 << 20);
  });
});
