"""From files to profiles.

formats/ turns bytes into tables. labelling gives their columns a meaning, and stations gives each block its
x. rows, heights and joining then bring them to one set of points, which points sorts into profiles.
"""
