import msgspec
import pytest

from strikeline_engine.stored.packer import Packer
from strikeline_engine.stored.row_heads import id_in, series_in, with_new_series
from tests.engine.test_stored_fields import MARKET


@pytest.mark.parametrize("fields", [14, 23], ids=["a finished order", "a finished spread"])
@pytest.mark.parametrize("order_id", [5, 70_000])
def test_the_head_of_a_short_row_and_of_a_long_one(fields, order_id):
    packer = Packer()
    packer.array(fields)
    packer.wide_number(1)
    for number in [order_id, *range(fields - 2)]:
        packer.number(number)
    row = packer.take()
    assert (series_in(row), id_in(row)) == (1, order_id)
    moved = with_new_series(row, [None, MARKET.books[0]])
    assert msgspec.msgpack.decode(moved) == [0, order_id, *range(fields - 2)]
