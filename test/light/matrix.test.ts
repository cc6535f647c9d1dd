import assert from "node:assert/strict";
import fc from "fast-check";
import { onEachEngine } from "../support/engines.ts";
import { lightHub } from "./light-hub.ts";

const json = JSON.stringify;

describe("NeoPixelMatrix", () => {
  onEachEngine((engine) => {
    it("places an image for each wiring", async () => {
      const { run, leds } = await lightHub(engine, 24);
      // With this colour each LED's value is the digit that it shows.
      const wirings: [object, string, string][] = [
        [{ width: 3, height: 2 }, "123:456", "123456"],
        [{ width: 3, height: 2, serpentine: true }, "123:456", "123654"],
        [{ width: 3, height: 2, mirror: true }, "123:456", "321654"],
        [{ width: 3, height: 2, rotation: 180 }, "123:456", "654321"],
        [{ width: 2, height: 3, rotation: 90 }, "123:456", "415263"],
        [{ width: 2, height: 3, rotation: 270, serpentine: true }, "123:456", "365214"],
        [{ width: 4 }, "12:34", "0000012003400000"],
        [{ width: 6, height: 3, scale: 2 }, "12", "011220011220"],
      ];
      for (const [options, image, expected] of wirings) {
        run(`if (my.panel) my.panel.close();
          (my.panel = panel(${json({ ...options, color: 9 })})).show("${image}")`);
        assert.equal(leds.colors.join(""), expected.padEnd(24, "0"), json(options));
        run(`my.panel.show("9"); my.panel.show("${image}")`);
        assert.equal(leds.colors.join(""), expected.padEnd(24, "0"), "after another size");
      }
    });

    it("changes colour and brightness at once, and skips an image that shows", async () => {
      const { run, leds } = await lightHub(engine, 2, "GRBW");
      const steps: [string, number[], number][] = [
        ['show("93")', [0xffffff, 0x555555], 1],
        ['show("93")', [0xffffff, 0x555555], 1],
        ["refresh()", [0xffffff, 0x555555], 2],
        ["setColor(0x90000030)", [0x90000030, 0x30000010], 3],
        ["setBrightness(50)", [0x48000018, 0x18000008], 4],
        ["ledsOff()", [0, 0], 5],
        ["setColor(RED)", [0, 0], 5],
        ["close()", [0, 0], 6],
        ['show("99")', [0, 0], 6],
      ];
      run(`my.panel = panel({width: 2, height: 1, order: "GRBW"})`);
      for (const [step, colors, writes] of steps) {
        run(`my.panel.${step}`);
        assert.deepEqual([leds.colors, leds.writes], [colors, writes], step);
      }
    });

    it("refuses bad options and images that do not fit", async () => {
      const { run, refuses } = await lightHub(engine);
      refuses("panel({rotation: 45})", /rotation must be 0, 90, 180 or 270, not 45/);
      refuses("panel({width: 65})", /number of LEDs must be .* to 4096/);
      refuses("panel({color: 0x1000000})", /RGBW strip/);
      run("my.panel = panel()");
      refuses('my.panel.show("999999")', /a 6 by 1 image at scale 1 exceeds 5 by 5/);
      refuses('movie(["1", "1:2:3:4:5:6"], {display: my.panel.display})', /1 by 6 image/);
    });
  });
});

describe("images", () => {
  onEachEngine((engine) => {
    it("accept equal rows of digits and nothing else", async () => {
      const { value, refuses } = await lightHub(engine);
      const text = fc.string({ unit: fc.constantFrom(..."0599:::/;-a"), maxLength: 6 });
      const parsed = fc.property(text, (image) => {
        const rows = image.split(":");
        if (rows.every((row) => /^\d+$/.test(row) && row.length === rows[0].length)) {
          assert.deepEqual(
            value(`image2Matrix("${image}")`),
            rows.map((row) => [...row].map(Number)),
          );
          assert.equal(value(`matrix2Image(image2Matrix("${image}"))`), image);
        } else refuses(`image2Matrix("${image}")`, /an image must be equal rows of digits/);
      });
      fc.assert(parsed, { seed: 7, numRuns: 100, examples: [["12:34"], ["1:"], ["1:234"]] });
      for (const matrix of ["[]", "[[10]]", "[[1], [1, 2]]", "[[-1]]", "[1]", '"1"']) {
        refuses(`matrix2Image(${matrix})`, /matrix2Image: .* must be/);
      }
    });

    it("of the numbers to 99 all differ, and anything else is one cross", async () => {
      const { value } = await lightHub(engine);
      const images = value<string[]>(`${json([...Array(100).keys()])}.map(image99)`);
      for (const image of images) assert.match(image, /^\d{5}(:\d{5}){4}$/);
      assert.equal(images[47], "30999:30009:33090:03900:03900");
      assert.equal(value("image99(7.9)"), "09990:00090:00900:09000:09000");
      const others = value<string[]>('[-1, 99.5, 100, NaN, "5", null].map(image99)');
      assert.deepEqual([new Set(others).size, new Set([...images, ...others]).size], [1, 101]);
    });

    it("of the signal meter and of typing are 5 by 5", async () => {
      const { run } = await lightHub(engine);
      const images = run<string[]>(`var images = CONNECT_IMAGES.slice(), source = codelines();
        while (images.length < 215) images.push(source.next().value);
        return images`);
      for (const image of images) assert.match(image, /^\d{5}(:\d{5}){4}$/);
      assert.equal(new Set(images.slice(0, 15)).size, 15);
    });
  });
});

describe("LMAnimation", () => {
  onEachEngine((engine) => {
    const play = (frames: string, times: number[]) =>
      `var film = movie(${frames}, {fps: 10});
      return ${json(times)}.map(function (time) {
        return film.update(time) ? film.shown.pop() : "-";
      }).join("")`;
    const counter = (last: number) =>
      `{at: 0, next: function () { return {value: "" + this.at, done: this.at++ > ${last}}; }}`;

    it("plays images, matrices and timed frames in both directions", async () => {
      const { run } = await lightHub(engine);
      const frames = '["1", [[2]], [300, "3"], [50, [[4]]]]';
      assert.equal(
        run(play(frames, [0, 99, 100, 499, 500, 550, 549, -51, -350, 55e8])),
        "1-234143-1",
      );
    });

    it("takes an iterator's frames at their pace, without hurrying after a gap", async () => {
      const { run } = await lightHub(engine);
      assert.equal(run(play(counter(9), [5, 99, 110, 200, 900, 901, 1000, 950, 900])), "0-123-4-5");
      assert.equal(run(play(counter(1), [0, 100, 200, 300])), "01--");
    });

    it("runs from its own timer, and shows the present frame on each start", async () => {
      const { run, value, sim } = await lightHub(engine);
      run(`(my.film = movie(["1", "2", "3"], {fps: 10})).start()`);
      sim.run(350);
      run("my.film.stop(); my.film.start(); my.film.refresh(); my.film.close(); my.film.start()");
      sim.run(300);
      assert.equal(value("my.film.shown.join('')"), "123111");
    });

    it("refuses bad frames and options when it is made", async () => {
      const { refuses } = await lightHub(engine);
      refuses("movie([])", /frames must be/);
      refuses('movie("123")', /frames must be/);
      refuses('movie(["1", "1:23"])', /an image must be/);
      refuses('movie([[0, "1"]])', /a duration must be/);
      refuses('movie(["1"], {fps: 0})', /fps must be/);
      refuses('movie(["1"], {display: {}})', /display must be/);
    });
  });
});
