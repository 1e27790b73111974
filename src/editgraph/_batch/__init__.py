"""The public functions on many pairs. Each takes four steps, once.

1. Check the options: `dense` for the calls that give a value for every pair, `sparse` for those with bounds.
2. Encode the collections and the model as a `job`.
3. Run it: cut the pairs into `blocks`, each one call of a kernel, for the `threads`.
4. Shape the result, in the file of the call: `partners`, `matrices`, `records`, `matches` or `search`.
"""

# glibc gives free memory back to the system beyond twice the largest block that it has freed, so in a process that
# has freed no large one, each batch would fault all its pages in again. A block that is never touched costs nothing.
_BYTES_TO_KEEP = 1 << 23
bytes(_BYTES_TO_KEEP)
