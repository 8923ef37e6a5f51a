from pathlib import Path

import pytest

from tests.bus.broker import SERVER
from tests.surface.compatibility import SEPARATOR, incompatibilities, read, write
from tests.surface.listing import PARTS, listing_of

RELEASES = sorted(Path(__file__).with_name("releases").glob("*.txt"))


@pytest.mark.parametrize("part", PARTS)
def test_what_was_released_still_works(part):
    if part == "nats" and SERVER is None:
        pytest.skip("nats-server is not installed")
    current, held, broken = read(write(listing_of(part))), 0, []
    for release in RELEASES:
        listing = read(release.read_text())
        released = {k: v for k, v in listing.items() if k.startswith(part + SEPARATOR)}
        held += len(released)
        broken += [f"{release.stem}: {each}" for each in incompatibilities(released, current)]
    assert held, f"no release lists anything under {part}"
    assert not broken, "\n".join(broken)


def test_every_released_part_is_still_listed():
    names = [name for release in RELEASES for name in read(release.read_text())]
    assert {name.partition(SEPARATOR)[0] for name in names} <= set(PARTS)
