// Two robots that are built from one kit can have one name. Whatever looks for a peer therefore
// keeps to the first that it finds, until the hub is switched off or it is told to forget.
import { rebootWithNote, takeRebootNote } from "../board/reboot-note.ts";
import { report } from "../support/report.ts";
import { ADDRESS_LENGTH } from "./address.ts";

/** The note is this version, and then a line for each peer: the part, the name, a tab and the id. */
const NOTE_VERSION = "1\n";

/** The lines of the peers that are kept. */
let keptLines = "";
/** The lines from before a restart that no part has claimed. Undefined until they are read. */
let recalledLines: string | undefined;

/** Reboots the hub. Each {@link FirstPeer} that the program makes again starts with its peer. */
export function restartKeepingPeers(): void {
  rebootWithNote(NOTE_VERSION + keptLines + (recalledLines || ""));
}

/** Remembers which of the devices of one name a part belongs with. */
export class FirstPeer {
  /** @internal The peer's id, as a scan gives it. Undefined until there is one. */
  id?: string;
  private label = "";
  private warned = false;

  /** @param owner Emits `warning`. */
  constructor(
    private readonly owner: object,
    private readonly part: string,
    name?: string,
  ) {
    if (recalledLines === undefined) {
      const note = takeRebootNote();
      recalledLines = note.substr(0, 2) === NOTE_VERSION ? note.substr(2) : "";
    }
    this.lookFor(name);
  }

  /** @internal Starts afresh with this name, or takes up the peer that had it before a restart. */
  lookFor(name?: string): void {
    this.forget();
    this.label = name ? `${this.part} "${name}"` : this.part;
    const lines = recalledLines!;
    const start = ("\n" + lines).indexOf(`\n${this.label}\t`);
    if (start < 0) return;
    const end = lines.indexOf("\n", start);
    recalledLines = lines.substr(0, start) + lines.substr(end + 1);
    this.keep(lines.slice(start + this.label.length + 1, end));
  }

  /** @internal Makes `id` the peer, unless there is one. */
  keep(id: string): void {
    // A phone's private address changes every few minutes. Its first bit is 0.
    const isPrivate = id[0] < "8" && id.substr(ADDRESS_LENGTH) !== " public";
    if (this.id || isPrivate) return;
    this.id = id;
    keptLines += `${this.label}\t${id}\n`;
  }

  /** @internal Lets the next device that is found become the peer. */
  forget(): void {
    if (this.id) keptLines = keptLines.replace(`${this.label}\t${this.id}\n`, "");
    this.id = undefined;
    this.warned = false;
  }

  /** @internal Says, once, that two devices fit the search. */
  warnOfTwo(oneId: string, otherId: string): void {
    if (this.warned) return;
    this.warned = true;
    const both = `${oneId.substr(0, ADDRESS_LENGTH)} and ${otherId.substr(0, ADDRESS_LENGTH)}`;
    const advice = "It keeps to one until forget() or power-off. Give each a name of its own.";
    report(this.owner, "warning", `${this.label}: two devices fit, ${both}. ${advice}`);
  }
}
