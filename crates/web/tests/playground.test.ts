/** The playground in each browser. It is one file, so that each is started once. */

import "./playground/dragging.js";
import "./playground/examples.js";
import "./playground/editor.js";
import "./playground/keeping.js";
import "./playground/screens.js";
import "./playground/programs.js";
import { runIn } from "./playground/visitor.js";

runIn("Chromium");
runIn("Firefox");
