"""The console in a browser page, and the market that most tests use."""

from playwright.async_api import expect

CALL = "XYZ300118C00050000"
PUT = "XYZ300118P00050000"
HIGHER = "XYZ300118C00055000"
TICKETS = {name: name for name in ("order", "spread", "quote", "qcc", "away")} | {"risk": "quote"}
VIEWS = ["Market", "Rules", "Orders", "Sessions", "FIX log"]

SETTINGS = """
[[class]]
root = "XYZ"
expirations = [2030-01-18, 2030-02-15]
strikes = [45, 50, 55]

[[class]]
root = "ABC"
expirations = [2030-01-18]
strikes = [100]

[[participant]]
comp_id = "BROKER"

[[participant]]
comp_id = "MM1"
role = "market-maker"

[[participant]]
comp_id = "COPY"
role = "drop-copy"
"""


def quote(venue, bid="1.00", ask="1.20", size=10, series=CALL):
    venue.api(
        "POST", "/api/quotes/MM1", series=series, bid=bid, bid_size=size, ask=ask, ask_size=size
    )


def order(venue, side, quantity, price=None, series=CALL, **more):
    return venue.api(
        "POST", "/api/orders/BROKER", series=series, side=side, quantity=quantity, price=price,
        **more,
    )  # fmt: skip


def spread(venue, side, quantity, price):
    legs = [{"series": CALL, "side": "buy"}, {"series": HIGHER, "side": "sell"}]
    return order(venue, side, quantity, price, series=None, legs=legs)


def orders(venue, *keys):
    """These fields of each order, newest first."""
    return [tuple(each[key] for key in keys) for each in venue.api("GET", "/api/orders")]


class Console:
    """Notes what the page asks for, and anything that goes wrong in it."""

    def __init__(self, page):
        self.page = page
        self.requests = []
        self.sockets = []
        self.errors = []
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("websocket", self._note_socket)
        page.on("pageerror", lambda error: self.errors.append(error.stack or error.message))
        page.on("console", self._note_message)

    def _note_socket(self, socket):
        self.sockets.append(socket)

    def _note_message(self, message):
        # The browser itself logs each refusal and each try at a venue that is down.
        expected = ("Failed to load resource", "WebSocket connection to")
        if message.type in ("error", "warning") and not message.text.startswith(expected):
            self.errors.append(message.text)

    async def visit(self, url):
        await self.page.goto(url)
        await self.is_live()

    async def is_live(self):
        await expect(self.page.locator("#link")).to_have_text("Live")

    async def view(self, name):
        await self.page.get_by_role("navigation").get_by_role("button", name=name).click()

    async def press(self, *keys):
        for key in keys:
            await self.page.keyboard.press(key)

    async def click(self, button):
        await self.page.get_by_role("button", name=button, exact=True).click()

    async def tab(self, name):
        await self.page.get_by_role("tab", name=name, exact=True).click()

    async def fill(self, form, **fields):
        """Fills in a form by its fields' names."""
        if form in TICKETS:
            await self.page.click(f"#tab-{TICKETS[form]}")
        for name, value in fields.items():
            field = self.page.locator(f"#{form}-form [name={name}]")
            kind = await field.first.evaluate("field => field.type")
            if kind == "select-one":
                await field.select_option(value)
            elif kind == "radio":
                await field.and_(self.page.locator(f"[value={value}]")).check()
            elif kind == "checkbox":
                await field.set_checked(value)
            else:
                await field.fill(value)

    async def submit(self, form, button=None, **fields):
        """Sends a form, by default with its main button. Gives the place of its result."""
        await self.fill(form, **fields)
        await (self.click(button) if button else self.page.click(f"#{form}-form .primary"))
        return self.page.locator(f"#{form}-form output")

    async def act_on(self, table, text, button):
        await self.rows(table, text).get_by_role("button", name=button, exact=True).click()

    async def click_price(self, series, column, price):
        await self.chain(series, column).filter(has_text=price).click()

    def rows(self, table, text=None):
        return self.page.locator(f"#{table} tbody tr", has_text=text)

    def cells(self, table, text):
        return self.rows(table, text).locator("td")

    def chain(self, series, column=None):
        narrowed = f"[data-column={column}]" if column else ""
        return self.page.locator(f"#chain [data-series={series}]{narrowed}")

    async def chosen(self, series):
        await expect(self.page.locator("#ticket-symbol")).to_have_text(series)
