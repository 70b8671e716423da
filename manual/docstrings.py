"""Extensions of Griffe, which make the docstrings read well in the site."""

import re
from typing import Any

import griffe

_EXAMPLE = re.compile(r"^( *)>>> .*(?:\n.+)*", re.MULTILINE)


class FenceExamples(griffe.Extension):
    """Shows the examples as code."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            obj.docstring.value = _EXAMPLE.sub(r"\1```pycon\n\g<0>\n\1```", obj.docstring.value)


class HideKeyTypes(griffe.Extension):
    """The type of a model's key holds its checks and its text, which would bury the docstring."""

    def on_attribute_instance(self, *, attr: griffe.Attribute, **_: Any) -> None:
        if attr.path.startswith("spont.model.") or "Annotated[" in str(attr.annotation):
            attr.annotation = None
