//! A fast Huffman compressor.

mod huffman;
