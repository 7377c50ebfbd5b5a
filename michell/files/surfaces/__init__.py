"""Hulls given as surfaces: meshes and CAD files.

A file becomes triangles (`readers`, `surface`). These are turned and scaled (`axes`), divided into hulls (`bodies`),
checked (`defects`) and sampled on a grid (`sampling`), in the order that `contents` sets. A SWATH's hulls are divided
further (`struts`). All measuring is done by `rays`, and depends neither on the winding of the triangles nor on how they
are joined.
"""
