// What the operator can do to a trade: bust it, or correct it.

import { path, send } from "./api.js";
import { ask } from "./ask.js";
import { byId, setText } from "./dom.js";
import { clockTime, count, seriesName, visible } from "./format.js";
import { decimal, onSubmit, say, whole } from "./forms.js";
import { announce } from "./lists.js";
import { fillIn } from "./ticket.js";

const dialog = byId("correct");
const form = byId("correct-form");
let shown = null;

const stands = (trade) => trade.quantity > 0;
const isLeg = (trade) => trade.kind === "complex";

/** The feed names nobody, so a trade from the tape may have no parties. */
function tradeText({ quantity, series, price, time, buyer, seller }) {
  const parties = buyer ? ` ${buyer} bought from ${seller}.` : "";
  return `${count(quantity)} ${seriesName(series)} at ${price}, at ${clockTime(time)}.${parties}`;
}

function bust(trade) {
  const legs = isLeg(trade) ? " The spread's other legs go with it." : "";
  ask({
    title: `Bust trade ${trade.match_id}?`,
    text: `${tradeText(trade)}${legs} A bust is final, and reopens no order.`,
    button: "Bust the trade",
    async act() {
      await send("POST", path`/api/trades/${trade.match_id}/bust`);
      announce(() => `Trade ${trade.match_id} is busted.`);
    },
  });
}

/** A spread's leg cannot be corrected, so opening one goes straight to the bust. */
export function openTrade(trade) {
  if (!stands(trade)) return;
  if (isLeg(trade)) return bust(trade);
  shown = trade;
  setText(byId("correct-title"), `Correct trade ${trade.match_id}`);
  setText(byId("correct-trade"), visible(tradeText(trade)));
  fillIn(form, { price: trade.price, quantity: trade.quantity });
  say(form.querySelector("output"), "");
  dialog.showModal();
  form.elements.price.select();
}

export const TRADE_ACTIONS = [
  {
    label: "Correct",
    keys: ["e"],
    when: (trade) => stands(trade) && !isLeg(trade),
    act: openTrade,
  },
  { label: "Bust", keys: ["Delete", "Backspace"], when: stands, act: bust },
];

onSubmit(form, async ({ price, quantity }) => {
  const { match_id: id } = shown;
  const now = { price: decimal(price, "the price"), quantity: whole(quantity, "the quantity") };
  await send("POST", path`/api/trades/${id}/correct`, now);
  dialog.close();
  announce(() => `Trade ${id} is now ${count(now.quantity)} at ${now.price}.`);
});

byId("correct-bust").addEventListener("click", () => {
  dialog.close();
  bust(shown);
});
