"""Read and write .huf archives, in the manner of the gzip and lzma modules.

    with huf.open("flights.csv.huf") as file:
        flights = pandas.read_csv(file)

These keyword arguments apply wherever they make sense:

level       1 (fastest) to 9 (smallest); 4 unless given
threads     1 unless given; 0 is one for each core
base        a path, a buffer, a chain of archives or a Base to store only the differences from; reading needs it too
long        True, or N from 10 to 32: store repeats once within 128 MiB, or 2**N bytes; False: not even in a tar
parity      True, or a percentage up to 100: add 3%, or so much, parity for `huff repair`
block_size  the most bytes in a block, up to 8 MiB; smaller blocks make seeks quicker
max_output  the most bytes to decompress; more raises HufError
memlimit    the most bytes to hold for the window of `long` when reading; by default what the machine can spare
"""

from huf._file import HufFile, open, register_fsspec
from huf._memory import HufCompressor, HufDecompressor, compress, decompress
from huf._native import HufError
from huf._settings import Base

__all__ = [
    "Base",
    "HufCompressor",
    "HufDecompressor",
    "HufError",
    "HufFile",
    "compress",
    "decompress",
    "open",
    "register_fsspec",
]
