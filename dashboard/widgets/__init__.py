"""The parts that pages are made of: blocks of HTML, controls and live plots."""
