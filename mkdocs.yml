site_name: spont
site_description: Finite element analysis of excavations and retaining walls
use_directory_urls: false
theme:
  name: material
  font: false  # so that the site loads nothing from other places
  palette: { primary: blue grey }
  features: [content.code.copy, navigation.sections, navigation.footer, search.highlight]
extra_css: [site.css]
validation: { omitted_files: warn, unrecognized_links: warn, anchors: warn }
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # As in plain Markdown viewers, so that one link works in both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }
plugins:
  - search:
      separator: '[\s\-,;:()\[\]{}="]+|\.(?=\s|$)'  # so that a word is found next to punctuation
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [manual/docstrings.py]
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            separate_signature: true
            docstring_section_style: list
            docstring_options: { warn_missing_types: false }
            filters: ["!^_", "!^model_"]
nav:
  - Start: index.md
  - Tutorials:
      - tutorials/first-wall.md
      - tutorials/anchored-wall.md
      - tutorials/bays.md
  - Guides:
      - browser.md
      - guides/plaxis.md
      - guides/choosing.md
      - guides/checking.md
      - guides/glossary.md
  - The model:
      - model-file.md
      - input.md
      - soil-models.md
      - soil-tests.md
      - members.md
      - groundwater.md
      - waling.md
  - Results:
      - results.md
      - warnings.md
      - safety.md
      - bounds.md
      - pictures.md
  - Methods and tools:
      - hand-methods.md
      - design.md
      - studies.md
      - piles.md
      - pipes.md
      - api.md
  - Background:
      - theory.md
      - verification.md
      - speed.md
      - development.md
