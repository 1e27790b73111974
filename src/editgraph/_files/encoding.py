"""Tell a file's encoding from its content, and name the files that are not text."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator

from editgraph._files.unpack import UnreadableError

SAVE_AS_UTF8 = "save the file as UTF-8"

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_WIDE_ENCODINGS = ("UTF-32-LE", "UTF-32-BE", "UTF-16-LE", "UTF-16-BE")
_CONTROL = re.compile(r"[\x00\x02-\x08\x0e-\x19]")

# Four bytes in a row that are neither ASCII nor Windows-1252's punctuation are some other script.
_NOT_WESTERN = re.compile(rb"[^\x00-\x7f\x85\x91-\x97\xa0\xab\xb0\xb1\xb7\xbb]{4}|[\x81\x8d\x8f\x90\x9d]")

_UNPACK = "unpack it first (only gzip, bzip2, xz and Zstandard are read directly)"
_EXPORT = "save it as plain text"
_CONVERT = "convert it to FASTA or FASTQ"
_BINARY_FORMATS = (
    (rb"\x04\x22\x4d\x18", "an LZ4 file", _UNPACK),
    (rb"LZIP\x01", "an lzip file", _UNPACK),
    (rb"\x1f\x9d", "a Unix compress (.Z) file", _UNPACK),
    (rb"PAR1\x15|ARROW1\0", "a Parquet or Arrow table", "save it as CSV"),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"(?s).{257}ustar(\0|  \0)", "a tar archive", _UNPACK),
    (rb"PK\x03\x04", "a ZIP archive, or an Excel or Word document", f"unpack it, or {_EXPORT}"),
    (rb"\xd0\xcf\x11\xe0", "an Excel or Word document", _EXPORT),
    (rb"\{\\rtf", "an RTF document", _EXPORT),
    (rb"%PDF-", "a PDF document", _EXPORT),
    (rb"BAM\x01", "a BAM file", _CONVERT),
    (rb"CRAM[\x01-\x04]", "a CRAM file", _CONVERT),
    (rb"ABIF\0", "an ABI trace", _CONVERT),
    (rb"\.sff\0", "an SFF file", _CONVERT),
    (rb"NCBI\.sra", "an SRA archive", _CONVERT),
    (rb"\x43\x27\x41\x1a|\x1a\x41\x27\x43", "a 2bit file", _CONVERT),
    (rb"\t\0\0\0\x0eSnapGene", "a SnapGene file", _CONVERT),
)


def refuse_binary_format(head: bytes) -> None:
    for signature, kind, advice in _BINARY_FORMATS:
        if re.match(signature, head):
            raise UnreadableError(f"this is {kind}; {advice}")


def wide_encoding(head: bytes) -> str | None:
    """Return the kind of UTF-16 or UTF-32 that a file starting with `head` is in, if any."""
    for encoding in _WIDE_ENCODINGS:
        if head.startswith("\ufeff".encode(encoding)):
            return encoding
    if b"\0" not in head:
        return None
    as_narrow = codecs.getincrementaldecoder("utf-8")("replace").decode(head.replace(b"\0", b""))
    is_plain_utf8 = "\ufffd" not in as_narrow and not _CONTROL.search(as_narrow)
    # Read in the wrong byte order, text loses its line ends and most of its ASCII.
    evidence = {}
    for encoding in _WIDE_ENCODINGS:
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(head)
        except UnicodeDecodeError:
            continue
        ascii_count = len(text.encode("ascii", "ignore"))
        # Ordinary text with a stray NUL would decode too, as ideographs made of two letters.
        narrow = is_plain_utf8 or (b"\n" in head and "\n" not in text)
        if ascii_count > (len(text) // 2 if narrow else 0) and not _CONTROL.search(text):
            evidence[encoding] = (text.count("\n") + text.count("\r"), ascii_count)
    return max(evidence, key=evidence.__getitem__, default=None)


def as_utf8(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    for chunk in chunks:
        try:
            yield decoder.decode(chunk).encode()
        except UnicodeDecodeError as error:
            raise UnreadableError(f"the {encoding} text is damaged ({error.reason})") from None
    if decoder.getstate()[0]:
        raise UnreadableError(f"the {encoding} text is truncated inside a character; copy the file again")


def decode_line(line: bytes) -> str:
    """Decode UTF-8, or else Windows-1252. Joined files mix the two, so each line is judged alone."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        pass
    if _NOT_WESTERN.search(line):
        raise UnreadableError(f"the text is neither UTF-8 nor Windows-1252; {SAVE_AS_UTF8}")
    if not line.decode(errors="ignore").isascii():
        raise UnreadableError(f"the line mixes UTF-8 with another encoding; {SAVE_AS_UTF8}")
    return line.decode("cp1252")


def ends_inside_character(data: bytes) -> bool:
    """Tell whether `data` is valid UTF-8 but for an unfinished last character."""
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return error.reason == "unexpected end of data"
    return False
