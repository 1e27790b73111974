import bz2
import gzip
import itertools
import random

import pytest

import editgraph as eg
from editgraph._files.parts import can_split, read_range, split_ranges


def in_parts(path, part_size):
    return [list(read_range(path, *bounds)) for bounds in split_ranges(path, part_size)]


def test_the_parts_together_are_the_whole(tmp_path, set_chunk_size):
    path = tmp_path / "input.fa"
    lines = [">a x>y", ">é", " >indented", ">", "ACGT", "acgtacgtacgtacgt", "", "; > note", "1 AC GT"]
    for seed in range(120):
        rng = random.Random(seed)
        text = rng.choice(["\n", "\r\n", "\r"]).join(
            [
                *[[], [";"], ["My genes (2024)", "! more"]][seed % 3],
                ">first",
                "ACGT",
                *rng.choices(lines, k=15),
            ]
        )
        path.write_bytes(text.encode(rng.choice(["utf-8", "utf-8-sig", "cp1252"])))
        set_chunk_size(10**5)
        whole = list(eg.read_sequences(path))
        set_chunk_size(rng.choice([3, 16, 10**5]))
        if seed % 3 == 2:  # A title must lie in the first chunk.
            set_chunk_size(10**5)
        parts = in_parts(path, rng.choice([1, 5, 11, 40]))
        assert len(parts) > 1
        assert list(itertools.chain(*parts)) == whole, seed


def test_a_record_belongs_to_the_range_where_it_starts(tmp_path):
    path = tmp_path / "input.fa"
    path.write_bytes(b">a\nAC\n>b\nGT\n")
    for start, stop, names in (0, 6, "a"), (0, 7, "ab"), (1, 6, ""), (6, 7, "b"), (7, 99, ""), (99, None, ""):
        assert [record.name for record in read_range(path, start, stop)] == list(names)
    with pytest.raises(ValueError, match="not a range"):
        read_range(path, 5, 2)


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(b">a\nAC\n"),
        bz2.compress(b">a\nAC\n"),
        ">a\nAC\n".encode("utf-16"),
        b"@a\nAC\n+\n>>\n",
        b"AC\n",
    ],
    ids=range(5),
)
def test_other_files_are_one_part(tmp_path, data):
    path = tmp_path / "input"
    path.write_bytes(data)
    assert not can_split(path)
    assert split_ranges(path, 2) == [(0, None)]
    assert [record.sequence for record in eg.read_sequences(path)] == ["AC"]
    with pytest.raises(ValueError, match="only uncompressed FASTA"):
        read_range(path, 0, 2)


def test_an_error_gives_the_line_in_the_whole_file(tmp_path):
    path = tmp_path / "input.fa"
    path.write_bytes(b">a\r\nACGT\r\n" * 50 + b">b\r\nAC!T\r\n")
    with pytest.raises(ValueError, match="line 102: '!'"):
        list(read_range(path, 333, None))
