"""From files to profiles: bytes → rows (text, workbook) → table (header, cells) → columns → profiles."""
