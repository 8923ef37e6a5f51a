"""Fuzzes the path from bytes to reports, with atheris and the pure build. Not in the default run:

    python -m tests.protocol.fuzz CORPUS_FOLDER -max_total_time=120

An input is tried twice: as it is, on the framer; and as one message a line, with the envelope,
length and checksum repaired, on a whole venue. `test_fuzz_inputs.py` keeps inputs as tests.
"""

import random
import sys
from pathlib import Path

_VALUES = b"0 1 2 3 4 7 -1 0.05 .5 1.25 1000 1000001 Y N f h XYZ [N/A] 20300118 \xff".split()
_VALUES += [b"", b"9" * 18, b"-" + b"9" * 31, b"x" * 129]


def change_fields(data, seeds, chance):
    """Works on whole fields and lines, since most changes to bytes end at the format check."""
    lines = data.split(b"\n")
    borrowed = chance.choice(chance.choice(seeds).split(b"\n"))
    line = chance.randrange(len(lines))
    fields = lines[line].split(b"\x01")
    at = chance.randrange(len(fields))
    changed = fields[at].partition(b"=")[0] + b"=" + chance.choice(_VALUES)
    added = chance.choice(borrowed.split(b"\x01"))
    choices = [[], [changed], [changed], [fields[at], added], [fields[at], changed]]
    fields[at : at + 1] = chance.choice(choices) if at else [fields[0]]
    lines[line : line + 1] = [b"\x01".join(fields)] + [borrowed] * (at == 0)
    return b"\n".join(lines)


def main():
    import atheris

    packages = ["strikeline_protocol", "strikeline_engine", "strikeline_server"]
    with atheris.instrument_imports(include=packages):
        from tests.protocol.fuzz_target import SEEDS, try_input

    corpus = Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(SEEDS):
        (corpus / f"seed-{number}").write_bytes(seed)

    def mutate(data, max_size, seed):
        chance = random.Random(seed)
        if chance.random() < 0.3:
            return atheris.Mutate(data, max_size)
        return change_fields(data, SEEDS, chance)[:max_size]

    options = [f"-artifact_prefix={corpus}/", "-max_len=1000", "-len_control=0"]
    atheris.Setup([*sys.argv, *options], try_input, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
