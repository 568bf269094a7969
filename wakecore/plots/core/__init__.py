"""The parts from which every chart is built, and the code that draws one for a notebook or a slide."""
