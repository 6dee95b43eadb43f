"""Named values of vertices, and the least and the greatest of them that each vertex reaches."""
