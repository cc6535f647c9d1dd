import { now, type ByteStream } from "espruino-robot-tools/board";
import { MessageChannel } from "espruino-robot-tools/sync";

type Message = [id: number, text: string];

/** Enough to keep the channel busy. */
const WRITERS = 4;
const BLOCK_MS = 200;
const BLOCK_CHANCE = 0.02;

/** Prints each message that comes, and how each that it is told to send has ended. */
export function runEnd(stream: ByteStream): void {
  const channel = new MessageChannel<Message>(stream);
  channel.on("message", (message) => {
    console.log("got " + JSON.stringify(message));
    if (Math.random() >= BLOCK_CHANCE) return;
    for (const end = now() + BLOCK_MS; now() < end;);
  });

  function send(first: number, end: number, filler: string): void {
    let next = first;
    function write(): void {
      if (next === end) return;
      const message: Message = [next, filler.substr(next % 7, next % 61)];
      next++;
      console.log("sent " + JSON.stringify(message));
      channel.send(message).then((result) => {
        console.log(result + " " + JSON.stringify(message));
        write();
      });
    }
    for (let writer = 0; writer < WRITERS; writer++) setTimeout(write, writer);
  }
  Object.assign(globalThis, { send });
}
