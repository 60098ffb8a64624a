site_name: homsynth
strict: true
use_directory_urls: false  # so that the pages open from the disk
exclude_docs: |
  hooks.py
  __pycache__/
hooks: [docs/hooks.py]
validation:
  omitted_files: warn
  anchors: warn

theme:
  name: material
  font: false  # The site loads nothing from other hosts.
  features: [navigation.tabs, content.code.copy]
extra_css: [style.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: ["docs/hooks.py:InheritedAttributes"]
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/design.md
      - tutorials/formulation.md
  - How to:
      - Rigid linkages:
          - how-to/analysis.md
          - how-to/rigid.md
          - how-to/motion.md
          - how-to/function.md
          - how-to/path.md
          - how-to/formulating.md
      - Compliant linkages:
          - how-to/bistable.md
          - how-to/parts.md
          - how-to/bistable-choices.md
          - how-to/bistable-flexures.md
          - how-to/equilibria.md
          - how-to/flexures.md
          - how-to/pole-map.md
          - how-to/scott-russell.md
          - how-to/finite-elements.md
      - Spatial linkages:
          - how-to/spherical.md
          - how-to/spherical-synthesis.md
          - how-to/rpr.md
      - Output:
          - how-to/reports.md
          - how-to/export.md
      - Polynomial systems:
          - how-to/solving.md
          - how-to/equations.md
          - how-to/families.md
          - how-to/components.md
          - how-to/large-runs.md
  - Reference:
      - reference/commands.md
      - reference/tasks.md
      - reference/system-files.md
      - reference/keys.md
      - reference/defects.md
      - reference/api.md
      - reference/limits.md
      - reference/benchmarks.md
      - reference/glossary.md
  - Method:
      - method/solver.md
      - method/proofs.md
      - method/components.md
      - method/synthesis.md
      - method/exact-search.md
      - method/search.md
      - method/parts.md
      - method/architecture.md
