title: Quantum beating
author: the quantum-beating contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [.venv, node_modules, _build, results, "**.ipynb_checkpoints"]

# `quantum-beating build` runs the notebooks through papermill, and turns this off in its copy of the file.
execute:
  execute_notebooks: force
  timeout: 600

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false

sphinx:
  recursive_update: true
  config:
    # Jupyter Book's own list includes sphinx_thebe, which leaves a script error on every page.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinxcontrib.bibtex
      - quantum_beating.site.extension
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [book.js, excerpts.js]
    html_use_index: false  # the entries are there for the search, in many spellings
    bibtex_bibfiles: [book/references.bib]
    bibtex_cite_id: cite-{key}
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    toc_object_entries: false
    nitpick_ignore_regex: [[py:.*, .*]]
    html_context: {default_mode: auto}
    html_theme_options:
      navbar_persistent: []
      use_download_button: true
    myst_heading_anchors: 2
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    suppress_warnings: [mystnb.unknown_mime_type]  # that of the findings, if Jupyter Book is called directly
    nb_merge_streams: true
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    latex_documents:
      - [book/index, quantum-beating.tex, Quantum beating, An executable companion to arXiv:1610.00379, manual]
    latex_elements:
      papersize: a4paper
      fvset: \fvset{fontsize=\footnotesize}
      extraclassoptions: openany,oneside
      tableofcontents: \renewcommand{\contentsname}{Contents}\setcounter{tocdepth}{0}\sphinxtableofcontents
      fncychap: ""
      pxunit: 0.54bp  # at which the text of a figure is about as large as that of the page
      preamble: |
        % Sphinx wraps every formula in `split`, inside which LaTeX refuses the paper's equation numbers.
        \renewenvironment{split}{}{}
        \titleformat{\chapter}[hang]{\Huge\sffamily\bfseries}{\thechapter}{1em}{}
        \titlespacing*{\chapter}{0pt}{0pt}{20pt}
        % Otherwise a table squeezes its column of names until they are cut off.
        \setlength{\tymin}{78pt}
        % The opening page's gallery. Each of its paragraphs is a picture above its words.
        \usepackage{multicol}
        \newenvironment{sphinxclassgallery}{\begin{multicols}{4}\small\centering\interlinepenalty=10000}{\end{multicols}}
        \newcommand{\DUrolegallerywords}[1]{\linebreak\mbox{#1}}
