"""Runs QuickFIX's acceptor scripts against a real venue.

python -m tests.support.acceptance RUNNER SCRIPT...
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.process import VenueProcess

SETTINGS = """
[venue]
comp_id = "ISLD"

[[class]]
root = "XYZ"
expirations = [2030-01-18]
strikes = [50]

[[participant]]
comp_id = "TW44"
reset_on_logon = true

[[participant]]
comp_id = "TW42"
reset_on_logon = true
"""

if __name__ == "__main__":
    runner, *scripts = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "venue.toml").write_text(SETTINGS)
        with VenueProcess("--config", Path(folder, "venue.toml")) as venue:
            sys.exit(subprocess.call([sys.executable, runner, str(venue.fix_port), *scripts]))
