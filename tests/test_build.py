"""What `setup.py` compiles. A busy module that is left out passes every other test, slowly."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.process import PATIENCE_S, environment

ROOT = Path(__file__).parents[1]
# Stands in for setuptools, so that only the script's own checks run.
RUN_SETUP = """
import runpy, sys
from unittest.mock import Mock
for name in ("setuptools", "setuptools.command", "setuptools.command.build_ext"):
    sys.modules[name] = Mock(build_ext=object)
print(*runpy.run_path("setup.py")["modules_to_compile"]())
"""


def run_setup(folder):
    command = [sys.executable, "-c", RUN_SETUP]
    return subprocess.run(
        command,
        cwd=folder,
        env=environment(),
        capture_output=True,
        text=True,
        timeout=PATIENCE_S,
        check=False,
    )


@pytest.fixture
def checkout(tmp_path):
    for name in ("engine", "protocol", "server"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "setup.py", tmp_path)
    return tmp_path


def test_the_build_fails_when_a_busy_module_has_moved(checkout):
    [module] = checkout.glob("server/**/connection.py")
    module.rename(module.with_name("moved.py"))
    done = run_setup(checkout)
    assert done.returncode == 1
    assert f"{module.relative_to(checkout)}, and no module is there" in done.stderr


def test_a_new_module_of_the_engine_is_compiled_wherever_it_is_put(checkout):
    module = Path("engine/strikeline_engine/new/deeper/rule.py")
    (checkout / module).parent.mkdir(parents=True)
    (checkout / module).touch()
    assert str(module) in run_setup(checkout).stdout.split()
