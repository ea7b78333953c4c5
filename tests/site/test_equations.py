"""The numbers of equations on the site."""

from docutils import nodes
from docutils.core import publish_doctree

from quantum_beating.site.extension.equations import SetNumbersApart


def test_a_number_is_set_apart_unless_its_formula_has_several():
    one, two = r"x=1 \tag{A1}", r"x=1 \tag{A2}\\ y=2 \tag{A3}"
    document = publish_doctree("")
    document += [nodes.math_block(text=one), nodes.math_block(text=two)]
    SetNumbersApart(document).run()
    assert [formula.astext() for formula in document.findall(nodes.math_block)] == ["x=1 ", two]
    assert "(A1)" in document.astext()
