import assert from "node:assert/strict";
import { startHubs } from "../ble/support.ts";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents, runOn, thrownBy } from "../support/library.ts";

describe("a transport of one's own", () => {
  onEachEngine((engine) => {
    it("joins a transmitter to a receiver, both ways, until it falls silent", async () => {
      const sim = await startHubs(engine, {
        hub: `global.closed = []; global.isCut = false;
          global.receiver = new RCReceiver({transport: receiverTransport(function (given) {
            global.feed = given;
            return {send: function (bytes) { reply(bytes); }, close: function () { closed.push(1); }};
          })});
          global.transmitter = new RCTransmitter({transport: transmitterTransport(function (receive) {
            global.reply = receive;
            return {send: function (bytes) { if (!isCut) feed.packet(bytes); }, close: function () { closed.push(2); }};
          })})`,
      });
      const hub = sim.hub("hub");
      const events = recordEvents(hub, "receiver", ["state", "failsafe", "disconnect"]);
      runOn(
        hub,
        `transmitter.on("data", function (text) { console.log(text); });
        transmitter.setStick(1, -40); transmitter.setSetting(7, -300); transmitter.transmit();
        receiver.showText("hi")`,
      );
      sim.run(500);
      assert.deepEqual(hub.evaluate("receiver.controllerState(1, 7)"), [-40, -300]);
      runOn(hub, "isCut = true");
      sim.run(400);
      assert.deepEqual(events(), [["state"], ["state"], ["failsafe", "silence"]]);

      const fed =
        "feed.controls([150, -0.6, 0, 0, 255, -1, 4e4, -2, 129]), receiver.controllerState()";
      assert.deepEqual(hub.evaluate(`(${fed})`), [100, -1, 0, 0, 200, 0, 32767, -2, 129]);
      assert.match(thrownBy(hub, "feed.controls([NaN])"), /each control must be a number/);
      runOn(hub, 'feed.packet("short"); feed.packet("")');
      assert.equal(hub.evaluate("receiver.controllerState(0)"), 100);
      runOn(hub, "receiver.close(); receiver.close(); transmitter.close(); feed.controls([9])");
      sim.run(50);
      assert.deepEqual(events().slice(-2), [["failsafe", "disconnect"], ["disconnect"]]);
      assert.deepEqual(hub.evaluate("[closed, receiver.controllerState(0)]"), [[1, 2], 0]);
      assert.deepEqual(
        [hub.log, sim.faults],
        [["Thi", "RemoteFeed: a packet has 11 bytes, not 5. It is dropped."], []],
      );
    });
  });
});
