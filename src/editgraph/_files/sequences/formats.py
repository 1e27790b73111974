"""Recognise the text formats that would otherwise be misread as one sequence a line."""

from __future__ import annotations

import re

from editgraph._files.layout import by_shape, readings
from editgraph._files.tables import listed
from editgraph._files.text import TextFile

_HEAD_SIZE = 2000
_FIRST_LINE = re.compile(r"(?=\S)")
_FIRST_WITHOUT_COMMENT = re.compile(r"^[^\S\n]*(?=[^\s;#])", re.MULTILINE)

_CONVERT = "convert it to FASTA"
_AS_ALIGNMENT = f"{_CONVERT}, or open it in Python with MultipleAlignment.read"
_NO_SEQUENCES = "give the sequences in a FASTA file"
_NOT_A_DOWNLOAD = "if it is a download, fetch the sequence file itself"
_CHOOSE_COLUMN = "choose one of its columns ({columns}) with {option}"
_HEADERLESS = "a sequence without a FASTA header"
_ADD_HEADER = "put a line such as '>name' in place of whatever is above its first residues"

# FASTA names may start with `P1;` too. PIR has no `key=value` there, a title line, and `*` after the sequence.
_PIR = r">(P1|F1|D1|DL|DC|RL|RC|N1|N3|XX);[^=\n]*\n(?!>)(.*\n[^>]*\*|(?!([-*A-Z]+|[-*a-z]+)\s*\n).*\n(?!>))"

# Each pattern is matched at the first line that is not blank, and at the first that is no comment either.
_OTHER_FORMATS = (
    (r"LOCUS {2,}\S|LOCUS\s.*\d (bp|aa)\b|\S+ +Genetic Sequence Data Bank", "a GenBank file", _CONVERT),
    (r"ID   \S.*\d AA\.", "a Swiss-Prot (UniProt text) file", _CONVERT),
    (r"ID   \S", "an EMBL file", _CONVERT),
    (r"(CLUSTAL|MUSCLE|PROBCONS)\b.*(alignment|format|\d\.\d)", "a Clustal alignment", _AS_ALIGNMENT),
    (r"# STOCKHOLM", "a Stockholm alignment", _AS_ALIGNMENT),
    (r"(?i)#NEXUS\b", "a NEXUS file", _CONVERT),
    (r"(?i)#MEGA\s+!?Title", "a MEGA file", _CONVERT),
    (r"\d+[ \t]+\d+[ \tIS]*\n\s*\S.*[-A-Za-z?]{5}", "a PHYLIP alignment", _CONVERT),
    (r"!![AN]A_|PileUp\s*\n\s*\n|.*\bMSF: +\d+ +Type:", "a GCG or MSF file", _CONVERT),
    (_PIR, "a PIR (NBRF) file", _CONVERT),
    (r"##maf\b", "a MAF alignment", _CONVERT),
    (r"#{20,}\n# Program:", "an EMBOSS report", _CONVERT),
    (
        r"@(HD\tVN|SQ\tSN|RG\tID|PG\tID):|@CO\t|\S+\t\d+\t\S+\t\d+\t\d+\t(\*|(\d+[MIDNSHP=X])+)\t",
        "a SAM file",
        _CONVERT,
    ),
    (r"H\tVN:Z:", "a GFA graph", _CONVERT),
    (r"HEADER {4}\S|ATOM +\d+ +\S+ +[A-Z]", "a PDB structure", _CONVERT),
    (r"data_\S+\s+(#\s+)?(_\w+\.|loop_)", "an mmCIF structure", _CONVERT),
    (r"Seq-entry ::=", "an ASN.1 file", _CONVERT),
    (r"##gff-version|(?!#)([^\t\n]+\t){3}\d+\t\d+\t\S+\t[-+.]\t", "a GFF or GTF file", _NO_SEQUENCES),
    (r"##fileformat=VCF", "a VCF file", _NO_SEQUENCES),
    (r"\S+\t\d+\t\d+\t\d+\t\d+\n", "a FASTA index (.fai)", _NO_SEQUENCES),
    (r"T?BLAST[NPX] \d", "a BLAST report", _NO_SEQUENCES),
    (r"(?i)<!DOCTYPE html|<html\b", "an HTML page", _NOT_A_DOWNLOAD),
    (r"<\?xml\b", "an XML file", _CONVERT),
    (r'(\[\s*)?\{\s*"[^"\n]*"\s*:', "a JSON file", _CONVERT),
    (r"version https://git-lfs", "a Git LFS pointer", "run `git lfs pull`"),
    (r'(?i)"?(id|name)"?[,;\t](.*[,;\t])?"?seq(uence)?\b', "a CSV or TSV table", _CHOOSE_COLUMN),
    (r"(ORIGIN\s+)?1 +([A-Za-z]{10} )+[A-Za-z]", _HEADERLESS, _ADD_HEADER),
    (r"([A-Za-z]{10} +)+[A-Za-z]{1,10} +\d+0 *\n", _HEADERLESS, _ADD_HEADER),
    (r"(;.*\n)+([^\s>@]\S*\n)?[A-Z]{30}", _HEADERLESS, _ADD_HEADER),
)


def refuse_other_format(text: str, file: TextFile) -> None:
    """Raise if `text`, the start of a file, is in a format that is not read."""
    firsts = _FIRST_LINE.search(text), _FIRST_WITHOUT_COMMENT.search(text)
    for start in sorted({found.end() for found in firsts if found}):
        head = text[start : start + _HEAD_SIZE]
        for signature, kind, advice in _OTHER_FORMATS:
            # A header may hold any text, so only formats with the same mark can claim it.
            if (head[0] not in ">@" or signature[0] == head[0]) and re.match(signature, head):
                if advice == _CHOOSE_COLUMN:
                    columns = listed(by_shape(readings(head.partition("\n")[0])).rows[0])
                    advice = advice.format(columns=columns, option=file.column_option)
                cause = f"this is {kind}, not {file.formats_read}; {advice}"
                raise file.error(cause, 1 + text.count("\n", 0, start))
