"""Sphinx's settings. site.py copies this file to the pages, so its paths start there."""

import prlib

project = html_title = "Phase retrieval from masked signals"
author = "the prlib contributors"
release = prlib.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.githubpages",  # GitHub Pages would otherwise drop the folders that start with _
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "book.docstrings",
    "book.formulas",
    "book.search",
]
if "solutions" in globals()["tags"]:  # the package's source answers many of the exercises
    extensions.append("sphinx.ext.viewcode")
exclude_patterns = ["downloads", "extra"]

# The lessons and the docs
nb_execution_mode = "off"
nb_code_prompt_show = "Show the code that draws the figure"  # of a cell tagged hide-input
nb_code_prompt_hide = "Hide the code"
myst_enable_extensions = ["attrs_block", "dollarmath"]
myst_heading_anchors = 3
smartquotes_action = "D"  # dashes only: a quoted argument must stay fit to copy

# The docstrings
default_role = "literal"
autodoc_typehints = "none"  # the docstrings give the types
add_module_names = False
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"

# The look
html_theme = "sphinx_book_theme"
html_theme_options = {
    "navbar_persistent": [],  # which would be a second search button
    "use_download_button": False,  # it would give the page, and not the real notebook
    "use_fullscreen_button": False,
}
html_context = {"default_mode": "auto"}  # light or dark, as the reader's system is
html_static_path = ["static"]
html_extra_path = ["extra"]
html_css_files = ["book.css"]
html_js_files = [(f"{name}.js", {"defer": "defer"}) for name in ("explorer", "page", "search")]
html_copy_source = html_show_copyright = html_use_index = html_domain_indices = False
copybutton_exclude = ".gp, .go"  # the prompts and the results of an example
