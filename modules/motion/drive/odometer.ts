import { finite } from "../checks.ts";

/** A place on the floor. Seen from above, with x to the right, y runs downwards. */
export interface Pose {
  /** In mm, along heading 0. */
  x: number;
  /** In mm, along heading 90: to the right of a robot that faces along x. */
  y: number;
  /** In degrees clockwise, counting whole turns. */
  heading: number;
}

/** Adds up short arcs into a pose. */
export class Odometer {
  /** @internal In mm. */
  driven = 0;
  private x = 0;
  private y = 0;
  private heading = 0;

  /** @internal Adds an arc of `mm` that turns by `degrees`, as a line at its middle heading. */
  add(mm: number, degrees: number): void {
    const radians = ((this.heading + degrees / 2) * Math.PI) / 180;
    this.x += mm * Math.cos(radians);
    this.y += mm * Math.sin(radians);
    this.heading += degrees;
    this.driven += mm;
  }

  /** @internal */
  where(): Pose {
    return { x: this.x, y: this.y, heading: this.heading };
  }

  /** @internal */
  restart(pose: Partial<Pose>): void {
    finite("DriveBase: the pose", (pose.x ?? 0) + (pose.y ?? 0) + (pose.heading ?? 0));
    this.x = pose.x ?? 0;
    this.y = pose.y ?? 0;
    this.heading = pose.heading ?? 0;
    this.driven = 0;
  }
}
