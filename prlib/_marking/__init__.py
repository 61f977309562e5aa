"""`prlib mark`: running the notebooks that a class hands in, and tabulating their checks.

hand_ins.py   finds the notebooks, and splits their code into statements
kernel.py     runs the statements and the checks, each within a time limit
examiner.py   is what runs in that kernel beside the student's code
marks.py      marks all the notebooks in parallel, and writes the table
"""
