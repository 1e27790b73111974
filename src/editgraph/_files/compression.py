"""The kinds of compression, and the modules that do them. Python may be built without any but gzip's."""

from __future__ import annotations

import importlib
import os
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol


class Compressor(Protocol):
    def compress(self, data: bytes, /) -> bytes: ...
    def flush(self) -> bytes: ...


class Codec(NamedTuple):
    name: str
    suffix: str
    signature: bytes
    """A pattern for the start of its data."""
    modules: tuple[str, ...]
    """Any one of them will do."""
    compressor: Callable[[Any], Compressor]
    decompressor: Callable[[Any], Any]

    def module(self) -> Any:
        """Return the module, or None if this Python has none."""
        for name in self.modules:
            try:
                return importlib.import_module(name)
            except ImportError:
                continue
        return None

    @property
    def lack(self) -> str:
        """What to say if there is no module."""
        advice = " ('pip install backports.zstd' adds it)" if "backports.zstd" in self.modules else ""
        return f"this Python has no module for {self.name}{advice}"


_WITH_GZIP_HEADER = 16 + zlib.MAX_WBITS

GZIP = Codec(
    "gzip",
    ".gz",
    rb"\x1f\x8b",
    ("zlib",),
    lambda module: module.compressobj(wbits=_WITH_GZIP_HEADER),
    lambda module: module.decompressobj(wbits=_WITH_GZIP_HEADER),
)
CODECS = (
    GZIP,
    Codec(
        "bzip2",
        ".bz2",
        rb"BZh[1-9](1AY&SY|\x17rE8P)",
        ("bz2",),
        lambda module: module.BZ2Compressor(),
        lambda module: module.BZ2Decompressor(),
    ),
    Codec(
        "xz",
        ".xz",
        rb"\xfd7zX",
        ("lzma",),
        lambda module: module.LZMACompressor(),
        lambda module: module.LZMADecompressor(),
    ),
    Codec(
        "Zstandard",
        ".zst",
        # pzstd starts with a frame that holds no data.
        rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
        ("compression.zstd", "backports.zstd"),
        lambda module: module.ZstdCompressor(options={module.CompressionParameter.checksum_flag: 1}),
        # `zstd --long=31`, usual for genomes, needs a larger window than the default allows.
        lambda module: module.ZstdDecompressor(options={_window(module): _window(module).bounds()[1]}),
    ),
)


def _window(zstd: Any) -> Any:
    return zstd.DecompressionParameter.window_log_max


def compressor_for(path: str) -> Compressor | None:
    """Return a new compressor of the kind that a file's name asks for, if it asks for any."""
    for codec in CODECS:
        if path.lower().endswith(codec.suffix):
            if (module := codec.module()) is None:
                raise ValueError(f"{path}: {codec.lack}; or use a name that ends in .gz")
            return codec.compressor(module)
    return None


def content_suffix(path: str) -> str:
    """Return the suffix of a file's name in lower case, looking past that of its compression."""
    stem, suffix = os.path.splitext(path.lower())
    return os.path.splitext(stem)[1] if any(suffix == codec.suffix for codec in CODECS) else suffix
