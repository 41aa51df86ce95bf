# `make docs` builds the manual into site/, and `.venv/bin/mkdocs serve` shows it with search.
site_name: repsys
use_directory_urls: false
theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]
hooks: [tools/equations.py]
markdown_extensions: [pymdownx.superfences, toc]
validation: {anchors: warn, omitted_files: warn, unrecognized_links: warn, absolute_links: warn}
nav:
  - index.md
  - ideas.md
  - Results: [physics.md, extensions.md]
  - Your own study: [pipeline.md, own-code.md, clusters.md]
  - Your own ratings: [ratings.md, rating-files.md, rating-models.md]
  - reference.md
  - development.md
  - appendix.md
