"""Prints, as pip constraints, the lowest version that pyproject.toml allows of each dependency."""

import re
import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    for each in project["dependencies"] + project["optional-dependencies"]["nats"]:
        if ">=" in each:
            print(re.sub(r"\[.*\]", "", each).replace(">=", "=="))
