"""The parts from which every chart is built. Start with `chart`, and then read `shapes` and `curves`.

chart, shapes, layers     A Chart, a Frame, and what a frame is made of
curves, row, bars, maps   The four kinds of chart
styles, scales, units     Colours and dashes, the limits of axes, and how numbers are shown
captions                  The text under an exported plot
render/                   The drawing itself, with HoloViews
"""
