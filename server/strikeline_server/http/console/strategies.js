// Each strategy in which a spread rests, with its best prices beside those that its legs make.

import { get } from "./api.js";
import { byId } from "./dom.js";
import { quoted } from "./format.js";
import { followAll } from "./lists.js";
import { spreadName } from "./order-text.js";
import { chooseSeries } from "./selection.js";
import { fillSpread } from "./spread-ticket.js";
import { table } from "./table.js";
import { showView } from "./views.js";

const MAX_ROWS = 200;

followAll("spreads", {
  load: () => get("/api/strategies", { limit: MAX_ROWS }),
  show: table(byId("strategies"), {
    key: (strategy) => strategy.strategy_id,
    empty: "No spread is resting.",
    async open({ legs }) {
      showView("market");
      await chooseSeries(legs[0].series);
      fillSpread(legs);
    },
    columns: [
      ["Legs, as a buyer trades them", 0, (strategy) => spreadName(strategy.legs)],
      ["Bid", 110, ({ bids: [best] }) => quoted(best?.price, best?.size), "number buy"],
      ["Offer", 110, ({ asks: [best] }) => quoted(best?.price, best?.size), "number sell"],
      ["Derived bid", 120, ({ derived }) => quoted(derived.bid, derived.bid_size), "number"],
      ["Derived offer", 120, ({ derived }) => quoted(derived.ask, derived.ask_size), "number"],
      ["Strategy", 200, (strategy) => strategy.strategy_id, "mono faint"],
    ],
  }),
});
