"""A hook for MkDocs that typesets each $$equation$$ as MathML, which browsers can draw."""

import re

from latex2mathml.converter import convert


def on_page_markdown(markdown, **_):
    def typeset(equation):
        mathml = convert(equation[1], display="block")
        return f'<div style="overflow-x: auto; padding: 0.4em 0">{mathml}</div>'

    return re.sub(r"\$\$(.+?)\$\$", typeset, markdown, flags=re.S)
