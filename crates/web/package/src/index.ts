/** An incremental solver of linear constraint hierarchies. Start with {@link Solver}. */

import { bind } from "../../generated/plain/bind.js";
import packed from "../../generated/plain/packed.js";
import { carry } from "./packed.js";

export * from "./interface.js";

carry(packed, bind);
