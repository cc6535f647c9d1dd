import type { Shape } from "../curves/curve.ts";
import type { Track } from "../mechanism/track.ts";
import type { HobbyServo } from "./hobby-servo.ts";
import type { PulseBank } from "./pulse-bank.ts";

/** The head of a list of tracks that are worked out in the same way, or a link of it. */
export interface Chain {
  /** @internal */
  nextAlike?: ServoTrack;
  /** @internal Which list it is; 0 for none. Espruino is slow to compare objects. */
  chainNumber: number;
}

/** An input that a formula depends on, and its value in that formula. */
export interface WatchedInput {
  /** @internal */
  inputName: string;
  /** @internal */
  seenValue?: number;
  /** @internal Whether some curve is scaled by it. */
  isScale?: boolean;
  /** @internal */
  nextInput?: WatchedInput;
}

/**
 * A servo's track. For a curve with a shape, the level at `ticks` is
 * `baseLevel + levelRise * ticks - levelSwing * cos(radiansPerTick * (ticks - startTick))`, of which
 * a line has no last term, and a wave no second.
 */
export interface ServoTrack extends Track, Chain {
  /** @internal */
  nextAlike?: ServoTrack;
  /** @internal */
  previousAlike: Chain;
  /** @internal The next of the player's tracks. */
  nextServo?: ServoTrack;
  /** @internal */
  servo: HobbyServo;
  /** @internal */
  levels: PulseBank["levels"];
  /** @internal */
  levelIndex: number;
  /** @internal */
  baseLevel: number;
  /** @internal */
  levelRise: number;
  /** @internal */
  levelSwing: number;
  /** @internal */
  radiansPerTick: number;
  /** @internal The servo's range, and its level at 0 degrees and for each degree. */
  lowLevel: number;
  /** @internal */
  highLevel: number;
  /** @internal */
  zeroLevel: number;
  /** @internal */
  levelsPerDegree: number;
  /** @internal */
  playedShape?: Shape;
  /** @internal The level at 0 and for each degree of that shape, with the present inputs. */
  shapeZero: number;
  /** @internal */
  shapeGain: number;
  /** @internal The mean slope of a segment whose steepest part takes the top speed, in levels a second. */
  topSlope?: number;
  /** @internal The rate at which the present segment has that slope. NaN, which limits nothing, without one. */
  trackRate: number;
  /** @internal Whether the player stores its servo's level, with no call. */
  isStored: boolean;
  /** @internal Whether something other than the time has changed it alone. */
  isOutdated: boolean;
  /** @internal Whether it is steered only until its servo has settled on the curve. */
  isSettling?: boolean;
  /** @internal What `withInputs` scales it by and adds. */
  scaleInput?: WatchedInput;
  /** @internal */
  addInput?: WatchedInput;
}

/** Takes a track out of its chain, if it is in one, and puts it in `chain`, if there is one. */
export function moveToChain(track: ServoTrack, chain: Chain | undefined): void {
  if (track.chainNumber) {
    track.previousAlike.nextAlike = track.nextAlike;
    if (track.nextAlike) track.nextAlike.previousAlike = track.previousAlike;
  }
  track.chainNumber = chain ? chain.chainNumber : 0;
  if (!chain) return;
  track.previousAlike = chain;
  track.nextAlike = chain.nextAlike;
  if (track.nextAlike) track.nextAlike.previousAlike = track;
  chain.nextAlike = track;
}
