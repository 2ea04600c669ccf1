title: What a Score Is Worth
author: the scoreworth authors
copyright: ""
only_build_toc_files: true
exclude_patterns: [".*", "_build", "scoreworth-report", "book/*.py"]

execute:
  execute_notebooks: "off" # papermill executes

html: { use_multitoc_numbering: false }
latex: { use_jupyterbook_latex: false }

parse:
  # Not linkify or substitution: they would act on a user's column names.
  myst_enable_extensions: [dollarmath]

sphinx:
  recursive_update: true # or the theme's defaults are lost
  config:
    # Fewer than Jupyter Book's own: each takes time, and Thebe names a remote script.
    extensions:
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_book_theme
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - scoreworth.report.sphinx_ext
    language: en_GB
    smartquotes: false # it would alter a user's labels
    html_context: { default_mode: auto } # light or dark, as the reader's system is
    html_use_index: false
    numfig: false # report/pages.py numbers figures and tables
    html_copy_source: false
    html_show_copyright: false
    html_sourcelink_suffix: ""
    myst_heading_anchors: 3
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_custom_sections: [Attributes] # a plain list, in which names can share an entry
    default_role: literal
    add_module_names: false
    nb_merge_streams: true
    nb_render_markdown_format: myst
    mathjax_path: tex-svg-full.js
    mathjax3_config:
      # Only what Sphinx marked as maths is typeset.
      options: { ignoreHtmlClass: bd-container, processHtmlClass: math, enableMenu: false }
    myst_update_mathjax: false
    html_theme_options:
      navbar_persistent: [] # or there are two search boxes
      use_download_button: false
      footer_content_items: []
