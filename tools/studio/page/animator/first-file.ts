// For a robot that has no animation yet: a form that makes one, and the code that uses it.
import { el } from "../dom.ts";
import type { Frame } from "../protocol.ts";
import { MAX_JOINTS, nameProblem, type AnimationModel } from "./model.ts";
import { newClip } from "./tools.ts";

/** "front left hip" as frontLeftHip. */
function asName(words: string): string {
  return words.trim().replace(/\W+(\w?)/g, (_, letter: string) => letter.toUpperCase());
}

/** Names for all that has an angle, but for wheels. A hub's name is added only to tell two apart. */
export function likelyJoints({ samples, devices }: Pick<Frame, "samples" | "devices">): string[] {
  const namesIn = (wanted: string): string[] => [
    ...new Set(samples.filter(({ group }) => group === wanted).map(({ name }) => name)),
  ];
  const wheels = devices.some(({ kind }) => kind === "chassis") ? namesIn("duty") : [];
  const names = namesIn("angle").filter((name) => !wheels.includes(name));
  const short = names.map((name) => name.replace(/^.*?: /, ""));
  return (new Set(short).size === names.length ? short : names).map(asName);
}

/** The form, and what fills it with the joints of the simulated robot. */
export function firstFileForm(
  create: (animation: AnimationModel) => void,
  complain: (text: string) => void,
): [HTMLElement, (frame: Frame) => void] {
  const field = el("input", {
    type: "text",
    placeholder: "shoulder, elbow, claw",
    spellcheck: "false",
  });
  const form = el(
    "form",
    { class: "first-file" },
    el("h2", {}, "Teach your robot to move"),
    el("p", {}, "Pose its joints at a few moments, and it fills in the motion between them."),
    el("label", {}, "Its joints are called", field),
    el("button", { class: "primary" }, "Start animating"),
  );
  let isTyped = false;
  field.oninput = () => (isTyped = true);
  form.onsubmit = (event) => {
    event.preventDefault();
    const joints = field.value
      .split(/[,;]/)
      .map((each) => each.trim().replace(/\s+(\S)/g, (_, letter: string) => letter.toUpperCase()))
      .filter(Boolean);
    const isCounted =
      joints.length > 0 && joints.length <= MAX_JOINTS && new Set(joints).size === joints.length;
    const problem = isCounted
      ? joints.map(nameProblem).find(Boolean)
      : `Give 1 to ${MAX_JOINTS} different names, with commas between them.`;
    if (problem) return complain(problem);
    const trims = Object.fromEntries(joints.map((joint) => [joint, 0]));
    create({ version: 1, trims, clips: { wave: newClip() } });
  };
  const suggest = (frame: Frame): void => {
    const names = likelyJoints(frame);
    if (!isTyped && names.length) field.value = names.join(", ");
  };
  return [form, suggest];
}

/** The lines with which a program plays the animation in `path`. */
export function usage(path: string, joints: string[], clip: string): string {
  return `import { Animator } from "espruino-robot-tools/motion";
import moves from ${JSON.stringify("./" + path)};

// Each name is one of this hub's servos, or a Motor. Leave out the joints of other hubs.
const robot = new Animator(moves, { ${joints.join(", ")} });
await robot.play("${clip}");`;
}
