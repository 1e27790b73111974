"""The public functions on many pairs.

`partners`, `matrices`, `records` and `search` hold the calls. Each packs its collections into a `job`, cuts
the pairs into `blocks` and runs those on `threads`. `dense` serves the calls that give a value for every
pair, and `sparse` those that keep the pairs within bounds. The kernels choose how a block is computed.
`matches` holds `find_many`, which searches only the pairs that pass the `screens`.
"""
