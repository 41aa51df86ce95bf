"""A hook for MkDocs that typesets $inline$ and $$displayed$$ equations as MathML."""

import re

from latex2mathml.converter import convert

# Code is matched first, so that a dollar sign within it is left alone.
PATTERN = re.compile(
    r"```.*?```|`[^`\n]*`|\$\$(?P<displayed>.+?)\$\$|\$(?P<inline>[^$\n]+)\$", re.S
)


def typeset(found):
    if found["displayed"]:
        mathml = convert(found["displayed"], display="block")
        return f'<div style="overflow-x: auto; padding: 0.4em 0">{mathml}</div>'
    return convert(found["inline"]) if found["inline"] else found[0]


def on_page_markdown(markdown, **_):
    return PATTERN.sub(typeset, markdown)
