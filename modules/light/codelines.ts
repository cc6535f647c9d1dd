/** Settings of {@link codelines}. */
export interface CodelinesOptions {
  /** Gives a whole number from 0 to `most`. Default: `Math.random`, scaled. */
  random?: (most: number) => number;
}

const SIDE = 5;
const BLANK = "00000";
const BLINK_FRAMES = 12;

/** An endless source of 5 by 5 images that look like code being typed. */
export function codelines(options: CodelinesOptions = {}): Iterator<string, never> {
  const random = options.random || ((most) => Math.floor(Math.random() * (most + 1)));
  const rows = [BLANK, BLANK, BLANK, BLANK, BLANK];
  let cursor = -1;
  /** The length of the line being typed, or -1 while scrolling. */
  let length = 0;
  /** The frames of this line that have been shown, and how many it has. */
  let shown = 0;
  let frames = 0;

  const advance = (): void => {
    if (shown === frames) {
      if (length >= 0) cursor++;
      const scrolls = length < 0 ? random(1) > 0 : cursor === SIDE;
      if (scrolls) {
        rows.shift();
        rows.push(BLANK);
        if (cursor) cursor--;
        length = -1;
        return;
      }
      length = random(SIDE);
      frames = 2 * length + (length < SIDE ? BLINK_FRAMES : 0);
      shown = 0;
    }
    const typing = shown < 2 * length;
    const done = "99999".substr(0, typing ? shown >> 1 : length);
    const cursorLevels = typing ? "69" : "90";
    rows[cursor] = (done + cursorLevels[shown % 2] + BLANK).substr(0, SIDE);
    shown++;
  };

  let started = false;
  return {
    next: () => {
      if (started) advance();
      started = true;
      return { value: rows.join(":"), done: false };
    },
  };
}
