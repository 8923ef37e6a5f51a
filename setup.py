"""Compiles the busy modules with mypyc when a C compiler is there, and goes without when not.

STRIKELINE_BUILD=pure never compiles; STRIKELINE_BUILD=compiled fails rather than fall back.
"""

import os
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext

BUSY = [
    "engine/strikeline_engine/[a-z]*.py",
    "protocol/strikeline_protocol/[a-z]*.py",
    *[
        f"server/strikeline_server/{name}.py"
        for name in (
            "clock", "history", "tap", "venue", "journal/records", "journal/replay", "journal/sent",
            "gateway/connection", "gateway/feed", "gateway/handlers", "gateway/link",
            "gateway/members", "gateway/queries", "gateway/reporter", "gateway/traffic",
        )
    ],
]  # fmt: skip


def can_compile() -> bool:
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.c").write_text("#include <Python.h>\n")
        command = [*compiler, "-I", sysconfig.get_path("include"), "-c", "probe.c"]
        try:
            return not subprocess.run(
                command, cwd=folder, capture_output=True, check=False
            ).returncode
        except OSError:
            return False


def extensions() -> list:
    wanted = os.environ.get("STRIKELINE_BUILD", "auto")
    # In an editable install, compiled modules would hide later edits to the source.
    if wanted == "pure" or not {"bdist_wheel", "build", "build_ext"} & set(sys.argv):
        return []
    if not can_compile():
        if wanted == "compiled":
            sys.exit("STRIKELINE_BUILD=compiled needs a C compiler and Python's headers")
        return []
    from mypyc.build import mypycify

    os.environ["MYPYPATH"] = os.pathsep.join(["engine", "protocol", "config", "server"])
    paths = sorted(str(path) for pattern in BUSY for path in Path().glob(pattern))
    # Libraries that compiled code only calls into need not be installed to build it.
    options = ["--config-file=", "--ignore-missing-imports", "--cache-dir=build/mypy"]
    return mypycify(
        [*options, *paths], opt_level="2", debug_level="0", group_name="strikeline", multi_file=True
    )


class ParallelBuild(build_ext):
    """Compiles the library's C files side by side; setuptools would take them one at a time."""

    def build_extensions(self) -> None:
        compile_files = self.compiler.compile

        def compile_all(sources: list[str], **options: object) -> list[str]:
            with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
                compiled = pool.map(lambda source: compile_files([source], **options), sources)
                return [path for paths in compiled for path in paths]

        self.compiler.compile = compile_all
        super().build_extensions()


setup(ext_modules=extensions(), cmdclass={"build_ext": ParallelBuild})
