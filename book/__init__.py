"""The course as a web book, and as PDF handouts."""
