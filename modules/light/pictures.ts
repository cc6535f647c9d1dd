// Ready-made images of 5 by 5.

/** The five rows of each digit, three wide. */
const UNITS =
  "090909909909090" +
  "090990090090090" +
  "990009090900999" +
  "990009090009990" +
  "900909999009009" +
  "999900990009990" +
  "099900990909090" +
  "999009090900900" +
  "090909090909090" +
  "090909099009990";

/** The same, two wide, for 1 to 9. They are dimmer, which sets them off from the units. */
const TENS =
  "3030303030" +
  "3303333033" +
  "3303330333" +
  "3030330303" +
  "3330330333" +
  "3030333333" +
  "3303033030" +
  "3333003333" +
  "3333330303";

/** A 5 by 5 image of a number from 0 to 99, without its fraction. Anything else gives a cross. */
export function image99(value: number): string {
  if (typeof value !== "number" || !(value >= 0 && value <= 99)) {
    return "70007:07070:00700:07070:70007";
  }
  const tens = Math.floor(value / 10);
  const units = Math.floor(value) % 10;
  const rows: string[] = [];
  for (let row = 0; row < 5; row++) {
    const digit = UNITS.substr(units * 15 + row * 3, 3);
    rows.push(tens ? TENS.substr((tens - 1) * 10 + row * 2, 2) + digit : `0${digit}0`);
  }
  return rows.join(":");
}

/** The bars of a signal meter, which light up one by one. Show them at 10 frames a second. */
export const CONNECT_IMAGES: readonly string[] = [
  "00000:00000:00000:00000:20000",
  "00000:00000:00000:00000:50000",
  "00000:00000:00000:00000:90000",
  "00000:00000:00000:02000:92000",
  "00000:00000:00000:05000:95000",
  "00000:00000:00000:09000:99000",
  "00000:00000:00200:09200:99200",
  "00000:00000:00500:09500:99500",
  "00000:00000:00900:09900:99900",
  "00000:00020:00920:09920:99920",
  "00000:00050:00950:09950:99950",
  "00000:00090:00990:09990:99990",
  "00002:00092:00992:09992:99992",
  "00005:00095:00995:09995:99995",
  "00009:00099:00999:09999:99999",
];
