/** What differs between the chips. All run at ±1000 deg/s and ±4 g, and queue only their rates. */
export interface ImuChip {
  /** @internal */
  part: string;
  /** @internal What else to check if it has never answered. */
  advice: string;
  /** @internal The register that names the chip, and the bytes that it may hold. */
  idRegister: string;
  /** @internal */
  ids: string;
  /** @internal The first of three words each. */
  rateRegister: string;
  /** @internal */
  forceRegister: string;
  /** @internal Where the FIFO says how full it is, and in how many bytes. */
  levelRegister: string;
  /** @internal */
  levelBytes: number;
  /** @internal */
  fifoRegister: string;
  /** @internal For `unpackWords`. */
  wordBits: number;
  /** @internal In deg/s. */
  ratePerCount: number;
  /** @internal */
  countsPerG: number;
  /** @internal How many samples the FIFO should get each second. */
  sampleRate: number;
  /** @internal The writes that wake it: to fill its FIFO, or to be read `live`. */
  settings(live: boolean): string[];
  /** @internal The writes that empty its FIFO and start it. */
  fifoStart(): string[];
  /** @internal How many samples wait in the FIFO. It is not a whole number if they are out of step. */
  samplesIn(level: Uint8Array): number;
}
