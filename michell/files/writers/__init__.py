"""Write hulls as surfaces: triangles (`stl`), or B-spline solids for CAD.

For CAD, a hull's port side is mapped onto the unit square (`chart`). One surface is fitted to it (`fitting`) and
checked against the hull (`sides`). Open CASCADE mirrors and closes that surface, and writes the file (`cad`).
"""
