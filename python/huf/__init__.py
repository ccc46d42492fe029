"""Read and write .huf archives, in the manner of the gzip and lzma modules.

    with huf.open("flights.csv.huf") as file:
        flights = pandas.read_csv(file)

These keyword arguments apply wherever they make sense:

level       1 (fastest) to 9 (smallest); 4 unless given
threads     1 unless given; 0 is one for each core
base        a path or a buffer to store only the differences from; reading needs the same one
long        True, or N from 10 to 32: store repeats once within 128 MiB, or 2**N bytes
parity      True, or a percentage up to 100: add 3%, or so much, parity for `huff repair`
max_output  the most bytes to decompress; more raises HufError
"""

from huf._file import HufFile, open, register_fsspec
from huf._memory import HufCompressor, HufDecompressor, compress, decompress
from huf._native import HufError

__all__ = [
    "HufCompressor",
    "HufDecompressor",
    "HufError",
    "HufFile",
    "compress",
    "decompress",
    "open",
    "register_fsspec",
]
