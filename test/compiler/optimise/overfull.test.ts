import assert from "node:assert/strict";
import { buildSource } from "../../support/build.ts";
import { onEachEngine } from "../../support/engines.ts";
import { printedByHub, printedByNode } from "./reference.ts";

/** A program with a long method that two branches call, and `nodes` more that never run. */
const padded = (nodes) => `// @ts-nocheck
  const five = parseInt("5");
  const say = (value) => console.log("" + value);
  class Tank {
    level = five;
    fill(amount, turns) {
      var spilt;
      if (amount < 0) return "refused";
      for (let turn = 0; turn < turns; turn++) {
        this.level += amount * turn;
        if (this.level > 40) { spilt = this.level - 40; this.level = 40; break; }
        if (turn % 2) continue;
        amount++;
      }
      if (spilt) say("spilt " + spilt);
      else say("level " + this.level);
      this.level = (this.level * 12345) % 17;
      return amount + this.level;
    }
  }
  const tank = new Tank();
  setTimeout(() => {
    for (let amount = -1; amount < five; amount++) {
      if (amount % 2) say(tank.fill(amount, five) + "/" + amount);
      else say(tank.level + "/" + tank.fill(tank.level, amount));
    }
  }, 1);
  if (five > 9) setTimeout(() => say([${"0,".repeat(nodes)}]), 1);`;

describe("a program that may not fit", () => {
  it("has a long method inlined, which a smaller program keeps", async () => {
    const copies = async (nodes) => (await buildSource(padded(nodes))).code.match(/12345/g).length;
    assert.deepEqual([await copies(13_000), await copies(20_200)], [1, 2]);
  });

  onEachEngine((engine) => {
    it("prints what Node prints", async () => {
      assert.deepEqual(await printedByHub(padded(20_200), engine), printedByNode(padded(0)));
    });
  });
});
