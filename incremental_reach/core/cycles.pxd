from .batch.condense cimport NumberedDag
from .structures.adjacency cimport Adjacency
from .structures.buffers cimport IntList, VertexSet

cpdef list strong_parts(VertexSet components, Adjacency lists)
