"""The base of every value that is stored by the names of its fields."""

from msgspec import Struct


class Record(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """A field's name, type and default are part of the data format.

    A later release may add a field with a default, and data from before it still opens. msgspec
    reads the annotations, which mypyc would erase, so a module with a Record is never compiled.
    """


class Value(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    """A Record that never changes, so that many may share one."""
