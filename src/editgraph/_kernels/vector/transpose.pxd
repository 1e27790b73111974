# What transpose.pxi takes and gives.

cdef enum:
    BLOCK = 16  # symbols of each lane that are transposed at once
    PAD = 255  # fills a lane past the end of its sequence; the code below it fills rows
    UNPADDED = -1  # in place of a filler: anything may stand past the end
