import { WRITE_MODE_DATA, type PortDevice, type Reading } from "./plugs.ts";

const palette = [
  0, 0xff69b4, 0x8000ff, 0x0000ff, 0x00a0ff, 0x00ffa0, 0x00ff00, 0xffff00, 0xff8000, 0xff0000,
  0xffffff,
];

/** The light of a hub or remote. It shows only what is written to the mode that it is in. */
export class HubLight implements PortDevice {
  readonly typeId = 23;
  mode = 0;
  color = palette[3];

  read(mode: number): Reading | undefined {
    return mode > 1 ? undefined : { type: "int8", values: mode ? [0, 0, 0] : [0] };
  }

  execute(command: number, data: Buffer): "completed" | "invalid" {
    const [mode, index] = data;
    const valid =
      mode === 0 ? data.length === 2 && index < palette.length : mode === 1 && data.length === 4;
    if (command !== WRITE_MODE_DATA || !valid) return "invalid";
    if (mode === this.mode) this.color = mode ? data.readUIntBE(1, 3) : palette[index];
    return "completed";
  }

  rest(): void {
    this.mode = 0;
  }

  powerUp(): void {
    this.color = palette[3];
  }
}
