"""Checks that an installed `strikeline` works away from the checkout.

python -m tests.support.try_install PATH_TO_STRIKELINE
"""

import subprocess
import sys
import tempfile

from tests.support.process import VenueProcess

if __name__ == "__main__":
    command = [sys.argv[1]]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*command, "init"], cwd=folder, check=True)
        with VenueProcess("--config", "strikeline.toml", command=command, cwd=folder) as venue:
            maker, customer = venue.logon("MM1"), venue.logon("CUST1")
            maker.send("S", "117=q|55=XYZ300118C00050000|133=1.20|135=10")
            maker.expect("35=AI|297=0")
            customer.order("o", "buy", 4, "1.20", "XYZ300118C00050000")
            maker.expect("35=8|150=F|32=4|151=6")
            assert "<script" in venue.api("GET", "/")
        subprocess.run([*command, "scenario", "run", "exposure"], cwd=folder, check=True)
