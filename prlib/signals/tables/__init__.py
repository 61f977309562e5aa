"""Tables, as people and instruments save them. The steps, in order:

lines.py       from bytes to rows of cells
delimiters.py  what separates those cells
cells.py       what one cell holds
layout.py      which rows are data, and which columns hold values
numbers.py     from the cells of a column to its numbers
choice.py      which column is the signal

text_files.py and workbooks.py take a file through these steps. An error gives the line, and
`load_signal` adds the file's name.
"""
