"""An exercise's pages, and the report and workbook that are made of them."""
