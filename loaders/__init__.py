"""File in, statements out. Nothing here opens a store or the network."""
