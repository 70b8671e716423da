"""Make a finite element mesh from lines in a plane, through Gmsh. It knows no mechanics.

`sketch` joins the lines into a planar graph, and `generate` fills that with triangles of the sizes
in `sizing`; or `read` takes the triangles from a file. `mesh` then adds the higher-order nodes.
Lengths are in m.
"""
