"""The loops with another sequence in each lane: unit edits in `words`, linear `gains`, and any scores in `lanes`.

`bands` counts the edits of partners, `overhangs` those of patterns at the ends of a text, `jaro` Jaro's matches,
and `mismatches` those of tags.

May import `base` and the rest of `vector`.
"""
