// Each panel sets itself up when it is imported. This starts them.

import "./chain.js";
import "./chart.js";
import "./class-bar.js";
import "./depth.js";
import "./exposures.js";
import "./fix-log.js";
import "./keys.js";
import "./orders.js";
import "./positions.js";
import "./qcc-ticket.js";
import "./quotes.js";
import "./refusals.js";
import "./rules.js";
import "./sessions.js";
import "./strategies.js";
import "./tape.js";
import "./top-bar.js";
import "./trades.js";
import { start } from "./link.js";
import { readAddress } from "./views.js";

start(readAddress());
