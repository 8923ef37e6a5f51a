// The ticket for a qualified contingent cross.

import { path, send } from "./api.js";
import { byId } from "./dom.js";
import { count } from "./format.js";
import { decimal, onSubmit, whole } from "./forms.js";
import { paint, state } from "./state.js";
import { labelSend, TICKET_VIEWS } from "./ticket.js";

const form = byId("qcc-form");

onSubmit(form, async ({ participant, quantity, price, stock_quantity, stock_price, ...rest }) => {
  const leg = (stock_quantity || stock_price) && {
    symbol: state.root,
    quantity: stock_quantity && whole(stock_quantity, "the stock leg's shares"),
    price: decimal(stock_price, "the stock leg's price"),
  };
  const { cross_id, buy } = await send("POST", path`/api/crosses/${participant}`, {
    ...rest,
    series: state.series,
    quantity: whole(quantity, "the quantity"),
    price: decimal(price, "the price"),
    stock_leg: leg,
  });
  return `${cross_id}: crossed ${count(buy.filled)} at ${buy.average_price}.`;
});

paint(TICKET_VIEWS, () => labelSend(form, "Send QCC"));
