export { feedForWrite } from "../../../../modules/board/safety.ts";
