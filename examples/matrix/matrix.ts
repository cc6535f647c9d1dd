import {
  codelines,
  GREEN,
  image99,
  LMAnimation,
  NeoPixelMatrix,
  RED,
  YELLOW,
  type Color,
} from "espruino-robot-tools/light";

const SCENE_MS = 3000;

const display = new NeoPixelMatrix({ pin: 4, width: 8, serpentine: true, brightness: 20 });

const heartbeat = new LMAnimation(
  [
    [200, "09090:99999:99999:09990:00900"],
    [550, "00000:04040:04440:00400:00000"],
  ],
  { display },
);
const countdown = new LMAnimation([12, 11, 10].map(image99), { display, fps: 1 });
const typing = new LMAnimation(codelines(), { display });

const scenes: [string, Color, LMAnimation][] = [
  ["countdown", YELLOW, countdown],
  ["heartbeat", RED, heartbeat],
  ["typing", GREEN, typing],
];

function play(index: number): void {
  const [name, color, animation] = scenes[index];
  console.log(name);
  display.ledsOff();
  display.setColor(color);
  animation.start();
  setTimeout(() => {
    animation.stop();
    play((index + 1) % scenes.length);
  }, SCENE_MS);
}

play(0);
