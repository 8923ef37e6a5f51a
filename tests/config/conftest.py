import pytest

from strikeline_config.resolved import load
from strikeline_config.settings import SettingsError


@pytest.fixture
def resolve_text(tmp_path):
    def resolve_text(text, **options):
        path = tmp_path / "venue.toml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return load(path, **options)

    return resolve_text


@pytest.fixture
def error_of(resolve_text, tmp_path):
    """The message, which must be one line that starts with the file, less that start."""

    def error_of(text, file="venue.toml", **options):
        with pytest.raises(SettingsError) as raised:
            resolve_text(text, **options)
        message, start = str(raised.value), f"{tmp_path / file}: "
        assert message.startswith(start)
        assert "\n" not in message
        return message.removeprefix(start)

    return error_of
