"""Processes carried by the flow that another model has stored.

Inside, a *cell* is one layer of one column, numbered with the layer running fastest as in the engine's state. The set's
*segments* are the same volumes, numbered with the column running fastest.
"""
