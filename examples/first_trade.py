"""A maker quotes, a customer trades, and a subscriber sees it, all on asyncio."""

import asyncio

import strikeline

SERIES = "XYZ300118C00050000"  # XYZ, 18 January 2030, the 50 call


async def main(url: str) -> None:
    async with strikeline.AsyncVenue(url) as venue:
        maker = await venue.trader("MM1")
        customer = await venue.trader("CUST1")
        feed = await venue.feed("WATCHER", "XYZ")

        await maker.quote(SERIES, "1.00", "1.20", 10)
        await customer.buy(SERIES, 4, "1.20")

        for trader in (customer, maker):
            fill = await trader.next_fill()
            print(f"{trader.comp_id}: {fill.side} {fill.last_quantity} at {fill.last_price}")
        trade = await feed.next(strikeline.Trade)
        book = await feed.book(SERIES)
        print(f"feed: {trade.quantity} traded at {trade.price}, {book.asks[0].size} still offered")


with strikeline.launch() as running:
    asyncio.run(main(running.url))
