"""The fuzzer's seeds and a fixed run of its changes. Add here any input that it finds."""

import random

import pytest

from tests.protocol.fuzz import change_fields
from tests.protocol.fuzz_target import SEEDS, try_input
from tests.support.wire import Received


def test_the_seeds_reach_every_kind_of_answer():
    kinds = {Received(raw)[35] for seed in SEEDS for raw in try_input(seed)}
    assert kinds >= {"0", "2", "3", "5", "8", "A", "AI", "W", "X", "b", "f", "h", "r", "y"}


@pytest.mark.parametrize("number", range(len(SEEDS)))
def test_changed_seeds_get_sound_answers(number):
    chance = random.Random(number)
    for _ in range(10):
        data = SEEDS[number]
        for _ in range(4):
            data = change_fields(data, SEEDS, chance)
            assert try_input(data)
