"""The chain files of one settings file."""

from pathlib import Path

from strikeline_config.chains.cells import ticker_in
from strikeline_config.chains.chain import Chain, Selection
from strikeline_config.settings import ClassSettings
from strikeline_engine.reference.series import Contract


class ChainFiles:
    def __init__(self, folder: Path, classes: list[ClassSettings]) -> None:
        self.selections: list[Selection] = []
        self._folder = folder
        self._classes = classes
        self._chains: dict[Path, Chain] = {}

    def contracts(self, settings: ClassSettings, name: str) -> list[Contract]:
        path = self._folder / name
        if path not in self._chains:
            self._chains[path] = Chain(path)
        underlying = _underlying(settings)
        rivals = [
            each.root
            for each in self._classes
            if each is not settings
            and each.series is not None
            and _underlying(each) == underlying
            and self._folder / each.series == path
        ]
        chain = self._chains[path]
        self.selections.append(chain.select(settings.root, underlying, rivals, settings.underlying))
        return self.selections[-1].contracts


def _underlying(settings: ClassSettings) -> str:
    return ticker_in(settings.underlying_symbol or "") or settings.root
