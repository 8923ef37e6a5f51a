"""Compiles the busy modules with mypyc when a C compiler is there, and goes without when not.

STRIKELINE_BUILD=pure never compiles; STRIKELINE_BUILD=compiled fails rather than fall back.
"""

import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext

# Every module in or under these is compiled, but for `__init__.py` and those in INTERPRETED.
COMPILED = [
    "engine/strikeline_engine",
    "protocol/strikeline_protocol",
    "server/strikeline_server/core",
    "server/strikeline_server/journal/sent.py",
    "server/strikeline_server/fix/channels.py",
    "server/strikeline_server/fix/connection.py",
    "server/strikeline_server/fix/coverage.py",
    "server/strikeline_server/fix/feed.py",
    "server/strikeline_server/fix/gateway.py",
    "server/strikeline_server/fix/handlers.py",
    "server/strikeline_server/fix/held.py",
    "server/strikeline_server/fix/link.py",
    "server/strikeline_server/fix/order_run.py",
    "server/strikeline_server/fix/queries.py",
    "server/strikeline_server/fix/reporter.py",
    "server/strikeline_server/fix/strategy_watch.py",
    "server/strikeline_server/fix/sessions.py",
    "server/strikeline_server/fix/slicer.py",
    "server/strikeline_server/fix/statuses.py",
    "server/strikeline_server/fix/traffic.py",
    "server/strikeline_server/fix/watches.py",
    "server/strikeline_server/nats/frames.py",
    "server/strikeline_server/nats/outbox.py",
    "server/strikeline_server/nats/payloads.py",
    "server/strikeline_server/nats/subjects.py",
    "server/strikeline_server/reporting/order_views.py",
]
INTERPRETED = [
    # Compiled, their `import *` would bring no names. Their constants are inlined all the same.
    "protocol/strikeline_protocol/fix44/tags.py",
    "protocol/strikeline_protocol/fix42/tags.py",
    "protocol/strikeline_protocol/nasdaq/tags.py",
    # These define Records, whose annotations msgspec needs and mypyc would erase.
    "engine/strikeline_engine/instructions.py",
    "engine/strikeline_engine/legs.py",
    "engine/strikeline_engine/reasons.py",
    "engine/strikeline_engine/record.py",
    "engine/strikeline_engine/reference/risk_limit.py",
    "engine/strikeline_engine/stored/rows.py",
]
# By default, a call from one compiled function to another goes through the dynamic linker's table.
DIRECT_CALLS = ["-fvisibility=hidden", *(["-fno-plt"] if sys.platform == "linux" else [])]
# Each module is a C file, and the busiest calls are to small functions in another.
INLINING = ["-flto=auto", "-O3"]
# Each of these does less work than a call to it costs, and is still too long for GCC to inline.
INLINED = [
    "CPyBytesWriter_Write",
    *[f"Packer.{name}" for name in ("array", "binary", "flag", "member", "number", "text")],
    *[f"Message.{name}" for name in ("flag", "has")],
    *[f"wire.{name}" for name in ("_pairs", "find_soh", "write_int", "write_tag")],
]
# Only a failure or a huge number calls these. GCC then moves the calls out of the busy code's way.
SELDOM_CALLED = [
    "CPy_AddTraceback",
    "CPy_AttributeError",
    "CPy_TypeErrorTraceback",
    "CPyLong_AsInt64_",
    "CPyTagged_DecRef",
    "CPyTagged_IncRef",
    "PyErr_Occurred",
    "PyErr_SetString",
]
ONLY_GCC = "#if defined(__clang__) || !defined(__GNUC__)\n#error\n#endif\n"
HEADER = Path("build/__native_internal_strikeline.h")  # every C file that mypyc writes includes it


def modules_in(entry: str) -> set[Path]:
    path = Path(entry)
    found = {path} if path.is_file() else set(path.rglob("[a-z]*.py"))
    if not found:
        # A busy module that was moved would run many times slower, and pass every test.
        sys.exit(f"setup.py lists {entry}, and no module is there; has it moved?")
    return found


def modules_to_compile() -> list[Path]:
    listed = set().union(*map(modules_in, COMPILED))
    return sorted(listed.difference(*map(modules_in, INTERPRETED)))


def can_compile(*flags: str, code: str = "#include <Python.h>\n") -> bool:
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.c").write_text(code)
        command = [*compiler, "-I", sysconfig.get_path("include"), *flags, "probe.c"]
        try:
            return not subprocess.run(
                command, cwd=folder, capture_output=True, check=False
            ).returncode
        except OSError:
            return False


def add_hints(sources: list[str]) -> None:
    """Tells GCC, in the C that mypyc has written, what mypyc has no way to say."""
    cold = [f"__typeof__({name}) {name} __attribute__((cold));\n" for name in SELDOM_CALLED]
    HEADER.write_text(HEADER.read_text() + "".join(cold))
    texts = {path: Path(path).read_text() for path in sources}
    for name in INLINED:
        definition = re.compile(rf"^(?=\w+ \w*{name.replace('.', '___')}\(.*\{{$)", re.MULTILINE)
        path = next((path for path in texts if definition.search(texts[path])), None)
        if path is None:
            sys.exit(f"setup.py lists {name}, and no such function was compiled; has it moved?")
        texts[path] = definition.sub("inline __attribute__((always_inline)) ", texts[path])
        Path(path).write_text(texts[path])


def extensions() -> list:
    paths = [str(path) for path in modules_to_compile()]
    wanted = os.environ.get("STRIKELINE_BUILD", "auto")
    # In an editable install, compiled modules would hide later edits to the source.
    if wanted == "pure" or not {"bdist_wheel", "build", "build_ext"} & set(sys.argv):
        return []
    if not can_compile("-c"):
        if wanted == "compiled":
            sys.exit("STRIKELINE_BUILD=compiled needs a C compiler and Python's headers")
        return []
    from mypyc.build import mypycify

    os.environ["MYPYPATH"] = os.pathsep.join(["engine", "protocol", "config", "server"])
    # Libraries that compiled code only calls into need not be installed to build it.
    options = ["--config-file=", "--ignore-missing-imports", "--cache-dir=build/mypy"]
    options += ["--always-true=COMPILED"]  # so that the lines for the other build are left out
    made = mypycify(
        [*options, *paths], opt_level="2", debug_level="0", group_name="strikeline", multi_file=True
    )
    inlining = INLINING if can_compile("-shared", "-Werror", *INLINING) else []
    for extension in made:
        more = inlining if len(extension.sources) > 1 else []
        if more and can_compile("-c", code=ONLY_GCC):
            add_hints(extension.sources)
        extension.extra_compile_args = [*extension.extra_compile_args, *DIRECT_CALLS, *more]
        extension.extra_link_args = [*extension.extra_link_args, *more]
    names = {".".join(Path(path).with_suffix("").parts[1:]) for path in paths}
    if left_out := names - {extension.name for extension in made}:
        sys.exit(f"mypyc did not compile {', '.join(sorted(left_out))}")
    return made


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
