#!/bin/sh
# The test in test_exposure.py, by curl. Start the venue with: strikeline serve --clock manual --no-sim
# A venue in a container needs its token, in STRIKELINE_TOKEN.
set -eu
URL=${STRIKELINE_URL:-http://127.0.0.1:9880}
TOKEN=${STRIKELINE_TOKEN:-$(cat "${STRIKELINE_TOKEN_FILE:-/dev/null}" 2>/dev/null || true)}
SERIES=XYZ300118C00050000
api() {
    curl -sS --fail-with-body -X "$1" "$URL/api/$2" ${3:+-d "$3"} \
        ${TOKEN:+-H "Authorization: Bearer $TOKEN"}
    echo
}

api POST reset
api PUT away/AWAY/$SERIES '{"bid": "1.00", "bid_size": 100, "ask": "1.20", "ask_size": 100}'
api POST orders/CUST1 '{"series": "'$SERIES'", "side": "buy", "quantity": 50, "price": "1.30"}'
api GET exposures
api POST clock/advance '{"ms": 1000}'
api GET trades
