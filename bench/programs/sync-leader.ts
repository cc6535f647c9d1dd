import { TimelineLeader } from "espruino-robot-tools/sync";
import { slither, SNAKE } from "../../examples/snake/body.ts";

const timeline = new TimelineLeader(SNAKE);

// At a rate of 1000 either way, an error of one tick is one of a ms.
setInterval(() => timeline.reverse(), 7300);

slither(timeline, 0);
