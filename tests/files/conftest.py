import pytest

from editgraph._files import text, unpack


@pytest.fixture
def set_chunk_size(monkeypatch):
    """Give a function that makes the readers cut files into chunks of a chosen size."""
    monkeypatch.setattr(text, "_LONG_LINE", 5)
    return lambda size: monkeypatch.setattr(unpack, "CHUNK_SIZE", size)
