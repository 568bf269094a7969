"""Read wake profiles from files, in four stages. `read.read_source` calls them in turn.

parse/      turns files into tables of numbers under headings.
identify/   finds the quantity and the unit of each column, and the station of each block.
normalise/  turns the valid rows at hub height into points in units of D and U0.
assemble/   joins the points of all tables into one profile for each station.
"""
